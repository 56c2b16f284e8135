//! A code's tree in Graphviz's language.

use std::io;

use super::tree::Tree;
use crate::cli::designer::output::Out;

const PREAMBLE: &str = r##"digraph code {
  graph [ordering=out];
  node [fontname="Helvetica", fontsize=11, color="#57606a"];
  edge [fontname="Helvetica", fontsize=11, color="#57606a", arrowhead=none];"##;

pub(super) fn write(out: &mut Out, tree: &Tree) -> io::Result<()> {
    writeln!(out, "{PREAMBLE}")?;
    for (index, node) in tree.nodes.iter().enumerate() {
        let probability = node.probability_text();
        let attributes = match &node.word {
            Some(word) => {
                let lines = [escaped(&word.name), word.digits.clone(), probability];
                let label = lines.into_iter().filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\\n");
                format!(r##"label="{label}", shape=box, style="rounded,filled", fillcolor="#ddf4ff""##)
            }
            None if node.is_unused() => r#"label="unused", shape=box, style="rounded,dashed""#.into(),
            None if probability.is_empty() => r#"label="", shape=point, width=0.1"#.into(),
            None => format!(r#"label="{probability}""#),
        };
        writeln!(out, "  n{index} [{attributes}];")?;
        if index > 0 {
            let style = if node.is_unused() { ", style=dashed" } else { "" };
            writeln!(out, r#"  n{} -> n{index} [label=" {}"{style}];"#, node.parent, node.digit)?;
        }
    }
    writeln!(out, "}}")
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
