//! CSV that a spreadsheet will not run.

use crate::cli::escape::escape;

/// `text` as one cell. An apostrophe goes before anything that could start a formula.
pub(crate) fn text_cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let mut cell = String::from(if is_formula { "'" } else { "" });
    // CSV can hold tabs and line ends as they are; other controls could only harm a terminal.
    for part in text.split_inclusive(['\t', '\n', '\r']) {
        let plain = part.strip_suffix(['\t', '\n', '\r']).unwrap_or(part);
        cell += &escape(plain);
        cell += &part[plain.len()..];
    }
    let needs_quotes =
        cell.is_empty() || cell.contains(|c: char| matches!(c, '"' | ',' | ';') || c.is_whitespace());
    if needs_quotes { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}
