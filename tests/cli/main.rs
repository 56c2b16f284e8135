//! The `huff` command on real files, pipes, signals and terminals. Faults are brought about, not imitated.

#![cfg(all(unix, feature = "cli"))]

mod abbreviations;
mod base;
mod changing_input;
mod completions;
mod damage;
mod far;
mod foreign_flags;
mod help;
mod limits;
mod list;
mod live;
mod many_files;
mod max_size;
mod metadata;
mod other_programs;
mod outputs;
mod recipes;
mod removal;
mod short_forms;
mod signals;
mod slices;
mod sparse;
mod streams;
mod support;
mod tables;
mod terminals;
mod training;
mod versions;

#[allow(dead_code, reason = "the format tests use the rest")]
#[path = "../support/synthetic.rs"]
mod synthetic;
