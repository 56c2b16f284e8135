//! Prefix codes: from weights to lengths to codewords, in exact arithmetic.
//!
//! A [`Source`] holds the weights of some symbols, which are known by their index. A [`Designer`]
//! turns it into a [`Design`]: a [`Code`] and its statistics.
//!
//! ```
//! use huff::code::{Designer, Source};
//!
//! let source = Source::parse(["1/2", "25%", "0.125", "0.125"])?;
//! let design = Designer::new().design(&source)?;
//!
//! let words: Vec<String> = design.code().words().map(|word| word.to_string()).collect();
//! assert_eq!(words, ["0", "10", "110", "111"]);
//! assert_eq!(design.mean_length().to_string(), "7/4");
//! assert_eq!(design.encode(&[0, 3, 1])?, "011110");
//! assert_eq!(design.decode("011110")?, [0, 3, 1]);
//! # Ok::<(), huff::code::Error>(())
//! ```
//!
//! A [`Code`] can also come from given lengths or given codewords, to be checked and used.

mod ambiguity;
mod canonical;
mod codebook;
mod codeword;
mod design;
mod designer;
mod error;
mod fraction;
mod history;
mod kraft;
mod limits;
mod merges;
mod moments;
mod package_merge;
mod shannon_fano;
mod source;
mod splits;
pub(crate) mod tree;

pub use ambiguity::Ambiguity;
pub use codebook::Code;
pub use codeword::Codeword;
pub use design::Design;
pub use designer::{Designer, Method};
pub use error::Error;
pub use fraction::Fraction;
pub use kraft::kraft_sum;
pub use merges::{Merge, Node};
pub use source::Source;
pub use tree::Variance;

#[cfg(feature = "cli")]
pub(crate) use {moments::Moments, splits::Side};
