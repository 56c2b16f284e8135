//! Tables as people save them give the clean table's result.

use super::{pipe, same};

const CLEAN: &str = "é=1234.5 b=500 c=265.5";

#[test]
fn separators_headers_and_column_orders() {
    for table in [
        "é,1234.5\nb,500\nc,265.5",
        "symbol,weight\r\né,1234.5\r\n\r\nb,500\r\n,\r\nc,265.5\r\n",
        "count\tletter\t\r1234.5\té\t\r500\tb\t\r265.5\tc\t\r",
        "Zeichen;Anzahl\né;1.234,5\nb;500\nc;265,5\n",
        "sep=;\né;1 234,5\nb;500\nc;265,5\n",
        "\"name\", \"count\"\n\"é\", \"1,234.5\"\n\"b\", \"500\"\n\"c\", \"265.5\"\n",
        "é   1,234.5\nb     500\nc     265.5\n",
        "1234.5 é\n500 b\n265.5 c\n",
        "é: 1'234.5\nb: 5e2\nc: 531/2\n",
        "é = 61.725%\nb = 25 %\nc = 13.275%\n",
        "é 61.725 %\nb 25 %\nc 13.275 %\n",
        "Letter counts, in a sample\n\n# made by hand\nletter,count,remark\n,(n)\né,1234.5,big\nb,500\nc,265.5\n",
        "English letter counts\nletter count\né 1234.5\nb 500\nc 265.5\n",
        "```\n| letter | count |\n|---|--:|\n| é | 1234.5 |\n| b | 500 |\n| c | 265.5 |\n```\n",
        "letter,é,b,c\ncount,1234.5,500,265.5\n",
        "é,b,c\n1234.5,500,265.5\n",
        r#"{"\u00e9": 1.2345e3, "b": "500", "c": 265.5}"#,
        r#"{"title": "letters", "counts": {"é": 1234.5, "b": 500, "c": 265.5}}"#,
        r#"[["é", 1234.5], ["b", 500], ["c", 265.5]]"#,
        r#"[{"char": "é", "n": 1234.5}, {"n": 500, "char": "b"}, {"char": "c", "n": 265.5}]"#,
    ] {
        assert_eq!(same(table, "", CLEAN), "", "{table}");
    }
}

#[test]
fn every_guess_is_noted() {
    for (table, note) in [
        ("é,1234.5\nb,500\nc,265.5\nTotal,2000\n", "line 4: 'Total' is the sum"),
        ("Ding,Menge\né,1234.5\nb,500\nc,265.5\n", "start below line 1"),
        ("Survey 2020\nletter count\né 1234.5\nb 500\nc 265.5\n", "start below line 2"),
        ("Survey 2020\né, 1234.5\nb, 500\nc, 265.5\n", "start below line 1"),
        ("letter,2020\né,1234.5\nb,500\nc,265.5\n", "start below line 1"),
        ("é 1234,5\nb 500,0\nc 265,5\n", "part of the numbers"),
        ("é,acute,1234.5\nb,plain,500\nc,plain,265.5\n", "symbols are taken from"),
    ] {
        assert!(same(table, "", CLEAN).contains(note), "{table}");
    }
}

#[test]
fn encodings() {
    let text = "é\t1234.5\r\nb\t500\r\nc\t265.5\r\n";
    for marked in [text.to_owned(), format!("\u{feff}{text}")] {
        same(&marked, "", CLEAN);
        same(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), "", CLEAN);
        same(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), "", CLEAN);
    }
    assert!(same(b"\xe9,1\n\x80,2\n", "", "é=1 €=2").contains("Windows-1252"));
}

#[test]
fn a_column_is_picked_by_name_or_number() {
    for table in [
        "letter,old,new\né,1,1234.5\nb,1,500\nc,1,265.5\n",
        "edition,é,b,c\nold,1,1,1\nnew,1234.5,500,265.5\n",
        r#"{"old": {"x": 1}, "new": {"é": 1234.5, "b": 500, "c": 265.5}}"#,
    ] {
        same(table, "--column NEW", CLEAN);
        assert!(same(table, "--column 2", CLEAN).contains("--column 2 is 'new'"));
        pipe("code --table -", table).fails(1, "1 'old', 2 'new'");
        pipe("code --table - --column 3", table).fails(1, "1 'old', 2 'new'");
    }
    same("region,2019,2020\nnorth,1,5\nsouth,2,6\neast,3,7\n", "--column 2020", "north=5 south=6 east=7");
}

#[test]
fn punctuation_is_a_symbol_like_any_other() {
    let symbols = "'\"=6' '#=5' ',=4' ';=3' '{=2'";
    same("\" 6\n# 5\n, 4\n; 3\n{ 2\n", "", symbols);
    same("\"\t6\n#\t5\n,\t4\n;\t3\n{\t2\n", "", symbols);
    same("\"\"\"\",6\n#,5\n\",\",4\n;,3\n{,2\n", "", symbols);
    same("{ 2\n} 1\n", "", "{=2 }=1");
    same(" ,3\na,1\n", "", "' =3' a=1");
    same("3\t \n1\ta\n", "", "' =3' a=1");
    same("12:30 500\n13:45 200\n", "", "12:30=500 13:45=200");
}

#[test]
fn symbols_with_spaces() {
    same("rome 3\nnew york 5\nsan luis obispo 1\n", "", "rome=3 'new york=5' 'san luis obispo=1'");
    same("name count\nnew york 5\nlos angeles 1\n", "", "'new york=5' 'los angeles=1'");
    same("\"route 66\" 5\nrome 1\n", "", "'route 66=5' rome=1");
}

#[test]
fn the_output_of_uniq() {
    same("      5  \n     12 a, b 7\n      1 \"\n", "", "' =5' 'a, b 7=12' '\"=1'");
    same("      4 \r\n      2 !\n      1 !\r\n", "", "'\r=4' !=2 '!\r=1'");
    same("   5 the\n  12 of\n", "", "the=5 of=12");
    assert!(same("     12 200\n      3 404\n", "", "200=12 404=3").contains("uniq -c"));
}

#[test]
fn symbols_that_are_numbers() {
    same("value,probability\n10,0.75\n20,0.25\n", "", "10=3 20=1");
    same("0 50\n1 30\n2 20\n", "", "0=5 1=3 2=2");
    same("7,50\n3,30\nx,20\n", "", "7=5 3=3 x=2");
    same("symbol,1,2,3\np,0.5,0.3,0.2\n", "", "1=5 2=3 3=2");
    same("50,7\n30,9\n20,4\n", "--column 1", "7=5 9=3 4=2");
}

#[test]
fn weights_alone() {
    for table in
        ["0.5\n0.3\n0.2\n", "weight\n5\n3\n2\n", "5 3 2", "0.5,0.3,0.2\n", "0,5;0,3;0,2", "[5, 3, 2]"]
    {
        same(table, "", "5 3 2");
    }
}

#[test]
fn a_mark_that_fits_both_ways() {
    same("a,\"1,234\"\nb,567\n", "", "1234 567");
    same("a 1.125\nb 2\n", "", "1.125 2");
    same("a;1,234\nb;567\n", "--decimal comma", "1.234 567");
    same("a;1,234\nb;567\n", "--decimal point", "1234 567");
    same("a;1.234.567\nb;567\n", "", "1234567 567");
}

#[test]
fn total_is_also_a_word() {
    same("the 90\nof 50\ntotal 3\n", "", "the=90 of=50 total=3");
}
