//! Coding a short document against a dictionary.

use super::bytes::Output;
use super::effort::Care;
use super::matches::{self, Strings};
use super::writer::{Writer, store, store_unless_smaller};
use super::{entropy, kind};
use crate::find::{Chains, Search, find_in_document};
use crate::kernel::Kernel;

/// A shorter string cannot pay for the lengths of a code.
const MIN_CODED_LEN: usize = 16;

/// Codes one document after another, and keeps its scratch memory between them.
pub(crate) struct DocumentEncoder {
    writer: Writer,
    strings: Strings,
    chains: Chains,
}

impl DocumentEncoder {
    pub(crate) fn new(kernel: Kernel) -> Self {
        Self { writer: Writer::new(kernel), strings: Strings::default(), chains: Chains::default() }
    }

    /// Appends a sequence for `span[start..]`, which copies from the `dictionary` that is `span[..start]`.
    pub(crate) fn encode(&mut self, span: &[u8], start: usize, dictionary: &Chains, out: &mut Vec<u8>) {
        let Self { writer, strings, chains } = self;
        let (search, out) = (
            Search { kernel: writer.kernel, span, start, shortest: 4, mean_price: 0, hint: None, leads: &[] },
            &mut Output::new(out),
        );
        strings.collect(search, |sink| find_in_document(search, dictionary, chains, sink));
        let sequence_start = out.len();
        matches::encode(writer, strings, out, |writer, _, string, out| match string {
            [first, rest @ ..] if rest.iter().all(|byte| byte == first) => out.put(&[kind::CONSTANT, *first]),
            _ if string.len() < MIN_CODED_LEN => store(string, out),
            _ => entropy::write(writer, Care::Plain, string, out),
        });
        store_unless_smaller(&span[start..], sequence_start, out);
    }
}
