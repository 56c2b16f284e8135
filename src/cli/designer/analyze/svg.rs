//! An analysis as a picture: the histogram, and the size along the file.

use std::io;

use super::analysis::Analysis;
use super::text::byte_label;
use crate::cli::designer::output::Out;
use crate::cli::designer::output::number::{bytes, decimal, percent};
use crate::cli::designer::output::svg::{self, ACCENT, LINE, escaped};

const LEFT: f64 = 76.0;
/// Three for each byte's bar.
const PLOT_WIDTH: f64 = 768.0;
const PLOT_HEIGHT: f64 = 180.0;
const SIZE: (usize, usize) = (880, 620);
const HISTOGRAM: Plot = Plot { top: 110.0 };
const ALONG: Plot = Plot { top: 386.0 };
/// Characters of the file's name that fit.
const MAX_NAME: usize = 80;

const GRID: &str = "#d8dee4";
const SHADE: &str = "#b6e3ff";
const WARM: &str = "#bc4c00";

pub(super) fn write(out: &mut Out, name: &str, analysis: &Analysis) -> io::Result<()> {
    let name = match name.char_indices().nth_back(MAX_NAME) {
        Some((start, _)) => format!("…{}", &name[start..]),
        None => name.to_owned(),
    };
    svg::open(out, SIZE.0, SIZE.1, &format!("An analysis of {name}"))?;
    text(out, LEFT, 32.0, r#"font-size="15" font-weight="bold""#, &name)?;
    text(out, LEFT, 54.0, &format!(r#"fill="{LINE}""#), &headline(analysis))?;
    write_histogram(out, analysis)?;
    write_sizes(out, analysis)?;
    writeln!(out, "</svg>")
}

fn headline(analysis: &Analysis) -> String {
    if analysis.size == 0 {
        return "empty".into();
    }
    let share = |part: u64| percent(part as f64 / analysis.size as f64);
    format!(
        "{}; entropy {:.2} bits per byte; {} repeats; compresses to {}",
        bytes(analysis.size),
        analysis.histogram.entropy(),
        share(analysis.archive.repeated_bytes),
        share(analysis.archive.compressed_size)
    )
}

fn write_histogram(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let share = |count: u64| count as f64 / analysis.size as f64;
    let highest = analysis.histogram.present().map(|(_, count)| share(count)).reduce(f64::max).unwrap_or(1.0);
    let ticks = ticks_over(highest * 100.0);
    let top = ticks[ticks.len() - 1];
    HISTOGRAM.frame(out, "How often each byte occurs", &ticks)?;
    for byte in (0..256).step_by(32).chain([255]) {
        HISTOGRAM.tick(out, (f64::from(byte) + 0.5) / 256.0, &format!("0x{byte:02x}"))?;
    }
    for (byte, count) in analysis.histogram.present() {
        // A byte that occurs must not look like one that does not.
        let height = (share(count) * 100.0 / top * PLOT_HEIGHT).max(1.0);
        let (x, y) = (Plot::x(f64::from(byte) / 256.0), HISTOGRAM.y(0.0) - height);
        let hint = escaped(&format!("{}: {count}, {}", byte_label(byte), percent(share(count))));
        writeln!(
            out,
            r#"<rect x="{x:.1}" y="{y:.1}" width="2.4" height="{height:.1}" fill="{ACCENT}"><title>{hint}</title></rect>"#
        )?;
    }
    Ok(())
}

fn write_sizes(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    ALONG.frame(out, "Size along the file", &[0.0, 25.0, 50.0, 75.0, 100.0])?;
    if analysis.size == 0 {
        return Ok(());
    }
    let (unit, unit_name) = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")]
        .into_iter()
        .find(|&(unit, _)| analysis.size >= 4 * unit)
        .unwrap_or((1, "B"));
    let end = analysis.size as f64 / unit as f64;
    for tick in ticks_over(end).into_iter().filter(|&tick| tick <= end && tick.fract() == 0.0) {
        ALONG.tick(out, tick / end, &format!("{tick} {unit_name}"))?;
    }

    let step = |offset: u64, size: u64, share: f64| {
        let [from, to] = [offset, offset + size].map(|at| Plot::x(at as f64 / analysis.size as f64));
        format!("{from:.1},{0:.1} {to:.1},{0:.1} ", ALONG.y(share.min(1.0)))
    };
    let parts = analysis.stretches.iter();
    let archive: String = parts
        .map(|part| step(part.offset, part.size, part.compressed_size as f64 / part.size as f64))
        .collect();
    let entropy: String =
        analysis.segments.iter().map(|part| step(part.offset, part.size, part.entropy / 8.0)).collect();
    let (floor, right) = (ALONG.y(0.0), Plot::x(1.0));
    writeln!(
        out,
        r#"<polygon points="{LEFT},{floor} {archive}{right},{floor}" fill="{SHADE}" fill-opacity="0.7"/>"#
    )?;
    for (points, colour, name, x) in [
        (entropy, WARM, "entropy of single bytes", right - 380.0),
        (archive, ACCENT, "huff compress", right - 128.0),
    ] {
        let (stroke, y) = (format!(r#"fill="none" stroke="{colour}" stroke-width="1.5""#), ALONG.top - 20.0);
        writeln!(out, r#"<polyline points="{}" {stroke}/>"#, points.trim_end())?;
        writeln!(out, r#"<path d="M{x} {y}h18" {stroke}/>"#)?;
        text(out, x + 26.0, y + 4.0, &format!(r#"fill="{colour}""#), name)?;
    }
    Ok(())
}

/// Round numbers from 0 to the first that reaches `most`.
fn ticks_over(most: f64) -> Vec<f64> {
    let magnitude = 10f64.powf((most / 5.0).log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * magnitude).find(|step| step * 5.0 >= most);
    let step = step.unwrap_or(10.0 * magnitude);
    (0..=(most / step).ceil() as u32).map(|index| f64::from(index) * step).collect()
}

fn text(out: &mut Out, x: f64, y: f64, style: &str, words: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, escaped(words))
}

/// Places within it go from 0 to 1, rightward and upward.
struct Plot {
    top: f64,
}

impl Plot {
    fn x(place: f64) -> f64 {
        LEFT + place * PLOT_WIDTH
    }

    fn y(&self, place: f64) -> f64 {
        self.top + (1.0 - place) * PLOT_HEIGHT
    }

    /// The title, and a line for each of `percentages`, of which the last is at the top.
    fn frame(&self, out: &mut Out, title: &str, percentages: &[f64]) -> io::Result<()> {
        text(out, LEFT, self.top - 16.0, r#"font-weight="bold""#, title)?;
        for &percentage in percentages {
            let y = self.y(percentage / percentages[percentages.len() - 1]);
            let colour = if percentage == 0.0 { LINE } else { GRID };
            writeln!(out, r#"<path d="M{LEFT} {y:.1}h{PLOT_WIDTH}" stroke="{colour}"/>"#)?;
            text(
                out,
                LEFT - 8.0,
                y + 4.0,
                &format!(r#"text-anchor="end" fill="{LINE}""#),
                &(decimal(percentage) + "%"),
            )?;
        }
        Ok(())
    }

    fn tick(&self, out: &mut Out, place: f64, label: &str) -> io::Result<()> {
        let (x, y) = (Self::x(place), self.y(0.0));
        writeln!(out, r#"<path d="M{x:.1} {y}v5" stroke="{LINE}"/>"#)?;
        text(out, x, y + 20.0, &format!(r#"text-anchor="middle" fill="{LINE}""#), label)
    }
}
