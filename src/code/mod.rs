//! Prefix codes: from weights to lengths to codewords.

pub(crate) mod tree;

pub use tree::Variance;
