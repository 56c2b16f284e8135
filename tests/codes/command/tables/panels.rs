//! A long list printed in parts, side by side.

use super::{noted, pipe, same};

#[test]
fn the_parts_are_read_one_below_the_other() {
    for table in [
        "A 8.2 N 6.7\nB 1.5 O 7.5\nC 2.8 P 1.9",
        "A 8.2 C 2.8 O 7.5\nB 1.5 N 6.7 P 1.9",
        "A 8.2 B 1.5\nC 2.8 N 6.7\nO 7.5 P 1.9",
        "A 8.2 B 1.5 C 2.8 N 6.7\nO 7.5 P 1.9",
        "A 8.2 | N 6.7\nB 1.5 | O 7.5\nC 2.8 | P 1.9",
        "A 8.2\tN 6.7\nB 1.5\tO 7.5\nC 2.8\tP 1.9",
        "8.2 A 6.7 N\n1.5 B 7.5 O\n2.8 C 1.9 P",
        "A 8.2% N 6.7%\nB 1.5% O 7.5%\nC 2.8% P 1.9%",
        "Table 1.1\nLetter Frequency Letter Frequency\nA 8.2 N 6.7\nB 1.5 O 7.5\nC 2.8 P 1.9\nPage 7",
        "Letter Freq (%) Letter Freq (%)\nA 8.2 N 6.7\nB 1.5 O 7.5\nC 2.8 P 1.9",
        "letter,freq,,letter,freq\nA,8.2,,N,6.7\nB,1.5,,O,7.5\nC,2.8,,P,1.9",
        "letter,freq,letter.1,freq.1\nA,8.2,N,6.7\nB,1.5,O,7.5\nC,2.8,P,1.9",
        "A = 8.2 N = 6.7\nB = 1.5 O = 7.5\nC = 2.8 P = 1.9",
        "A 8.2 % N 6.7 %\nB 1.5 % O 7.5 %\nC 2.8 % P 1.9 %",
        "A;8,2;N;6,7\nB;1,5;O;7,5\nC;2,8;P;1,9",
        "A,8.2,B,1.5,C,2.8,N,6.7,O,7.5,P,1.9",
    ] {
        noted(table, "A=8.2 B=1.5 C=2.8 N=6.7 O=7.5 P=1.9", "side by side");
    }
}

#[test]
fn parts_of_other_shapes() {
    noted("the 9 to 4\nof 7 in 3\nand 5", "the=9 of=7 and=5 to=4 in=3", "side by side");
    noted("0 .4 2 .2\n1 .3 3 .1", "0=4 1=3 2=2 3=1", "side by side");
    noted("k,p,k,p\n5,.4,9,.2\n7,.3,11,.1", "5=4 7=3 9=2 11=1", "side by side");
    noted("a 4 c 2\nb 3 Total 9", "4 3 2", "left out");
    same("letter,n,len,letter,n,len\na,4,1,c,2,3\nb,3,2,d,1,3", "--column n", "4 3 2 1");
    pipe("code --table -", "A 8 N 6\nB 1 A 7").fails(1, "line 2: the symbol 'A' is repeated");
}

#[test]
fn other_columns_are_not_parts() {
    same("item,count,unit,price\na,4,kg,9\nb,3,g,8\nc,2,l,1", "--column count", "4 3 2");
    same("a,4,kg,9\nb,3,g,8\nc,2,l,1\nd,1,m,1\ne,1,s,1", "--column 1", "4 3 2 1 1");
    noted("size 5 bolt 3\nsize 6 bolt 4", "'size 5 bolt=3' 'size 6 bolt=4'", "taken as one symbol");
}
