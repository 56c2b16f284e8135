//! Each rule of "Cells", broken alone, beside the nearest block that keeps it.

use super::decoding::assert_judged_alike;
use crate::reference::cells::{
    BASED, DICTIONARY, DIFFERENCES, KEYED, MAX_CELLS, MAX_EDGES, NUMBERS, Parts, TEXT,
};
use crate::reference::matches::{Offset, Strings};
use crate::reference::write::{self, constant, size, stored};
use crate::reference::{Fault, MAX_LONG_BLOCK, frame, read};
use crate::support::BLOCK;

/// The first tail of every block here is this long, which leaves room for the sequence.
const BALLAST: usize = 3000;

/// A short list of `integers`, each of them escaped.
fn integers(integers: &[i64]) -> Vec<u8> {
    let fields = integers.iter().flat_map(|integer| integer.to_le_bytes());
    if integers.is_empty() { vec![] } else { [0].into_iter().chain(constant(255)).chain(fields).collect() }
}

/// Picks with `f` frequent entries and no key.
fn picks(f: u8, symbols: &[u8]) -> Vec<u8> {
    [vec![f, 0], stored(symbols)].concat()
}

/// Ballast, and then two rows of two cells: `a,1` and `b,2`.
#[derive(Clone)]
struct Table {
    sizes: [usize; 2],
    /// The five lists of the graph.
    graph: [Vec<i64>; 5],
    turns: Vec<u8>,
    lists: [Vec<u8>; 2],
    /// The strings after the ballast. `|` ends each, and `#` is the slot.
    strings: String,
    n: usize,
}

impl Table {
    fn new() -> Self {
        Self {
            sizes: [3, 3],
            graph: [vec![1, 2, 2], vec![0, 1, 2], vec![1, 1, 1], vec![1, 2, 1], vec![]],
            turns: vec![],
            lists: [dictionary(&picks(2, &[3, 4])), numbers(&[1], &integers(&[1, 2]))],
            strings: ",|;||a|b|#|".to_owned(),
            n: BALLAST + 8,
        }
    }

    fn parts(&self) -> Parts {
        let graph = self.graph.iter().flat_map(|list| integers(list));
        let directory = [
            self.sizes.map(size).concat(),
            graph.collect(),
            self.turns.clone(),
            vec![TEXT],
            self.lists.concat(),
        ];
        let text = ["z".repeat(BALLAST), self.strings.clone()].join("|").into_bytes();
        Parts { end: b'|', slot: b'#', text, directory: directory.concat(), bulk: vec![] }
    }

    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    /// The last state gets a second edge, with the tail `.`.
    fn forked(self, visits: i64, symbols: &[u8]) -> Self {
        self.with(|table| {
            (table.graph[2][2], table.graph[3], table.graph[4]) = (2, vec![1, 2, 1, 1], vec![visits]);
            (table.turns, table.strings) = (picks(2, symbols), ",|;|.||a|b|#|".to_owned());
        })
    }

    #[track_caller]
    fn is_valid(&self) {
        assert!(assert_judged_alike("valid", self.parts().sequence(), self.n));
    }

    #[track_caller]
    fn breaks(&self, rule: &str) {
        assert_breaks(self.parts().sequence(), self.n, rule);
    }
}

#[track_caller]
fn assert_breaks(sequence: Vec<u8>, n: usize, rule: &str) {
    let fault = read::block(&sequence, n, &[]).err();
    assert!(matches!(fault, Some(Fault::Invalid(broken)) if broken.contains(rule)), "{fault:?}");
    assert_judged_alike(rule, sequence, n);
}

/// A dictionary of two entries of text.
fn dictionary(picks: &[u8]) -> Vec<u8> {
    [&[DICTIONARY, 2, TEXT], picks].concat()
}

/// Numbers with one form.
fn numbers(pattern: &[u8], integers: &[u8]) -> Vec<u8> {
    [&[NUMBERS, 1], pattern, integers].concat()
}

fn with_list(column: usize, list: Vec<u8>) -> Table {
    Table::new().with(|table| table.lists[column] = list)
}

fn with_strings(strings: &str, more: usize) -> Table {
    Table::new().with(|table| (table.strings, table.n) = (strings.to_owned(), table.n + more))
}

/// Two integers of 0, after this header.
fn with_header(header: &[u8]) -> Table {
    with_list(1, numbers(&[1], &[header, &constant(0)].concat()))
}

/// The frames of the frozen `bad-` archives, with their names.
pub fn frozen() -> [(&'static str, Vec<u8>); 3] {
    let tables = [
        ("bad-v3-cells-pick", with_list(0, dictionary(&picks(0, &[0, 1])))),
        ("bad-v3-cells-relation", with_header(&[BASED, 1])),
        ("bad-v3-cells-walk", Table::new().with(|table| table.graph[3][2] = 2)),
    ];
    tables.map(|(name, table)| (name, frame::write([(&vec![0; table.n][..], table.parts().sequence())])))
}

#[test]
fn the_table_that_the_others_start_from() {
    let text = read::block(&Table::new().parts().sequence(), BALLAST + 8, &[]).unwrap();
    assert_eq!(&text[BALLAST..], b"a,1;b,2;");
    Table::new().is_valid();
}

#[test]
fn cells_are_only_a_blocks_own_sequence() {
    let Table { n, .. } = Table::new();
    assert_breaks(
        write::split(&vec![0; n], &[], |_| Table::new().parts().sequence()),
        n,
        "own sequence may be cells",
    );
}

#[test]
fn the_pool_has_a_limit() {
    let (mut parts, n) = (Table::new().parts(), Table::new().n);
    // Bytes after the last end mark are ignored.
    parts.text.resize(n + n / 2 + 64 - parts.directory.len(), b'?');
    assert!(assert_judged_alike("the largest pool", parts.sequence(), n));
    parts.text.push(b'?');
    assert_breaks(parts.sequence(), n, "the pool is within");
    assert_breaks([&[8, 0, 1, 2, 3, 2], &constant(0)[..]].concat(), n, "the pool is within");
}

#[test]
fn segments_make_up_the_pool_and_copy_only_from_it() {
    let (parts, n) = (Table::new().parts(), Table::new().n);
    let rest = [&parts.text[BALLAST..], &parts.directory].concat();
    let with = |second: Vec<u8>, more: usize| {
        parts.around(&[size(10), constant(b'z'), second, size(rest.len() + more), stored(&rest)].concat())
    };
    let copy = |offset| {
        [size(BALLAST - 10), Strings::default().push(b"", BALLAST - 10, Offset::New(offset)).sequence(stored)]
            .concat()
    };
    assert!(assert_judged_alike("a copy", with(copy(10), 0), n));
    assert_breaks(with(copy(11), 0), n, "an offset is within");
    assert_breaks(with(copy(10), 1), n, "a segment lies in the pool");
    assert_breaks(with([size(0), constant(0), copy(10)].concat(), 0), n, "a segment lies in the pool");

    let nested =
        |levels| (0..levels).fold(constant(b'z'), |inner, _| write::split(b"", &[], |_| inner.clone()));
    assert!(assert_judged_alike("depth 8", with([size(BALLAST - 10), nested(6)].concat(), 0), n));
    assert_breaks(with([size(BALLAST - 10), nested(7)].concat(), 0), n, "a depth above 8");
}

#[test]
fn a_segment_is_no_longer_than_a_short_block() {
    let parts = Parts { text: vec![0; BLOCK + 1], ..Parts::default() };
    assert_breaks(
        parts.around(&[size(BLOCK + 1), constant(0)].concat()),
        BLOCK,
        "a segment lies in the pool",
    );
}

#[test]
fn strings_and_directory_are_used_up_exactly() {
    with_strings(",|;||a|b|#||", 0).breaks("all the strings are used");
    with_strings(",|;||a|b|#", 0).breaks("the strings run out");
    Table::new().with(|table| table.lists[1].push(0)).breaks("the directory is used up");
    Table::new().with(|table| table.lists[1].truncate(9)).breaks("the bytes run out");
    assert_breaks(
        [Table::new().parts().sequence(), vec![0]].concat(),
        Table::new().n,
        "exactly the coded size",
    );
}

#[test]
fn the_graph_is_in_range() {
    for sizes in [[8193, 3], [3, 0], [3, 4]] {
        Table::new().with(|table| table.sizes = sizes).breaks("states and columns");
    }
    let changes = [
        (0, [0, -1, Table::new().n as i64 - 2], "at most n cells"),
        (1, [3, -1, 1 << 32], "a state's column"),
        (2, [0, -1, 4], "each state has an edge"),
        (3, [3, -1, 1 << 16], "next state exists"),
    ];
    for (list, integers, rule) in changes {
        integers
            .into_iter()
            .for_each(|integer| Table::new().with(|table| table.graph[list][1] = integer).breaks(rule));
    }
    Table::new().forked(0, &[]).breaks("each fork has a visit");
    Table::new().forked(6, &[3; 6]).breaks("each fork has a visit");
}

#[test]
fn the_walk_uses_everything_and_writes_n_bytes() {
    Table::new().forked(2, &[3, 4]).is_valid();
    Table::new().forked(1, &[3]).breaks("a fork runs out");
    Table::new().forked(3, &[3, 4, 3]).breaks("every pick is used");
    Table::new().with(|table| table.graph[3][1] = 1).breaks("a column runs out");
    Table::new().with(|table| table.n += 1).breaks("exactly n bytes");
    Table::new().with(|table| table.n -= 1).breaks("exactly n bytes");
}

#[test]
fn lists_are_of_a_known_kind_with_1_to_m_entries() {
    with_list(0, vec![TEXT]).is_valid();
    with_list(0, vec![3, 2]).breaks("a list is of a kind");
    with_list(0, vec![DICTIONARY, 2, DICTIONARY, 1, TEXT]).breaks("a list is of a kind");
    for list in [[DICTIONARY, 0], [DICTIONARY, 3], [NUMBERS, 0], [NUMBERS, 3]] {
        with_list(0, list.to_vec()).breaks("1 to m entries");
    }
}

#[test]
fn values_have_at_most_1023_bytes() {
    let long = |len: usize| "x".repeat(len);
    with_strings(&format!(",|;||{}|b|#|", long(1023)), 1022).is_valid();
    with_strings(&format!(",|;||{}|b|#|", long(1024)), 1023).breaks("at most 1,023");
    let form = |integer| {
        with_strings(&format!(",|;||a|b|#{}|", long(1022)), 2044)
            .with(|table| table.lists[1] = numbers(&[1], &integers(&[1, integer])))
    };
    form(9).is_valid();
    form(10).with(|table| table.n += 1).breaks("at most 1,023");
}

#[test]
fn the_size_counts_the_values_with_a_slot() {
    let table = |count: u8| {
        let list =
            [&[NUMBERS, 2, 1], &picks(2, &[3, 4])[..], &[count], &integers(&vec![7; count.into()])].concat();
        with_strings(",|;||a|b|#|-|", 0).with(|table| table.lists[1] = list)
    };
    table(1).is_valid();
    [0, 2].into_iter().for_each(|count| table(count).breaks("each slot has an integer"));
}

#[test]
fn even_unused_entries_with_integers_count_toward_n() {
    // Both rows pick the first of two entries, and the block has 1,004 bytes. The four integers have one digit each.
    let list =
        [&[DICTIONARY, 2, NUMBERS, 2, 1], &picks(2, &[3, 4])[..], &integers(&[1, 2]), &picks(2, &[3, 3])]
            .concat();
    let sequence = |unused: usize| {
        let text = format!("||||#{}|#{}|#|", "z".repeat(500), "z".repeat(unused)).into_bytes();
        Parts { text, ..with_list(0, list.clone()).parts() }.sequence()
    };
    assert!(assert_judged_alike("n bytes", sequence(500), 1004));
    assert_breaks(sequence(501), 1004, "with integers have at most n");
}

#[test]
fn patterns_are_in_range() {
    let table = |pattern: &[u8], more: usize| {
        with_list(1, numbers(pattern, &integers(&[1, 2]))).with(|table| table.n += more)
    };
    table(&[19], 36).is_valid();
    table(&[33, b'.', 19, 0, 19], 40).is_valid();
    table(&[33, b'.', 1, 20, 0], 4).is_valid();
    for pattern in [&[0][..], &[20], &[33, b'.', 0, 0, 0], &[33, b'.', 20, 0, 20]] {
        table(pattern, 0).breaks("a width is 1 to 19");
    }
    table(&[33, b'.', 1, 1, 1], 4).breaks("a radix is not negative");
    table(&[33, b'.', 1, 0, 2], 4).breaks("kept is the width");
    table(&[33, b'.', 1, 18, 0], 4).breaks("kept is the width");
}

#[test]
fn picks_are_among_the_entries() {
    let table = |picks: Vec<u8>| with_list(0, dictionary(&picks));
    let distant = |distance| table([picks(0, &[1, 2]), integers(&[distance])].concat());
    [table(picks(0, &[1, 1])), table(picks(1, &[3, 0])), distant(0)].iter().for_each(Table::is_valid);
    table(picks(3, &[3, 4])).breaks("f is at most d");
    table([vec![2, 3], stored(&[3, 4])].concat()).breaks("the key at most 2");
    let outside = [picks(2, &[0, 3]), picks(1, &[1, 1]), picks(1, &[3, 4])].map(table);
    outside.into_iter().chain([1, -1, 1 << 32].map(distant)).for_each(|table| table.breaks("picks an entry"));
}

#[test]
fn flags_and_symbols_of_integers_are_possible() {
    with_header(&[6]).is_valid();
    with_header(&[7]).breaks("the flags are possible");
    with_header(&[KEYED, 1]).breaks("the flags are possible");
    let symbol = |symbol| {
        with_list(1, numbers(&[19], &[&[0][..], &constant(symbol), &[0; 16]].concat()))
            .with(|table| table.n += 36)
    };
    symbol(126).is_valid();
    symbol(128).breaks("k + p is at most 62");
}

#[test]
fn relations_name_a_column_that_suits() {
    let keyed = |back| with_header(&[DIFFERENCES | KEYED, back, 0]);
    keyed(1).is_valid();
    [0, 3].into_iter().for_each(|back| keyed(back).breaks("an earlier column"));
    keyed(2).breaks("a key column is");
    let one_entry = |table: &mut Table| {
        (table.lists[0], table.strings) = (vec![DICTIONARY, 1, TEXT], ",|;||a|#|".to_owned())
    };
    keyed(1).with(one_entry).breaks("a key column is");

    let based = |list: Vec<u8>, strings: &str| {
        with_header(&[BASED, 1]).with(|table| (table.lists[0], table.strings) = (list, strings.to_owned()))
    };
    based(numbers(&[1], &integers(&[1, 2])), ",|;||#|#|").is_valid();
    let one_integer = [&[NUMBERS, 2, 1], &picks(2, &[3, 4])[..], &[1], &integers(&[7])].concat();
    based(one_integer, ",|;||#|-|#|").breaks("a base column has");
    with_header(&[BASED, 1]).breaks("a base column has");

    let entries =
        [&[DICTIONARY, 2], &numbers(&[1], &[DIFFERENCES | KEYED, 1, 0, 1, 0])[..], &picks(2, &[3, 4])]
            .concat();
    with_list(1, entries).breaks("only a column's own list");
    Table::new()
        .forked(2, &[])
        .with(|table| table.turns = vec![2, 2, 1, 0, 3, 4])
        .breaks("only a column's own list");
}

/// A long block of `0`s that takes all the memory that it can. Its one state is a fork, and its one column is a
/// dictionary of numbers. Each cell has an entry and a form, and all three kinds of picks have distances.
pub fn hungry(cells: usize, edges: usize) -> Vec<u8> {
    let text = ["0|".repeat(edges), "#|".repeat(cells)].concat().into_bytes();
    let [count, degree] = [cells, edges].map(|count| integers(&[count as i64]));
    let (zeros, distant) = (vec![0], vec![1, 0, 0]);
    let graph = [vec![1, 1], count.clone(), integers(&[0]), degree, zeros.clone(), count, distant.clone()];
    let entries = [vec![NUMBERS], size(cells), vec![1], distant.clone(), zeros];
    let directory = [graph.concat(), vec![DICTIONARY], size(cells), entries.concat(), distant].concat();
    let bodies = [0, 2, 0, 2, 0, 0, 2, 0].into_iter().zip([edges].into_iter().chain([cells; 7]));
    let bulk = bodies.flat_map(|(symbol, m)| constant(symbol).repeat(m.div_ceil(BLOCK))).collect();
    Parts { end: b'|', slot: b'#', text, directory, bulk }.sequence()
}

#[test]
fn cells_and_edges_have_limits() {
    assert_breaks(hungry(MAX_CELLS + 1, 512), MAX_LONG_BLOCK, "at most n cells");
    assert_breaks(hungry(3 * MAX_EDGES, MAX_EDGES + 1), 6 * MAX_EDGES, "each state has an edge");
    assert!(assert_judged_alike("the most edges", hungry(3 * MAX_EDGES, MAX_EDGES), 6 * MAX_EDGES));
}
