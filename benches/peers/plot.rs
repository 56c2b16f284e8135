//! Size against speed, as an SVG picture with a panel for each direction.

use crate::commands::Measured;

const PANEL_WIDTH: f64 = 380.0;
const PANEL_HEIGHT: f64 = 300.0;
const LEFT: f64 = 64.0;
const TOP: f64 = 40.0;
const GAP: f64 = 40.0;
const OURS: &str = "#c2410c";
const THEIRS: &str = "#475569";
const LETTER_WIDTH: f64 = 6.6;
const LINE_HEIGHT: f64 = 13.0;

pub fn draw(results: &[Measured]) -> String {
    let (width, height) = (LEFT + 2.0 * PANEL_WIDTH + GAP + 20.0, TOP + PANEL_HEIGHT + 52.0);
    let mut lines = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" font-family="sans-serif" font-size="12" fill="#1e293b">"##
        ),
        "<title>Compressed size against speed, for whole commands</title>".to_owned(),
        r#"<rect width="100%" height="100%" fill="white"/>"#.to_owned(),
        format!(
            r#"<text transform="translate(18 {}) rotate(-90)" text-anchor="middle">size, % of input (lower is better)</text>"#,
            TOP + PANEL_HEIGHT / 2.0
        ),
    ];
    // What does not compress would squeeze the rest into a corner.
    let results: Vec<&Measured> = results.iter().filter(|result| result.name != "cat").collect();
    for (direction, title) in ["Compressing", "Decompressing"].into_iter().enumerate() {
        let (left, axes) = (LEFT + direction as f64 * (PANEL_WIDTH + GAP), Axes::around(&results, direction));
        lines.push(format!(r#"<g transform="translate({left} {TOP})">"#));
        lines.extend(axes.grid(title));
        lines.extend(points(&results, direction, &axes));
        lines.push("</g>".to_owned());
    }
    lines.push("</svg>\n".to_owned());
    lines.join("\n")
}

/// Both are logarithmic.
struct Axes {
    slowest: f64,
    fastest: f64,
    smallest: f64,
    largest: f64,
}

impl Axes {
    fn around(results: &[&Measured], direction: usize) -> Self {
        let speeds = || results.iter().map(|result| result.speeds[direction]);
        let sizes = || results.iter().map(|result| result.percent);
        Self {
            slowest: speeds().fold(f64::INFINITY, f64::min) / 1.5,
            fastest: speeds().fold(0.0, f64::max) * 1.8,
            smallest: sizes().fold(f64::INFINITY, f64::min) / 1.12,
            largest: sizes().fold(0.0, f64::max) * 1.1,
        }
    }

    fn x(&self, speed: f64) -> f64 {
        PANEL_WIDTH * (speed / self.slowest).ln() / (self.fastest / self.slowest).ln()
    }

    fn y(&self, percent: f64) -> f64 {
        PANEL_HEIGHT * (self.largest / percent).ln() / (self.largest / self.smallest).ln()
    }

    fn grid(&self, title: &str) -> Vec<String> {
        let middle = PANEL_WIDTH / 2.0;
        let mut lines = vec![
            format!(
                r#"<text x="{middle}" y="-14" text-anchor="middle" font-size="14" font-weight="bold">{title}</text>"#
            ),
            format!(
                r#"<text x="{middle}" y="{}" text-anchor="middle">MB/s (further right is faster)</text>"#,
                PANEL_HEIGHT + 38.0
            ),
        ];
        let round_speeds = (0..6).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
        for speed in round_speeds.filter(|speed| (self.slowest..self.fastest).contains(speed)) {
            let x = self.x(speed);
            lines.push(format!(r##"<path d="M{x:.1} 0V{PANEL_HEIGHT}" stroke="#e2e8f0"/>"##));
            lines.push(format!(
                r#"<text x="{x:.1}" y="{}" text-anchor="middle">{speed}</text>"#,
                PANEL_HEIGHT + 17.0
            ));
        }
        let round_sizes = [1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100].map(f64::from);
        for percent in round_sizes.into_iter().filter(|size| (self.smallest..self.largest).contains(size)) {
            let y = self.y(percent);
            lines.push(format!(r##"<path d="M0 {y:.1}H{PANEL_WIDTH}" stroke="#e2e8f0"/>"##));
            lines.push(format!(r#"<text x="-6" y="{:.1}" text-anchor="end">{percent}</text>"#, y + 4.0));
        }
        lines.push(format!(
            r##"<rect width="{PANEL_WIDTH}" height="{PANEL_HEIGHT}" fill="none" stroke="#94a3b8"/>"##
        ));
        lines
    }
}

/// A rectangle that a label has to stay out of, by its centre and half its width.
#[derive(Clone, Copy)]
struct Spot {
    x: f64,
    y: f64,
    reach: f64,
}

fn points(results: &[&Measured], direction: usize, axes: &Axes) -> Vec<String> {
    let dot = |result: &Measured| Spot {
        x: axes.x(result.speeds[direction]),
        y: axes.y(result.percent),
        reach: 4.0,
    };
    let mut taken: Vec<Spot> = results.iter().copied().map(dot).collect();
    let mut lines = Vec::new();
    for result in results {
        let (Spot { x, y, .. }, name) =
            (dot(result), result.name.trim_end_matches(" -T0").trim_end_matches(" -j$CORES"));
        let reach = LETTER_WIDTH * name.len() as f64 / 2.0;
        let (aside, line) = (reach + 8.0, LINE_HEIGHT + 1.0);
        let middle = x.clamp(reach + 4.0, PANEL_WIDTH - reach - 4.0);
        let places = [(x + aside, y), (x - aside, y), (middle, y - line), (middle, y + line)];
        let places = places.map(|(x, y)| Spot { x, y, reach });
        let is_free = |place: &Spot| {
            let misses = |other: &Spot| {
                (place.x - other.x).abs() > reach + other.reach || (place.y - other.y).abs() > LINE_HEIGHT
            };
            (reach..PANEL_WIDTH - reach).contains(&place.x) && taken.iter().all(misses)
        };
        let label = places.into_iter().find(is_free).unwrap_or(places[0]);
        taken.push(label);
        let colour = if name.starts_with("huff") { OURS } else { THEIRS };
        lines.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"/>"#));
        lines.push(format!(
            r#"<text x="{:.1}" y="{:.1}" text-anchor="middle" fill="{colour}">{name}</text>"#,
            label.x,
            label.y + 4.0
        ));
    }
    lines
}
