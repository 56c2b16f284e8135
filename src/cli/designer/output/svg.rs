//! What all pictures share.

use std::io;

use super::Out;

const INK: &str = "#1f2328";
pub(crate) const LINE: &str = "#6e7781";
pub(crate) const ACCENT: &str = "#0550ae";

/// Starts a picture, which `</svg>` ends.
pub(crate) fn open(out: &mut Out, width: usize, height: usize, title: &str) -> io::Result<()> {
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="13" fill="{INK}">"#
    )?;
    writeln!(out, "<title>{}</title>", escaped(title))?;
    // Its own background keeps it readable on a dark page.
    writeln!(out, r#"<rect width="{width}" height="{height}" rx="8" fill="white"/>"#)
}

/// `text` holds no control characters, but XML also forbids the last two of the first plane.
pub(crate) fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
