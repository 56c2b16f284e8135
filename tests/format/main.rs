//! The codings of `docs/format.md`: every kernel against the reference codec, and against bad input.

#![cfg(unix)]

mod agreement;
mod calls;
mod cells;
mod choices;
mod conversions;
mod damage;
mod differential;
mod example;
mod far;
mod fields;
mod fixtures;
mod hard_inputs;
mod index;
mod long_blocks;
mod matches;
mod memory;
mod numbers;
mod repeats;
mod rules;
mod sizes;
mod spans;

#[path = "../support/guarded.rs"]
mod guarded;
#[path = "../reference/mod.rs"]
mod reference;
#[allow(dead_code, reason = "the library's tests use the rest")]
#[path = "../library/support.rs"]
mod support;
#[path = "../support/synthetic.rs"]
mod synthetic;
#[path = "../support/tables.rs"]
mod tables;
