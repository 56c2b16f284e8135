//! Writing a block's matches.

use super::Strings;
use crate::block::bytes::Output;
use crate::block::kind;
use crate::block::writer::Writer;

/// What a string holds, which says how it is best coded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::block) enum Role {
    Literals,
    /// Tokens, counts and the high bytes of offsets, which are always skewed.
    Skewed,
    /// The lower bytes of offsets, which are mostly close to uniform.
    Noisy,
}

/// Writes `strings` as a block's sequence. `write_string` gets each that has any bytes.
pub(in crate::block) fn encode(
    writer: &mut Writer,
    strings: &Strings,
    out: &mut Output,
    mut write_string: impl FnMut(&mut Writer, Role, &[u8], &mut Output),
) {
    out.put(&[kind::MATCHES]);
    [strings.tokens(), strings.literals(), strings.additions()]
        .iter()
        .for_each(|string| out.put_size(string.len()));
    let [high, middle, low] = strings.offset_planes();
    let all = [
        (Role::Skewed, strings.tokens()),
        (Role::Skewed, strings.gaps()),
        (Role::Skewed, strings.lens()),
        (Role::Noisy, strings.additions()),
        (Role::Skewed, high),
        (Role::Noisy, middle),
        (Role::Noisy, low),
        (Role::Literals, strings.literals()),
    ];
    writer.nested(|writer| {
        for (role, string) in all.into_iter().filter(|(_, string)| !string.is_empty()) {
            write_string(writer, role, string, out);
        }
    });
}
