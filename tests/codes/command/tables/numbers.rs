//! Weights as books set them, and symbols that are numbers.

use super::{clean, huff, noted, pipe, same};

#[test]
fn typeset_weights() {
    for [half, quarter] in [
        ["1 / 2", "1 / 4"],
        ["1/ 2", "1 /4"],
        ["0.5", "1 / 4"],
        ["½", "¼"],
        ["1⁄2", "1 ∕ 4"],
        ["¹⁄₂", "¹⁄₄"],
        ["2^-1", "2^{-2}"],
        ["2⁻¹", "1/2²"],
        ["5 × 10^-1", "2.5×10⁻¹"],
        ["5 x 10^-1", "25*10^-2"],
        ["$1/2$", r"$\frac{1}{4}$"],
        ["**0.5**", "０．２５"],
    ] {
        for separator in [" ", ",", "\t", " = "] {
            let table = format!("x@{half}\ny@{quarter}\nz@{quarter}").replace('@', separator);
            clean(&table, "x=2 y=1 z=1");
            clean(&format!("symbol{separator}weight\n{table}"), "x=2 y=1 z=1");
        }
        clean(&format!("x y z\n{half} {quarter} {quarter}"), "x=2 y=1 z=1");
        clean(&format!("{half}\n{quarter}\n{quarter}"), "2 1 1");
    }
    noted("x 1:2\ny 1:4", "'x 1=2' 'y 1=4'", "if 1:2 is a ratio");
    clean("x,1½\ny,2 1/4\nz,⅛", "x=12 y=18 z=1");
    assert_eq!(huff("code ½ ¼ 2^-2").text(), huff("code .5 .25 .25").text());
}

#[test]
fn fractions_and_slashes_can_be_symbols() {
    same("½,5\n¼,3\n¾,1", "", "½=5 ¼=3 ¾=1");
    same("a 5\n½ 3\n² 1", "", "a=5 ½=3 ²=1");
    same("46 . 5\n47 / 3\n48 a 1\n49 b 1\n50 c 2", "--column 2", ".=5 /=3 a=1 b=1 c=2");
}

#[test]
fn values_across_the_top() {
    for table in [
        "x,0,1\np,0.9,0.1",
        "X 0 1\nP(X) 9/10 1/10",
        "k,0,1\ncount,90,10",
        "Wert;0;1\nAnteil;0,9;0,1",
        "| x | 0 | 1 |\n|-|-|-|\n| Pr[X = x] | 90% | 10% |",
        "0,1\n0.9,0.1",
    ] {
        noted(table, "0=9 1=1", "--symbols");
    }
    noted("x,-1,0,1.5\np,¼,½,¼", "-- -1=1 0=2 1.5=1", "is taken as the symbols");
    noted("x,00,01,Total\np,.9,.1,1", "00=9 01=1", "left out");
    same("x,0,1\np,.9,.1\nq,.25,.75", "--column q", "0=1 1=3");
    same("e,5,3\nf,2,7", "--column 2", "e=3 f=7");
}

#[test]
fn values_down_the_side() {
    noted("-1,0.25\n0,0.5\n1,0.25", "-- -1=1 0=2 1=1", "--symbols picks another");
    noted("25 −3\n50 0\n20 3", "−3=25 0=50 3=20", "from column 2");
    noted("0,0.9\n1,0.1", "0=9 1=1", "from column 1");
    noted("10 ½\n20 ⅓\n50 ⅙", "10=3 20=2 50=1", "from column 1");
    noted("2019 7\n2020 9\n2021 4", "2019=7 2020=9 2021=4", "from column 1");
    same("10 .5\n20 .3\n50 .2", "--column 2", "10=5 20=3 50=2");
    same("1 50\n2 30\n3 20", "--symbols 2", "50=1 30=2 20=3");
    same("id,kind,n\nu,sun,5\nv,fog,3", "--symbols kind", "sun=5 fog=3");
    pipe("code --table - --symbols 2", "a,1\nb,2").fails(1, "the only column that holds weights");
    pipe("code --table - --symbols 3", "a,1\nb,2").fails(1, "not one of the columns");
}

#[test]
fn a_comma_between_digits() {
    same("12,7\n9,1\n8,2", "--decimal comma", "12.7 9.1 8.2");
    same("Anteil\n0,5\n0,25\n0,25", "--decimal comma", "2 1 1");
    same("1.012,5\n7\n8,25", "--decimal comma", "1012.5 7 8.25");
    same("a,\"1,5\"\nb,2", "--decimal comma", "1.5 2");
    pipe("code --table -", "12,7\n9,1\n8,2").fails(1, "use --decimal comma");
    noted("1,5\n2,3\n3,1", "1=5 2=3 3=1", "use --decimal comma");
}
