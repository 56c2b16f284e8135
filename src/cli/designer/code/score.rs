//! How the user's own code measures up to the best one.

use std::io;

use anyhow::Result;

use super::Args;
use super::own::Own;
use super::units::Units;
use crate::cli::designer::codebook::{Alphabet, Codebook, Summary, WordsVerdict, print_without_code};
use crate::cli::designer::output::number::{decimal_and_fraction, percent};
use crate::cli::designer::output::{Out, columns, json};
use crate::code::{Code, Design, Fraction, Moments, kraft_sum};

struct Score<'a> {
    best: &'a Design,
    moments: &'a Moments,
    kraft_sum: Fraction,
    /// `None` if only lengths were given.
    words: Option<&'a WordsVerdict<'a>>,
}

/// Says whether the code decodes.
pub(super) fn print(out: &mut Out, args: &Args, alphabet: &Alphabet, best: &Design) -> Result<bool> {
    let best_book = Codebook { alphabet, code: best.code(), design: Some(best) };
    let (code, has_own_words) = match args.own.read(&best_book)? {
        Own::Words(code) => (code, true),
        Own::Lengths(lengths) => {
            let kraft_sum = kraft_sum(&lengths, args.radix)?;
            if kraft_sum > Fraction::from(1) {
                best_book.check_names(1)?;
                let score =
                    Score { best, moments: &Moments::new(best.blocks(), &lengths), kraft_sum, words: None };
                let symbols =
                    lengths.iter().enumerate().map(|(index, &length)| best_book.wordless(index, length));
                print_without_code(
                    out,
                    args.format,
                    &args.message,
                    args.radix,
                    &score.kraft_sum,
                    &score,
                    symbols,
                )?;
                return Ok(false);
            }
            (Code::from_lengths(&lengths, args.radix)?, false)
        }
    };
    let own = best.with_code(code);
    let book = Codebook { alphabet, code: own.code(), design: Some(&own) };
    let words = has_own_words.then(|| WordsVerdict::of(&book)).transpose()?;
    let score =
        Score { best, moments: own.moments(), kraft_sum: own.code().kraft_sum(), words: words.as_ref() };
    book.print(out, args.format, &args.message, &score)?;
    words.iter().try_for_each(|words| words.insist(args.format))?;
    Ok(score.decodes())
}

impl Score<'_> {
    fn code_exists(&self) -> bool {
        self.kraft_sum <= Fraction::from(1)
    }

    fn decodes(&self) -> bool {
        self.words.map_or(self.code_exists(), WordsVerdict::decodes)
    }

    fn mean_length(&self) -> Fraction {
        self.moments.mean(self.best.extension())
    }

    /// `None` for a code that does not decode, which can be as short as it likes.
    fn efficiency(&self) -> Option<f64> {
        self.decodes().then(|| (self.best.entropy() / self.mean_length().to_f64()).min(1.0))
    }

    /// How much longer than the best, for each of so many symbols in a word. `None` if it is shorter.
    fn excess(&self, extension: u32) -> Option<Fraction> {
        let (own, best) = (self.moments.mean(extension), self.best.moments().mean(extension));
        (own >= best).then(|| own.distance_to(&best))
    }

    fn is_optimal(&self) -> bool {
        self.decodes() && self.mean_length() <= self.best.mean_length()
    }

    fn verdict(&self, units: Units) -> String {
        match (self.excess(units.extension), self.excess(1)) {
            _ if !self.decodes() => "no: it cannot be decoded".into(),
            (Some(per_symbol), Some(per_block)) if !self.is_optimal() => {
                let share = percent(per_symbol.to_f64() / self.best.mean_length().to_f64());
                format!(
                    "no: {share} longer, by {}",
                    units.both([&per_symbol, &per_block].map(decimal_and_fraction))
                )
            }
            (None, _) => "shorter than the best, by going past the length cap".into(),
            _ if self.moments.variance() > self.best.variance() => "yes, but not of least variance".into(),
            _ => "yes, and of least variance".into(),
        }
    }
}

impl Summary for Score<'_> {
    fn write_text(&self, out: &mut Out) -> io::Result<()> {
        const MOST_LISTED: usize = 40;
        let (best, units) = (self.best, Units::of(self.best));
        let mut facts = vec![
            ("mean length L", units.mean_length(self.moments)),
            ("entropy H", units.entropy(best.entropy())),
        ];
        facts.extend(self.efficiency().map(|efficiency| ("efficiency", percent(efficiency))));
        facts.push(("variance", units.variance(self.moments)));
        facts.push(("Kraft sum", decimal_and_fraction(&self.kraft_sum)));
        match self.words {
            Some(words) => facts.extend(words.facts()),
            None if self.code_exists() => facts.push(("prefix code", "exists".into())),
            None => facts.push(("prefix code", "does not exist: the sum is above 1".into())),
        }
        facts.push(("optimal", self.verdict(units)));
        columns::write_facts(out, facts)?;

        writeln!(out, "\nThe best code")?;
        let mut facts = vec![
            ("mean length L", units.mean_length(best.moments())),
            ("variance", units.variance(best.moments())),
        ];
        if best.code().lengths().len() <= MOST_LISTED {
            let listed: Vec<String> = best.code().lengths().iter().map(u32::to_string).collect();
            facts.push(("lengths", listed.join(" ")));
        }
        columns::write_facts(out, facts)
    }

    fn write_json(&self, object: &mut json::Object) -> io::Result<()> {
        let best = self.best;
        object.field("extension", best.extension())?;
        object.fraction("mean_length", &self.mean_length())?;
        object.field("entropy", best.entropy())?;
        Units::of(best).write_json(object, self.moments, best.entropy())?;
        object.field("efficiency", self.efficiency())?;
        object.fraction("variance", &self.moments.variance())?;
        object.fraction("kraft_sum", &self.kraft_sum)?;
        object.field("prefix_code_exists", self.code_exists())?;
        self.words.iter().try_for_each(|words| words.write_json(object))?;
        object.field("optimal", self.is_optimal())?;
        self.excess(best.extension()).iter().try_for_each(|excess| object.fraction("excess", excess))?;
        object.fraction("best_mean_length", &best.mean_length())?;
        object.fraction("best_variance", &best.variance())?;
        object.field("best_lengths", best.code().lengths())
    }
}
