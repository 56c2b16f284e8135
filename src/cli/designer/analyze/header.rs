//! The names that a table's header gives to its columns.

use std::collections::HashSet;

/// A title, comments or blank lines may stand above the header, up to this many.
const MOST_LINES_ABOVE: usize = 8;

/// The cells of the first line in `head` that has `width` of them, if that is a header: none starts as a number
/// does, no two are the same, and none comes again below.
pub(super) fn names(head: &[u8], delimiter: u8, width: usize) -> Option<Vec<&[u8]>> {
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    let mut lines = head.split(|&byte| byte == b'\n').map(|line| cells(line, delimiter));
    let names = lines.by_ref().take(MOST_LINES_ABOVE + 1).find(|cells| cells.len() == width)?;
    let is_number =
        |cell: &[u8]| cell.iter().find(|byte| !b"+-.$".contains(byte)).is_some_and(u8::is_ascii_digit);
    let mut seen = HashSet::new();
    let are_names = names.iter().all(|name| name.is_empty() || (!is_number(name) && seen.insert(name)));
    let repeats_one =
        |row: Vec<&[u8]>| row.iter().zip(&names).any(|(cell, name)| cell == name && !name.is_empty());
    (are_names && !lines.filter(|row| row.len() == width && *row != names).any(repeats_one)).then_some(names)
}

/// Without their double quotes, and the blanks around them.
fn cells(line: &[u8], delimiter: u8) -> Vec<&[u8]> {
    let mut is_quoted = false;
    let cells = line.split(|&byte| {
        is_quoted ^= byte == b'"';
        byte == delimiter && !is_quoted
    });
    let cells = cells.map(|cell| match cell.trim_ascii() {
        [b'"', inside @ .., b'"'] => inside,
        cell => cell,
    });
    cells.collect()
}

#[cfg(test)]
mod tests {
    fn names(head: &str) -> Option<String> {
        super::names(head.as_bytes(), b',', 3).map(|names| String::from_utf8(names.join(&b'|')).unwrap())
    }

    #[test]
    fn a_header_is_found_as_people_save_it() {
        for head in ["\u{feff}id,\"a, b\",pm2.5\r\n1,x,2\r\n", "Readings\n\n\"id\",\"a, b\", pm2.5\n1,x,2"] {
            assert_eq!(names(head).as_deref(), Some("id|a, b|pm2.5"), "{head}");
        }
        assert_eq!(names(",a,b\n,1,2\n").as_deref(), Some("|a|b"));
    }

    #[test]
    fn a_row_is_no_header() {
        for head in ["ann,-1.5,x\nbob,2,y\n", "ann,red,x\nbob,red,y\n", "no,no,x\na,b,c\n", "a,b\n1,2\n", ""]
        {
            assert_eq!(names(head), None, "{head}");
        }
    }
}
