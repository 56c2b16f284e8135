//! From a file's bytes to text with `\n` line ends.

use std::borrow::Cow;

use anyhow::{Result, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::notes::Notes;

pub(super) fn decode<'a>(bytes: &'a [u8], notes: &mut Notes) -> Result<Cow<'a, str>> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        bail!("this is a workbook or an archive; save the sheet as CSV");
    }
    let (encoding, mark_size) = match Encoding::for_bom(bytes) {
        Some(marked) => marked,
        None => (unmarked_encoding(bytes, notes)?, 0),
    };
    let (mut text, damaged) = encoding.decode_without_bom_handling(&bytes[mark_size..]);
    if text.contains('\r') && !is_lf_text_with_cr_symbol(&text) {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if damaged {
        let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        bail!("line {}: not valid {}", line_at(text.as_bytes(), at), encoding.name());
    }
    if let Some(at) = text.find('\0') {
        let line = line_at(text.as_bytes(), at);
        bail!("line {line}: a NUL byte, so this is no text table; to code a file's bytes, use --count");
    }
    Ok(text)
}

/// In `uniq -c` output for a Windows file's characters, carriage returns are part of the symbols.
fn is_lf_text_with_cr_symbol(text: &str) -> bool {
    text.starts_with(' ')
        && text.contains(" \r\n")
        && text.split_terminator('\n').any(|line| !line.ends_with('\r'))
}

fn unmarked_encoding(bytes: &[u8], notes: &mut Notes) -> Result<&'static Encoding> {
    let start = &bytes[..bytes.len().min(1024)];
    let mostly_zero =
        |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 4 > start.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => return Ok(UTF_16LE),
        (true, false) => return Ok(UTF_16BE),
        (true, true) => return Ok(UTF_8),
        (false, false) => {}
    }
    let Err(error) = str::from_utf8(bytes) else { return Ok(UTF_8) };
    let line = line_at(bytes, error.valid_up_to());
    // Western text has its accents one or two at a time, and they hardly ever make valid UTF-8.
    let has_utf8 = bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    let has_long_run = bytes.split(u8::is_ascii).any(|run| run.len() > 3);
    if (has_utf8 || has_long_run) && !bytes.contains(&0) {
        bail!("line {line}: neither UTF-8 nor Windows-1252; save the table as UTF-8");
    }
    notes.add(format_args!("line {line} is not UTF-8, so the table is read as Windows-1252"));
    Ok(WINDOWS_1252)
}

pub(super) fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text[..offset].iter().filter(|&&byte| byte == b'\n').count()
}
