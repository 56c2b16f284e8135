//! `--compare`: the methods, the tie rules and the extensions, side by side.

use std::io;
use std::iter;

use anyhow::Result;
use serde::Serialize;

use super::Args;
use super::units::Units;
use crate::cli::designer::codebook::{Alphabet, Format};
use crate::cli::designer::names::shown;
use crate::cli::designer::output::number::{decimal, percent};
use crate::cli::designer::output::{self, Out, columns, json};
use crate::cli::report::say;
use crate::code::{Code, Design, Designer, Method, Source, Variance};

/// One way to make a code.
#[derive(Clone, Copy, Serialize)]
struct Recipe {
    method: &'static str,
    tie_rule: Option<&'static str>,
    max_length: Option<u32>,
}

#[derive(Serialize)]
struct Row {
    extension: u32,
    #[serde(flatten)]
    recipe: Recipe,
    mean_length: f64,
    mean_length_exact: String,
    block_mean_length: f64,
    efficiency: f64,
    variance: f64,
    variance_exact: String,
    longest: u32,
    kraft_sum: f64,
}

struct Comparison {
    rows: Vec<Row>,
    /// The codes for single symbols. Those of extensions are too long to set side by side.
    codes: Vec<(Recipe, Code)>,
    /// Why a recipe has no row.
    notes: Vec<String>,
}

pub(super) fn print(out: &mut Out, args: &Args, alphabet: &Alphabet, source: &Source) -> Result<()> {
    let comparison = Comparison::new(args, source)?;
    let units = Units { radix: args.radix, extension: 1 };
    let entropy = source.entropy(args.radix);
    output::print(out, |out| match args.format {
        Format::Json => json::write(out, |object| {
            object.field("radix", args.radix)?;
            object.field("extension", args.extension)?;
            object.field("entropy", entropy)?;
            object.field("notes", &comparison.notes)?;
            object.rows("codes", &comparison.rows)
        }),
        Format::Csv => {
            comparison.notes.iter().for_each(|note| say(format_args!("note: {note}")));
            comparison.write_csv(out)
        }
        _ => {
            comparison.write_codewords(out, alphabet, source)?;
            comparison.write_statistics(out, args.extension > 1)?;
            writeln!(
                out,
                "lengths are in {0}, and the variance, of a codeword's length, in {0}²",
                units.digits()
            )?;
            writeln!(out, "entropy H  {}", units.entropy(entropy))?;
            comparison.notes.iter().try_for_each(|note| writeln!(out, "note: {note}"))
        }
    })
}

fn recipes(args: &Args) -> Vec<(Recipe, Designer)> {
    let designer = || Designer::new().radix(args.radix);
    let mut recipes = Vec::new();
    for max_length in iter::once(None).chain(args.max_length.map(Some)) {
        for (rule, variance) in [("min", Variance::Min), ("max", Variance::Max)] {
            let designer = max_length.into_iter().fold(designer().variance(variance), Designer::max_length);
            recipes.push((Recipe { method: "huffman", tie_rule: Some(rule), max_length }, designer));
        }
    }
    for (name, method) in [("fano", Method::Fano), ("shannon", Method::Shannon)] {
        recipes.push((Recipe { method: name, tie_rule: None, max_length: None }, designer().method(method)));
    }
    recipes
}

impl Recipe {
    fn name(self) -> String {
        let rule = self.tie_rule.map(|rule| format!(" {rule}")).unwrap_or_default();
        let cap = self.max_length.map(|cap| format!(" ≤{cap}")).unwrap_or_default();
        format!("{}{rule}{cap}", self.method)
    }
}

impl Row {
    fn new(recipe: Recipe, design: &Design) -> Self {
        let (mean_length, variance) = (design.mean_length(), design.variance());
        Self {
            extension: design.extension(),
            recipe,
            mean_length: mean_length.to_f64(),
            mean_length_exact: mean_length.to_string(),
            block_mean_length: design.moments().mean(1).to_f64(),
            efficiency: design.efficiency(),
            variance: variance.to_f64(),
            variance_exact: variance.to_string(),
            longest: design.code().lengths().iter().copied().max().unwrap_or(0),
            kraft_sum: design.code().kraft_sum().to_f64(),
        }
    }
}

impl Comparison {
    fn new(args: &Args, source: &Source) -> Result<Self> {
        source.check_extension(args.extension)?;
        let mut comparison = Self { rows: Vec::new(), codes: Vec::new(), notes: Vec::new() };
        let mut recipes = recipes(args);
        for extension in 1..=args.extension {
            // What fails for one extension fails for every larger one.
            recipes.retain(|(recipe, designer)| match designer.clone().extension(extension).design(source) {
                Ok(design) => {
                    comparison.rows.push(Row::new(*recipe, &design));
                    comparison.codes.extend((extension == 1).then(|| (*recipe, design.code().clone())));
                    true
                }
                Err(error) => {
                    let from =
                        if extension > 1 { format!(" from extension {extension}") } else { String::new() };
                    comparison.notes.push(format!("{} is left out{from}: {error}", recipe.name()));
                    false
                }
            });
        }
        Ok(comparison)
    }

    fn write_codewords(&self, out: &mut Out, alphabet: &Alphabet, source: &Source) -> io::Result<()> {
        let mut headings = columns::row(["symbol", "probability"]);
        headings.extend(self.codes.iter().map(|(recipe, _)| recipe.name()));
        let rows = (0..source.symbol_count()).map(|symbol| {
            let mut row = vec![shown(alphabet.name(symbol)), decimal(source.probability(symbol).to_f64())];
            row.extend(self.codes.iter().map(|(_, code)| code.word(symbol).to_string()));
            row
        });
        columns::write(out, &[], iter::once(headings).chain(rows))?;
        writeln!(out)
    }

    fn write_statistics(&self, out: &mut Out, has_blocks: bool) -> io::Result<()> {
        let headings = [
            "extension",
            "code",
            "mean length",
            "per block",
            "efficiency",
            "variance",
            "longest",
            "Kraft sum",
        ];
        let rows = self.rows.iter().map(|row| {
            vec![
                row.extension.to_string(),
                row.recipe.name(),
                decimal(row.mean_length),
                decimal(row.block_mean_length),
                percent(row.efficiency),
                decimal(row.variance),
                row.longest.to_string(),
                decimal(row.kraft_sum),
            ]
        });
        let rows = iter::once(columns::row(headings)).chain(rows).map(|mut row| {
            if !has_blocks {
                row.remove(3);
            }
            row
        });
        columns::write(out, if has_blocks { &[0, 4, 6] } else { &[0, 3, 5] }, rows)?;
        writeln!(out)
    }

    fn write_csv(&self, out: &mut Out) -> io::Result<()> {
        writeln!(
            out,
            "extension,method,tie_rule,max_length,mean_length,efficiency,variance,longest,kraft_sum"
        )?;
        for Row { extension, recipe, mean_length, efficiency, variance, longest, kraft_sum, .. } in &self.rows
        {
            let rule = recipe.tie_rule.unwrap_or_default();
            let cap = recipe.max_length.map(|cap| cap.to_string()).unwrap_or_default();
            write!(out, "{extension},{},{rule},{cap},", recipe.method)?;
            writeln!(out, "{mean_length},{efficiency},{variance},{longest},{kraft_sum}")?;
        }
        Ok(())
    }
}
