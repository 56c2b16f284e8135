//! The figures of a code, with their units: for each symbol, and for each block of an extension.

use std::io;

use crate::cli::designer::output::json;
use crate::cli::designer::output::number::{decimal, decimal_and_fraction};
use crate::code::{Design, Moments};

#[derive(Clone, Copy)]
pub(super) struct Units {
    pub radix: u32,
    pub extension: u32,
}

impl Units {
    pub(super) fn of(design: &Design) -> Self {
        Self { radix: design.code().radix(), extension: design.extension() }
    }

    pub(super) fn digits(self) -> String {
        if self.radix == 2 { "bits".into() } else { format!("base-{} digits", self.radix) }
    }

    pub(super) fn both(self, [per_symbol, per_block]: [String; 2]) -> String {
        let digits = self.digits();
        match self.extension {
            1 => format!("{per_symbol} {digits} per symbol"),
            symbols => {
                format!("{per_symbol} {digits} per symbol, {per_block} {digits} per block of {symbols}")
            }
        }
    }

    pub(super) fn mean_length(self, moments: &Moments) -> String {
        self.both([self.extension, 1].map(|symbols| decimal_and_fraction(&moments.mean(symbols))))
    }

    pub(super) fn entropy(self, per_symbol: f64) -> String {
        self.both([per_symbol, per_symbol * f64::from(self.extension)].map(decimal))
    }

    pub(super) fn variance(self, moments: &Moments) -> String {
        let owner = if self.extension == 1 { "" } else { ", of a block's codeword" };
        format!("{} {}²{owner}", decimal_and_fraction(&moments.variance()), self.digits())
    }

    /// The figures for a block, if that is more than a symbol.
    pub(super) fn write_json(
        self,
        object: &mut json::Object,
        moments: &Moments,
        entropy: f64,
    ) -> io::Result<()> {
        if self.extension > 1 {
            object.fraction("block_mean_length", &moments.mean(1))?;
            object.field("block_entropy", entropy * f64::from(self.extension))?;
        }
        Ok(())
    }
}
