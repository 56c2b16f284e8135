//! Totals, statistics, captions and page numbers do not become symbols without a word.

use super::{clean, noted, pipe, same};

const COUNTS: &str = "x=6 y=3 z=2";
const SHARES: &str = "x=.5 y=.25 z=.25";
const WEATHER: &str = "sun=5 rain=3 snow=2";

#[test]
fn a_total_is_left_out_under_any_of_its_names() {
    for label in [
        "All",
        "all",
        "Insgesamt",
        "**Total**",
        "TOTAL:",
        "Total (n)",
        "Sum of counts",
        "Grand Total",
        "Overall",
        "All kinds",
        "Итого",
        "合计",
        "Σ",
        "∑ n",
        "**Kaikki**",
        "",
    ] {
        noted(&format!("item,count\nx,6\ny,3\nz,2\n{label},11"), COUNTS, "line 5");
        noted(&format!("sun\t5\nrain\t3\nsnow\t2\n{label}\t10\n"), WEATHER, "left out");
        noted(&format!("sun 5\nrain 3\nsnow 2\n---\n{label} 10\n"), WEATHER, "left out");
    }
}

#[test]
fn a_total_is_left_out_wherever_it_stands() {
    for table in [
        "All,11\nx,6\ny,3\nz,2",
        "item,x,y,z,All\ncount,6,3,2,11",
        "| item | n |\n|--|--|\n| x | 6 |\n| y | 3 |\n| z | 2 |\n| **Total** | **11** |",
        "x,6\ny,3\nSubtotal,9\nz,2\nSubtotal,2\nTotal,11",
        "x,6\ny,3\nTotal,9\nz,2\nTotal,2",
        "x,6\ny,3\nz,2\n11",
        "x 6\ny 3\nz 2\nN = 11",
        "6 x\n3 y\n2 z\n11 total",
        "x,6\ny,3\nz,2\nTotal: 11",
        r#"{"x": 6, "y": 3, "z": 2, "all": 11}"#,
    ] {
        noted(table, COUNTS, "left out");
    }
}

#[test]
fn a_total_may_be_rounded_or_in_percent() {
    noted("x,.33\ny,.33\nz,.33\nTotal,1", "x=1 y=1 z=1", "left out");
    for table in
        ["x,50\ny,25\nz,25\nTotal,100%", "x,50%\ny,25%\nz,25%\nSum,100", "x,.5\ny,.25\nz,.25\nKaikki,1.00"]
    {
        noted(table, SHARES, "left out");
    }
}

#[test]
fn a_sum_under_no_word_for_one_stays_with_a_note() {
    let table = "sun,5\nrain,3\nsnow,2\nfog,10";
    noted(table, "sun=5 rain=3 snow=2 fog=10", "use --drop 'fog'");
    assert_eq!(same(table, "--drop fog", WEATHER), "");
    assert_eq!(same(table, "--keep fog", "sun=5 rain=3 snow=2 fog=10"), "");
    noted("b,1\nc,1\na,2", "b=1 c=1 a=2", "use --drop 'a'");
    noted("World,9\nAsia,5\nEurope,3\nPeru,1", "World=9 Asia=5 Europe=3 Peru=1", "use --drop 'World'");
    noted("cat,1\ndog,2\ntotal,3\nzebra,4", "cat=1 dog=2 total=3 zebra=4", "use --drop 'total'");
    noted("all,5\nsome,3\nnone,2", "all=5 some=3 none=2", "use --drop 'all'");
    noted("x,6\ny,3\nz,2\nAll,20", "x=6 y=3 z=2 All=20", "use --drop 'All'");
    noted("6\n3\n2\n11", "6 3 2 11", "line 4: '11' is the sum");
}

#[test]
fn statistics_below_a_table_are_left_out() {
    for foot in [
        "Total,1\nEntropy,1.5",
        "Total,1\nH,1.5\nL,1.5",
        "Entropy,1.5",
        "Entropy,1.5 bits",
        "H,1.5",
        "H(X),1.5",
        "Average length,1.5\nEfficiency,100%",
        "Entropy,1.5\nTotal,1",
        "Entrooppia,1.5",
        "H = 1.5 bits",
    ] {
        noted(&format!("x,.5\ny,.25\nz,.25\n{foot}"), SHARES, "left out");
        noted(&format!("x .5\ny .25\nz .25\n{}", foot.replace(',', " ")), SHARES, "left out");
    }
    noted("sun,5\nrain,3\nsnow,2\ntotal,10\nkinds,3", WEATHER, "below the total");
    noted("Sun,6\nRain,4\nSnow,2\nAverage,4", "Sun=6 Rain=4 Snow=2", "left out");
    noted("sun,5\nrain,3\nsnow,2\nTotal,10\nMean,3.33\nMax,5", WEATHER, "left out");
}

#[test]
fn captions_and_page_numbers_are_left_out() {
    for separator in [" ", ",", "\t"] {
        let rows = ["x .5", "y .25", "z .25"].map(|row| row.replace(' ', separator));
        let body = rows.join("\n");
        for caption in [
            "Table 2.4",
            "TABLE 1",
            "Table 2.4: Letters in 2020",
            "Fig. 3",
            "Exercise 5.4 Weights",
            "Tabela 2",
        ] {
            noted(&format!("{caption}\n{body}"), SHARES, "line 1");
        }
        for foot in
            ["Page 7", "page 7", "Page 7 of 12", "- 7 -", "7", "p. 7", "Source: Census 2020", "(3 rows)"]
        {
            noted(&format!("{body}\n{foot}"), SHARES, "line 4");
            noted(&format!("Table 2.4\n\n{body}\n\n{foot}\n"), SHARES, "left out");
        }
        let [x, y, z] = &rows;
        let header = format!("letter{separator}weight");
        noted(
            &format!("{header}\n{x}\n{y}\nPage 7\n\x0cTable 2 (continued)\n{header}\n{z}\nPage 8"),
            SHARES,
            "repeated",
        );
    }
    noted("Table 2\nsun 5\nrain 3\nsnow 2\nPage 7", WEATHER, "left out");
    noted("Table 2.4\nSun 5\nRain 3", "Sun=5 Rain=3", "left out");
    noted("Table 2.4\nx p\nu .5\nv .5", "u=1 v=1", "left out");
    noted("Table 2.4\n0 .5\n1 .25\n2 .25", "0=2 1=1 2=1", "left out");
    noted("Table 2.4\n.5 x\n.25 y\n.25 z", SHARES, "left out");
    noted("x .5\nSivu 7\ny .25\nz .25", SHARES, "line 2");
    noted("Taulukko 2.4\nx .5\ny .25\nz .25\nSivu 7", SHARES, "left out");
}

#[test]
fn one_sign_is_only_a_doubt() {
    noted("Table 5\nChair 3\nBed 1", "Table=5 Chair=3 Bed=1", "use --drop 'Table'");
    noted("x 6\ny 3\nz 2\nSivu 7", "x=6 y=3 z=2 Sivu=7", "use --drop 'Sivu'");
    noted("Census 2020\nSun 5\nRain 3", "Census=2020 Sun=5 Rain=3", "use --drop 'Census'");
    noted("x 6\nSivu 7\ny 3\nz 2", "x=6 Sivu=7 y=3 z=2", "use --drop 'Sivu'");
    noted("x1,5\nx2,3\nx3,2\nvar,1", "x1=5 x2=3 x3=2 var=1", "use --drop 'var'");
    noted(".5\n.25\n.25\n7", ".5 .25 .25 7", "line 4: '7' stands beside");
    noted("x,.5\ny,.5\nz,.25", "x=2 y=2 z=1", "use --drop 'z'");
    noted("kind,5\nnice,3\nmean,2", "kind=5 nice=3 mean=2", "use --drop 'mean'");
}

#[test]
fn the_user_has_the_last_word() {
    assert_eq!(same("x,6\ny,3\nAll,9", "--keep All", "x=6 y=3 All=9"), "");
    assert_eq!(same("Table 2.4\nx .5\ny .5", "--keep Table", "Table=2.4 x=.5 y=.5"), "");
    assert_eq!(same("x,6\ny,3\nTotal,99", "--keep Total", "x=6 y=3 Total=99"), "");
    assert_eq!(same("x,6\ny,3\nw,n/a\nz,2\nTotal,99", "--drop Total --drop w", COUNTS), "");
    pipe("code --table - --drop fog", "x,1\ny,2").fails(1, "--drop 'fog': the table has no such symbol");
}

#[test]
fn clean_tables_get_no_note() {
    clean("x,.5\ny,.25\nz,.25", SHARES);
    clean("x,.25\ny,.25\nz,.5", "x=1 y=1 z=2");
    clean("a,8\nb,4\nc,2\nd,1\ne,1", "8 4 2 1 1");
    clean("sun,4\nrain,2\nsnow,1\nfog,1", "sun=4 rain=2 snow=1 fog=1");
    clean("a,8\nb,4\nc,3\nspace,9", "a=8 b=4 c=3 space=9");
    clean("the 90\ntable 40\npage 7\nall 6\nmean 5\nzoo 1", "the=90 table=40 page=7 all=6 mean=5 zoo=1");
    clean("chair,.5\nbed,.3\ntable,.2", "chair=5 bed=3 table=2");
    clean("Page,99.2\nFilm,0.5\nBook,0.3", "Page=99.2 Film=.5 Book=.3");
    clean("Page 1,50\nPage 2,30\nIndex,5", "'Page 1=50' 'Page 2=30' Index=5");
    clean("Alien,5\nTotal Recall,3\nJaws,4", "Alien=5 'Total Recall=3' Jaws=4");
}
