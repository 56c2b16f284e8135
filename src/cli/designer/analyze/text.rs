//! An analysis for people: tables, bars and a plot.

use std::cmp::Reverse;
use std::io;
use std::iter;

use super::analysis::Analysis;
use super::profile::Segment;
use super::tables::Column;
use crate::cli::designer::output::number::{bytes, percent};
use crate::cli::designer::output::{Out, columns};
use crate::cli::escape::escape;
use crate::{Level, block};

const BARS: usize = 16;
const BAR_WIDTH: usize = 40;
const PLOT_WIDTH: usize = 64;
const COLUMNS: usize = 10;
/// Longer names and examples are cut.
const MAX_CHARS: usize = 32;

pub(super) fn write(out: &mut Out, name: &str, analysis: &Analysis) -> io::Result<()> {
    if analysis.size == 0 {
        return writeln!(
            out,
            "{name}: empty; huff compress makes {} of it",
            bytes(analysis.archive.compressed_size)
        );
    }
    writeln!(out, "{name}: {}, {} different", bytes(analysis.size), analysis.histogram.present().count())?;
    if let Some(format) = analysis.format {
        writeln!(out, "It is compressed already, with {format}. Decompress it first to analyze its data.")?;
    }
    writeln!(out, "\nThe commonest bytes")?;
    write_bars(out, analysis)?;
    writeln!(out, "\nHow far it shrinks")?;
    write_sizes(out, analysis)?;
    writeln!(out, "\nWhat the compressor finds")?;
    write_findings(out, analysis)?;
    if !analysis.columns.is_empty() {
        writeln!(out, "\nThe columns that cost the most")?;
        write_columns(out, &analysis.columns[..analysis.columns.len().min(COLUMNS)])?;
    }
    writeln!(out, "\nWhat each level makes of it")?;
    write_levels(out, analysis)?;
    writeln!(out, "\nEstimates of the entropy rate, in bits per byte")?;
    write_estimates(out, analysis)?;
    writeln!(out, "\nEntropy along the file, in bits per byte")?;
    write_plot(out, &analysis.segments, analysis.size)?;
    writeln!(out, "\nTie rules, on a channel that drains at each block's mean length")?;
    write_tie_rules(out, analysis)
}

fn write_bars(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let mut counts: Vec<(u8, u64)> = analysis.histogram.present().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let (shown, others) = counts.split_at(counts.len().min(BARS));
    let row = |label, count: u64, bar| {
        vec![label, count.to_string(), percent(count as f64 / analysis.size as f64), bar]
    };
    let bars = shown
        .iter()
        .map(|&(byte, count)| row(byte_label(byte), count, bar(count as f64 / shown[0].1 as f64)));
    let rest = (!others.is_empty()).then(|| {
        row(format!("{} more", others.len()), others.iter().map(|(_, count)| count).sum(), String::new())
    });
    columns::write(out, &[1, 2], bars.chain(rest))
}

pub(super) fn byte_label(byte: u8) -> String {
    match byte {
        b' '..=b'~' => format!("{byte:02x} '{}'", char::from(byte)),
        b'\t' | b'\n' | b'\r' => format!("{byte:02x} {}", byte.escape_ascii()),
        _ => format!("{byte:02x}"),
    }
}

fn bar(share: f64) -> String {
    let eighths = ((share * (BAR_WIDTH * 8) as f64).round() as usize).max(1);
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

fn write_sizes(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let size = analysis.size as f64;
    let row = |name: &str, bits: f64, bytes: u64| {
        vec![name.to_owned(), format!("{bits:.4}"), bytes.to_string(), percent(bytes as f64 / size)]
    };
    let coded = |name: &str, bits: f64| row(name, bits, ((bits * size).round() / 8.0).ceil() as u64);
    let compressed = analysis.archive.compressed_size;
    let rows = [
        columns::row(["", "bits per byte", "bytes", "of input"]),
        coded("entropy", analysis.histogram.entropy()),
        coded("Huffman mean length", analysis.mean_length),
        coded(&format!("with a code per {} KiB", block::MAX_SIZE / 1024), analysis.block_mean_length),
        row("huff compress", compressed as f64 * 8.0 / size, compressed),
    ];
    columns::write(out, &[1, 2, 3], rows)
}

fn write_findings(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let repeats = match analysis.archive.repeated_bytes {
        0 => "none that pay".into(),
        count => format!(
            "{} of the input: {} are copies of earlier ones",
            percent(count as f64 / analysis.size as f64),
            bytes(count)
        ),
    };
    let mut facts = vec![("repeats", repeats)];
    for (found, name) in analysis.layouts.iter().zip(["layout", "", ""]) {
        let share = percent(found.size as f64 / analysis.size as f64);
        facts.push((name, format!("{}, in {share} of the input", found.layout)));
    }
    if analysis.layouts.is_empty() {
        facts.push(("layout", "no rows or records that pay".into()));
    }
    columns::write_facts(out, facts)
}

fn write_columns(out: &mut Out, shown: &[Column]) -> io::Result<()> {
    let has_one_layout = shown.iter().all(|column| column.layout == shown[0].layout);
    let layout = |layout| if has_one_layout { "" } else { layout };
    let headings =
        columns::row(["place", "name", "coded as", "bytes", "of archive", "example", layout("in")]);
    let rows = shown.iter().map(|column| {
        let place = column.place.map(|first| match column.cells {
            1 => first.to_string(),
            cells => format!("{first}-{}", first + cells - 1),
        });
        let after = column.after.as_ref().map(|after| format!("(after {})", excerpt(after)));
        vec![
            place.unwrap_or_else(|| "any".into()),
            column.name.as_deref().map(excerpt).or(after).unwrap_or_default(),
            column.coding.into(),
            column.compressed_size.to_string(),
            percent(column.share),
            excerpt(&column.example),
            layout(&column.layout).into(),
        ]
    });
    columns::write(out, &[3, 4], iter::once(headings).chain(rows))
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => escape(&text[..end]) + "…",
        None => escape(text),
    }
}

fn write_levels(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let rows = analysis.levels.iter().map(|row| {
        let remark = match row.sampled {
            true => "estimated from samples",
            false if row.level == Level::Default.digit() => "the default",
            false => "",
        };
        let share = percent(row.compressed_size as f64 / analysis.size as f64);
        vec![format!("-{}", row.level), row.compressed_size.to_string(), share, remark.into()]
    });
    columns::write(out, &[1, 2], iter::once(columns::row(["level", "bytes", "of input"])).chain(rows))
}

fn write_estimates(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let headings = columns::row(["blocks of", "block entropy", "conditional", "different"]);
    let rows = analysis.estimates.iter().map(|estimate| {
        vec![
            bytes(estimate.length as u64),
            format!("{:.4}", estimate.entropy),
            format!("{:.4}", estimate.conditional_entropy),
            estimate.distinct.to_string(),
            if estimate.sample_too_small { "sample too small: the true rate may be higher" } else { "" }
                .into(),
        ]
    });
    columns::write(out, &[1, 2, 3], iter::once(headings).chain(rows))
}

/// One row for each bit, and eight steps within a row.
fn write_plot(out: &mut Out, segments: &[Segment], size: u64) -> io::Result<()> {
    const STEPS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let stretch = (PLOT_WIDTH / segments.len()).max(1);
    for bits in (0..8).rev() {
        let step = |segment: &Segment| {
            STEPS[((segment.entropy - f64::from(bits)) * 8.0).round().clamp(0.0, 8.0) as usize]
        };
        let row: String =
            segments.iter().flat_map(|segment| iter::repeat_n(step(segment), stretch)).collect();
        writeln!(out, "{} ┤{}", bits + 1, row.trim_end())?;
    }
    let width = segments.len() * stretch;
    writeln!(out, "0 └{}", "─".repeat(width))?;
    writeln!(out, "   0{:>1$}", bytes(size), width - 1)
}

fn write_tie_rules(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let headings = columns::row(["", "variance", "longest word", "variance by block", "peak buffer"]);
    let rows = ["min variance", "max variance"].into_iter().zip(&analysis.tie_rules).map(|(name, rule)| {
        vec![
            name.to_owned(),
            format!("{:.4}", rule.variance),
            rule.longest.to_string(),
            format!("{:.4}", rule.block_variance),
            format!("{:.1} bits", rule.peak_buffer_bits),
        ]
    });
    columns::write(out, &[1, 2, 3, 4], iter::once(headings).chain(rows))
}
