//! What the user says about a table, where it could be read in two ways.

use super::number::DecimalMark;

#[derive(Clone, Default, clap::Args)]
#[group(id = "hints", multiple = true, conflicts_with_all = ["weights", "count"])]
pub(crate) struct Hints {
    /// Which of the table's sets of weights to use, by name or by number from 1
    #[arg(long, value_name = "NAME")]
    pub column: Option<String>,

    /// Which of the table's columns holds the symbols, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    pub symbols: Option<String>,

    /// The table's decimal mark, where its numbers leave that open
    #[arg(long, value_name = "MARK", value_enum)]
    pub decimal: Option<DecimalMark>,

    /// Leave this symbol of the table out; may be repeated
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true)]
    pub drop: Vec<String>,

    /// Keep this symbol of the table, though it looks like a total or a caption; may be repeated
    #[arg(long, value_name = "SYMBOL", allow_hyphen_values = true)]
    pub keep: Vec<String>,
}

impl Hints {
    pub(super) fn picks_a_column(&self) -> bool {
        self.column.is_some() || self.symbols.is_some()
    }

    pub(super) fn keeps(&self, symbol: &str) -> bool {
        self.keep.iter().any(|kept| kept == symbol)
    }

    pub(super) fn settles(&self, symbol: &str) -> bool {
        self.keeps(symbol) || self.drops(symbol)
    }

    pub(super) fn drops(&self, symbol: &str) -> bool {
        self.drop.iter().any(|dropped| dropped == symbol)
    }
}
