//! A table that is broken or ambiguous gets a message with the line and the cause.

use super::pipe;

#[track_caller]
fn refused(table: impl AsRef<[u8]>, message: &str) {
    pipe("code --table -", table).fails(1, &format!("huff: standard input: {message}"));
}

#[test]
fn a_bad_weight_is_never_taken_for_a_header() {
    for weight in ["n/a", "NaN", "#DIV/0!", "about 5000", "many", "-1", "1e999999999"] {
        refused(format!("a,{weight}\nb,2\nc,3\n"), &format!("line 1: the weight '{weight}' of 'a'"));
        refused(format!("x\ty\na\t{weight}\nb\t2\nc\t3\n"), &format!("line 2: the weight '{weight}' of 'a'"));
        refused(format!("a,b,c\n1,{weight},3\n"), &format!("line 2: the weight '{weight}' of 'b'"));
    }
    refused("a,b,c\nn/a,2,3\n", "line 2: the weight 'n/a' of 'a'");
}

#[test]
fn missing_and_extra_cells() {
    refused("letter,count\na,\nb,2\n", "line 2: the weight of 'a' is missing");
    refused("a,\nb,2\nc,3\n", "line 1: 'a' is not a symbol and a weight");
    refused("a,1\n,2\n", "line 2: the weight '2' has no symbol");
    refused("letter,count\na,5\nb,1,234\n", "line 3: 'b 1 234' has 3 cell(s)");
    refused("a,1,234\nb,5\nc,6\n", "line 2: 'b 5' has 2 cell(s)");
    refused("letter,count\n", "line 1: no weight");
    refused("\n\n", "the table is empty");
}

#[test]
fn ambiguous_numbers() {
    refused("a;567\nb;1.234\n", "line 2: the mark in '1.234' could be");
    refused("a\t567\nb\t1,234\n", "line 2: the mark in '1,234' could be");
    refused(
        "a;0.5\nb;0,25\n",
        "line 2: the weight '0,25' of 'b': not a number in a table with decimal points",
    );
    refused("a 567\nb 1 234\n", "line 2: where does the symbol end");
    refused("a,50%\nb,30\nc,20%\n", "line 2: '30' has no percent sign");
    refused("50,7\n30,9\n20,4\n", "2 columns hold weights");
}

#[test]
fn ambiguous_rows() {
    refused("Letter counts 2020\na 1\nb 2\n", "line 1: 'Letter counts 2020' could be a title");
    refused("a=1 b=2 c=3\n", "line 1: 'a 1 b 2 c 3' may hold several symbols");
    refused("Survey 1\n\na 1\nb 2\n", "line 1: 'Survey 1' could be a title");
    refused("x 1 in 2\ny 1 in 4\nz 1 in 4\n", "line 1: where does the symbol end");
    refused("x 50 ± 2\ny 30 ± 1\n", "line 1: where does the symbol end");
    refused("a,1\nb,2\n7\n", "line 3: the weight '7' has no symbol");
    refused("a,1\nb,2\nnew york\n", "line 3: 'new york' is not a symbol and a weight");
    refused("a,1\nb,2\nTotal,100\n", "line 3: 'Total' looks like a total");
    refused("a,1\nb,2\n\na,3\n", "line 4: the symbol 'a' is repeated from line 1");
}

#[test]
fn broken_json() {
    refused("{\n\"a\": 1,\n\"a\": 2}", "line 3: the symbol 'a' is repeated from line 2");
    refused("{\"a\": 1,\n\"b\": null}", "line 2: the weight 'null' of 'b'");
    refused("{\"a\": 1,\n\"b\": 2,}", "line 2, column 8: not valid JSON");
    refused(r#"{"a": 1, "b": {"c": 2}}"#, "line 1: 'a' is a number among sets");
    refused(r#"[{"s": "a", "n": 1}, {"s": "b", "m": 1}]"#, "line 1: this record's keys differ");
    refused(r#"{"a":"#.repeat(50_000) + "1" + &"}".repeat(50_000), "the JSON is nested");
    refused("{}", "there are no symbols");
}

#[test]
fn files_that_are_no_text() {
    refused(b"a,1\n\xc3\xa9,2\n\xe9,3\n", "line 3: neither UTF-8 nor Windows-1252");
    refused(b"a,1\n\xf1\xeb\xee\xe2\xee,2\n", "line 2: neither UTF-8 nor Windows-1252");
    refused(b"a,1\nb\0,2\n", "line 2: a NUL byte");
    refused(b"PK\x03\x04", "this is a workbook");
}

#[test]
fn random_tables_never_crash() {
    const PIECES: [&str; 24] = [
        "\n", "\n", "\n", ",", ",", ";", "\t", " ", " ", "\"", "a", "é", "1", "25", "0.5", "%", "#", "-",
        "count", "letter", "total", "n/a", "      3 ", "|",
    ];
    let mut rng = fastrand::Rng::with_seed(8);
    for _ in 0..300 {
        let table: String = (0..rng.usize(1..25)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
        let run = pipe("code --table -", &table);
        assert!(run.status <= 1, "{table:?}: {}", run.stderr);
    }
}
