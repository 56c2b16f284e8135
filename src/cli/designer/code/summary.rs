//! A designed code's statistics.

use std::io;

use super::Args;
use super::steps::Steps;
use super::units::Units;
use crate::cli::designer::codebook::{Codebook, Format, Summary};
use crate::cli::designer::names::shown;
use crate::cli::designer::output::number::{decimal, decimal_and_fraction, exact, percent};
use crate::cli::designer::output::{Out, columns, json};
use crate::code::{Design, Fraction, Method, Source};

pub(super) struct CodeSummary<'a> {
    pub args: &'a Args,
    pub book: &'a Codebook<'a>,
    pub source: &'a Source,
    pub design: &'a Design,
    /// Only if they were asked for.
    pub steps: Option<Steps<'a>>,
}

impl CodeSummary<'_> {
    fn upper_bound(&self) -> f64 {
        self.design.entropy() + 1.0 / f64::from(self.args.extension)
    }

    fn bounds(&self, mean_length: f64) -> String {
        let (entropy, extension, upper) = (self.design.entropy(), self.args.extension, self.upper_bound());
        let step = if extension == 1 { "1".into() } else { format!("1/{extension}") };
        let [low, mean, high] = [entropy, mean_length, upper].map(decimal);
        let is_certain = self.source.symbol_count() - self.source.impossible_symbols().count() == 1;
        // The theorem holds even where rounding hides it.
        let exception = match self.args.method() {
            _ if is_certain => Some("a source with only one possible symbol"),
            _ if mean_length < upper => None,
            Method::Fano => Some("Fano's method"),
            _ if self.args.max_length.is_some() => Some("a length cap"),
            _ => self.source.impossible_symbols().next().map(|_| "weights of zero"),
        };
        match exception {
            None => format!("H ≤ L < H + {step}: {low} ≤ {mean} < {high}"),
            Some(cause) => format!("H ≤ L: {low} ≤ {mean}; L < H + {step} does not hold for {cause}"),
        }
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let sum = self.source.sum();
        if sum != Fraction::from(1) {
            notes.push(format!("the weights sum to {}, and were normalised", exact(&sum)));
        }
        let mut weightless = self.source.impossible_symbols();
        if let Some(first) = weightless.next() {
            let name = shown(self.book.alphabet.name(first));
            notes.push(match weightless.count() {
                0 => format!("{name} has weight 0, and still gets a codeword"),
                more => format!("{name} and {more} more have weight 0, and still get codewords"),
            });
        }
        if self.steps.is_some() && self.args.format == Format::Tree && self.args.tree.is_none() {
            notes.push(
                "this is the tree of the canonical codewords; --tree merged draws that of the steps".into(),
            );
        }
        notes
    }
}

impl Summary for CodeSummary<'_> {
    fn write_text(&self, out: &mut Out) -> io::Result<()> {
        let Self { design, args, .. } = self;
        if let Some(steps) = &self.steps {
            steps.write_text(out, self.book)?;
        }
        let (mean_length, units) = (design.mean_length(), Units::of(design));
        let mut facts = vec![
            ("mean length L", units.mean_length(design.moments())),
            ("entropy H", units.entropy(design.entropy())),
            ("bounds", self.bounds(mean_length.to_f64())),
            ("efficiency", percent(design.efficiency())),
            ("variance", units.variance(design.moments())),
            ("Kraft sum", decimal_and_fraction(&design.code().kraft_sum())),
        ];
        if args.radix > 2 || design.unused_leaves() > 0 {
            facts.push(("unused leaves", design.unused_leaves().to_string()));
        }
        columns::write_facts(out, facts)?;
        self.notes().iter().try_for_each(|note| writeln!(out, "note: {note}"))
    }

    fn write_json(&self, object: &mut json::Object) -> io::Result<()> {
        let design = self.design;
        object.field("extension", design.extension())?;
        object.field("method", self.args.method().to_string().to_lowercase())?;
        object.fraction("weight_sum", &self.source.sum())?;
        object.fraction("mean_length", &design.mean_length())?;
        object.field("entropy", design.entropy())?;
        Units::of(design).write_json(object, design.moments(), design.entropy())?;
        object.field("upper_bound", self.upper_bound())?;
        object.field("efficiency", design.efficiency())?;
        object.fraction("variance", &design.variance())?;
        object.fraction("kraft_sum", &design.code().kraft_sum())?;
        object.field("unused_leaves", design.unused_leaves())?;
        self.steps.iter().try_for_each(|steps| steps.write_json(object, self.book))
    }
}
