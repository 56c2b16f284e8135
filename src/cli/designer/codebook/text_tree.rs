//! A code's tree in the terminal.

use std::io;

use super::tree::Tree;
use crate::cli::designer::output::{Out, columns};

pub(super) fn write(out: &mut Out, tree: &Tree) -> io::Result<()> {
    // What each ancestor adds to the left of the lines below it.
    let mut rails: Vec<&str> = Vec::new();
    let rows = tree.nodes.iter().enumerate().map(|(index, node)| {
        let mut branch = String::from("●");
        if index > 0 {
            let is_last = tree.nodes[node.parent].children.last() == Some(&index);
            rails.truncate(node.depth - 1);
            branch = format!("{}{}─{}", rails.concat(), if is_last { '└' } else { '├' }, node.digit);
            rails.push(if is_last { "  " } else { "│ " });
        }
        let mut row = vec![branch];
        if tree.nodes[0].probability.is_some() {
            row.push(node.probability_text());
        }
        match &node.word {
            Some(word) => row.extend([word.name.clone(), word.digits.clone()]),
            None if node.is_unused() => row.extend(columns::row(["", "(unused)"])),
            None => {}
        }
        row
    });
    columns::write(out, &[], rows)?;
    writeln!(out)
}
