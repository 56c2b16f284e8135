//! How a code's tree was built, and the codewords that can be read off it.
#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command draws trees"))]

use std::cmp::Reverse;

use super::{Node, Source, merges::Merges, splits::Splits};

#[derive(Clone, Debug)]
pub(super) enum History {
    Merges(Merges),
    Splits(Splits),
}

impl History {
    /// The path to each symbol. As in textbooks, the heavier or the earlier branch has the lower digit.
    pub(super) fn words(&self, source: &Source) -> Vec<String> {
        let mut words = vec![String::new(); source.symbol_count()];
        match self {
            _ if words.len() == 1 => words[0].push('0'),
            Self::Merges(merges) => read_merges(merges, source, &mut words),
            Self::Splits(splits) => {
                for sides in splits.sides(source) {
                    for (side, digit) in sides.iter().zip(['0', '1']) {
                        side.symbols().for_each(|symbol| words[symbol].push(digit));
                    }
                }
            }
        }
        words
    }
}

fn read_merges(history: &Merges, source: &Source, words: &mut [String]) {
    let merges = history.list(&source.total);
    let mut pending = vec![(merges.len() - 1, String::new())];
    while let Some((index, path)) = pending.pop() {
        let mut children = merges[index].children.clone();
        children.sort_by_key(|&child| match child {
            Node::Symbol(symbol) => (Reverse(&source.weights[symbol]), symbol),
            Node::Merge(merge) => (Reverse(&history.tree.sums[merge]), usize::MAX - merge),
        });
        for (child, digit) in children.into_iter().zip(('0'..='9').chain('a'..='z')) {
            match child {
                Node::Symbol(symbol) => words[symbol] = format!("{path}{digit}"),
                Node::Merge(merge) => pending.push((merge, format!("{path}{digit}"))),
            }
        }
    }
}
