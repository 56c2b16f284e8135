//! The code designer: the `huff::code` library, and `huff code`, `huff kraft` and `huff analyze`.

mod brute_force;
mod known_answers;
mod laws;
mod library_errors;

#[cfg(feature = "cli")]
mod command;
