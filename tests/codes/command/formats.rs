//! Names stay text in every format, and a drawing has limits.

use super::huff;

const HOSTILE: &str = "code '=SUM(A1)=4' '<b>&\"\\n=3' '\x1b[2J\u{9b}\u{202e}=2' 'a,\nb=1'";

#[test]
fn no_format_lets_a_control_character_through() {
    for options in ["table --steps", "table --compare", "tree", "json --steps", "csv", "dot", "svg"] {
        let text = huff(&format!("{HOSTILE} --format {options}")).text();
        assert!(!text.contains(['\x1b', '\u{9b}', '\u{202e}']), "{options}");
    }
}

#[test]
fn json_keeps_every_name() {
    let report = huff(&format!("{HOSTILE} --format json")).json();
    assert_eq!(report["symbols"][1]["symbol"], "<b>&\"\\n");
    assert_eq!(report["symbols"][2]["symbol"], "\x1b[2J\u{9b}\u{202e}");
}

#[test]
fn csv_quotes_cells_and_defuses_formulas() {
    let expected = r#"symbol,probability,length,codeword
'=SUM(A1),0.4,1,0
"<b>&""\n",0.3,2,10
\x1b[2J\u{9b}\u{202e},0.2,3,110
"a,
b",0.1,3,111
"#;
    assert_eq!(huff(&format!("{HOSTILE} --format csv")).text(), expected);
}

#[test]
fn pictures_escape_their_own_syntax() {
    assert!(huff(&format!("{HOSTILE} --format svg")).text().contains(r#">&lt;b&gt;&amp;"\n</text>"#));
    assert!(huff(&format!("{HOSTILE} --format dot")).text().contains(r#"label="<b>&amp;\"\\n\n10\n0.3""#));
}

#[test]
fn wide_characters_keep_columns_aligned() {
    assert!(huff("code 西遊記=1 abcdef=1").text().contains("西遊記  0.5               1  0\nabcdef  0.5 "));
}

#[test]
fn a_tree_too_large_to_draw_is_refused() {
    huff("code 1 1 --extension 16 --format svg").fails(1, "too large to draw");
    huff("kraft 1 60000 --format tree").fails(1, "too large to draw");
    assert_eq!(huff("kraft 1 1024 --format dot").text().matches("unused").count(), 1023);
}
