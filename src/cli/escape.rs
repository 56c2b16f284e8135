//! Users' text, made safe to show on a terminal.

use std::ffi::OsStr;

/// `text` on one line, with escapes for control characters, direction overrides and bytes that are not UTF-8.
pub(crate) fn escape(text: impl AsRef<OsStr>) -> String {
    let mut escaped = String::new();
    for chunk in text.as_ref().as_encoded_bytes().utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\t' | '\n' | '\r' => escaped.extend(character.escape_default()),
                _ if character.is_ascii_control() => push_byte(&mut escaped, character as u8),
                _ if moves_text(character) => escaped.extend(character.escape_unicode()),
                _ => escaped.push(character),
            }
        }
        chunk.invalid().iter().for_each(|&byte| push_byte(&mut escaped, byte));
    }
    escaped
}

fn push_byte(escaped: &mut String, byte: u8) {
    *escaped += &format!("\\x{byte:02x}");
}

/// Whether `character` is a control, breaks the line, or reorders the text around it.
fn moves_text(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::escape;

    #[test]
    fn only_what_a_terminal_would_act_on_is_escaped() {
        assert_eq!(escape("naïve 西遊記 'a b'"), "naïve 西遊記 'a b'");
        assert_eq!(escape("a\nb\x1b[2J\u{9b}\u{202e}"), r"a\nb\x1b[2J\u{9b}\u{202e}");
    }
}
