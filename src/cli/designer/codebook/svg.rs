//! A code's tree as a picture: the root on the left, and a row for each leaf.

use std::io;

use super::tree::{Node, Tree};
use crate::cli::designer::output::Out;
use crate::cli::designer::output::columns::width;
use crate::cli::designer::output::svg::{self, ACCENT, LINE, escaped};

const MARGIN: usize = 20;
const ROW: usize = 36;
const BOX_HEIGHT: usize = 24;
/// The advance of the monospaced font, rounded up.
const CHARACTER: usize = 8;
/// The room between one level's boxes and the next one's, for the branch and its digit.
const BRANCH: usize = 48;

/// A node's box: its left edge, its middle, and what it says.
struct Place {
    x: usize,
    y: usize,
    width: usize,
    label: String,
}

pub(super) fn write(out: &mut Out, tree: &Tree) -> io::Result<()> {
    let places = places(tree);
    let caption_end =
        |(node, place): (&Node, &Place)| place.x + place.width + (width(&caption(node)) + 2) * CHARACTER;
    let width = tree.nodes.iter().zip(&places).map(caption_end).max().unwrap_or(0) + MARGIN;
    let height = places.iter().map(|place| place.y).max().unwrap_or(0) + BOX_HEIGHT / 2 + MARGIN;
    svg::open(out, width, height, "The tree of a code")?;
    for (node, place) in tree.nodes.iter().zip(&places).skip(1) {
        write_branch(out, node, &places[node.parent], place)?;
    }
    for (node, place) in tree.nodes.iter().zip(&places) {
        write_box(out, node, place)?;
    }
    writeln!(out, "</svg>")
}

fn places(tree: &Tree) -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    let mut level_widths = Vec::new();
    let mut next_row = MARGIN + BOX_HEIGHT / 2;
    for node in &tree.nodes {
        let label = match &node.word {
            Some(word) => word.name.clone(),
            None if node.is_unused() => "unused".into(),
            None => node.probability_text(),
        };
        let width = if label.is_empty() { CHARACTER } else { (width(&label) + 2) * CHARACTER };
        level_widths.resize(level_widths.len().max(node.depth + 1), 0);
        if !node.children.is_empty() {
            level_widths[node.depth] = width.max(level_widths[node.depth]);
        }
        places.push(Place { x: 0, y: next_row, width, label });
        next_row += if node.children.is_empty() { ROW } else { 0 };
    }
    for (index, node) in tree.nodes.iter().enumerate().rev() {
        places[index].x =
            MARGIN + level_widths[..node.depth].iter().map(|width| width + BRANCH).sum::<usize>();
        if let (Some(&first), Some(&last)) = (node.children.first(), node.children.last()) {
            places[index].y = places[first].y.midpoint(places[last].y);
        }
    }
    places
}

/// What stands to the right of a leaf.
fn caption(node: &Node) -> String {
    match &node.word {
        Some(word) if node.children.is_empty() => format!("{} {}", word.digits, node.probability_text()),
        _ => String::new(),
    }
}

fn dashes(node: &Node) -> &'static str {
    if node.is_unused() { r#" stroke-dasharray="4 3""# } else { "" }
}

fn write_branch(out: &mut Out, node: &Node, from: &Place, to: &Place) -> io::Result<()> {
    let fork = to.x - BRANCH * 2 / 3;
    // Dashes must not cover the stem that the other branches share.
    let start = if node.is_unused() { fork } else { from.x + from.width };
    let path = format!("M{start} {}H{fork}V{}H{}", from.y, to.y, to.x);
    writeln!(out, r#"<path d="{path}" fill="none" stroke="{LINE}"{}/>"#, dashes(node))?;
    let (x, y) = (to.x - BRANCH / 3, to.y - 5);
    writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="middle" fill="{ACCENT}">{}</text>"#, node.digit)
}

fn write_box(out: &mut Out, node: &Node, place: &Place) -> io::Result<()> {
    let Place { x, y, width, label } = place;
    let (middle, baseline) = (x + width / 2, y + 4);
    if label.is_empty() {
        return writeln!(out, r#"<circle cx="{middle}" cy="{y}" r="{}" fill="{LINE}"/>"#, width / 2);
    }
    let (radius, fill, stroke) =
        if node.word.is_some() { (4, "#ddf4ff", ACCENT) } else { (12, "#f6f8fa", LINE) };
    let (top, dashes) = (y - BOX_HEIGHT / 2, dashes(node));
    writeln!(
        out,
        r#"<rect x="{x}" y="{top}" width="{width}" height="{BOX_HEIGHT}" rx="{radius}" fill="{fill}" stroke="{stroke}"{dashes}/>"#
    )?;
    let label = escaped(label);
    writeln!(
        out,
        r#"<text x="{middle}" y="{baseline}" text-anchor="middle" xml:space="preserve">{label}</text>"#
    )?;
    if let Some((digits, probability)) = caption(node).split_once(' ') {
        writeln!(
            out,
            r#"<text x="{}" y="{baseline}"><tspan font-weight="bold" fill="{ACCENT}">{digits}</tspan><tspan dx="{CHARACTER}" fill="{LINE}">{probability}</tspan></text>"#,
            x + width + CHARACTER
        )?;
    }
    Ok(())
}
