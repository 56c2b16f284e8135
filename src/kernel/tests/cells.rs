//! The scan for delimiters, and the walk that puts cells together.

use std::ops::Range;

use fastrand::Rng;

use super::{Guarded, for_each_case, noise};
use crate::kernel::{Graph, Piece, STRETCH, State};

#[test]
fn any_of_and_within_flag_each_byte() {
    for_each_case(|kernel, _, rng| {
        let bytes = noise(STRETCH, rng);
        let stretch = bytes.first_chunk().unwrap();
        let flags = |holds: &dyn Fn(u8) -> bool| {
            bytes.iter().rfold(0, |flags, &byte| flags << 1 | u32::from(holds(byte)))
        };
        let wanted = [bytes[0], bytes[STRETCH - 1], rng.u8(..)];
        assert_eq!(
            kernel.specialised(|kernel| kernel.any_of(stretch, wanted)),
            flags(&|byte| wanted.contains(&byte))
        );
        let (a, b) = (bytes[3], bytes[4]);
        for (low, high) in [(a.min(b), a.max(b)), (a, a), (0, a), (a, 255), (0, 255)] {
            let found = kernel.specialised(|kernel| kernel.within(stretch, low, high));
            assert_eq!(found, flags(&|byte| (low..=high).contains(&byte)));
        }
    });
}

#[test]
fn append_places_finds_few_bytes_or_all() {
    for_each_case(|kernel, len, rng| {
        for values in [2, 3, 9, 255] {
            let bytes = Guarded::new(&Vec::from_iter((0..len).map(|_| rng.u8(..values))));
            let mut places = vec![7];
            kernel.append_places(&bytes, [0, 1], &mut places);
            let expected = (0..len as u32).filter(|&place| bytes[place as usize] < 2);
            assert_eq!(places, Vec::from_iter([7].into_iter().chain(expected)));
        }
    });
}

/// How many bytes of the arena values and tails may start in.
const TEXT: usize = 100;

/// A walk of `cells` through a state with one edge and then a fork, which goes to either. Gives its stretches too.
fn walk(cells: usize, rng: &mut Rng) -> (Graph, Vec<Piece>, Vec<Range<usize>>) {
    let stretch = |rng: &mut Rng| {
        let (start, len) = ([TEXT - 1, rng.usize(..TEXT)], [Piece::MAX_LEN, rng.usize(..70)]);
        let start = start[rng.usize(..2)];
        start..start + len[usize::from(rng.u8(..40) > 0)]
    };
    let states = [State { column: 0, is_fork: false, edge: 0 }, State { column: 1, is_fork: true, edge: 0 }];
    let edges = [1, 0, 1].map(|target| (stretch(rng), states[target])).to_vec();
    let (mut columns, mut turns, mut stretches, mut state) = ([vec![], vec![]], vec![], vec![], states[0]);
    for _ in 0..cells {
        let (value, edge) = (stretch(rng), if state.is_fork { rng.u32(1..3) } else { 0 });
        columns[usize::from(state.column)].push(Piece::new(value.start, value.len()));
        turns.extend(state.is_fork.then_some(edge));
        stretches.extend([value, edges[edge as usize].0.clone()]);
        state = edges[edge as usize].1;
    }
    let cursors = vec![0, columns[0].len() as u32];
    (Graph { first: states[0], edges, cursors, turns, fork_cursors: vec![0] }, columns.concat(), stretches)
}

#[test]
fn a_walk_fills_exactly_its_output_or_says_that_it_did_not() {
    for_each_case(|kernel, cells, rng| {
        let arena = noise(TEXT + Piece::MAX_LEN + STRETCH, rng);
        let (_, values, stretches) = walk(cells, &mut rng.clone());
        let expected = Vec::from_iter(stretches.into_iter().flat_map(|stretch| &arena[stretch]).copied());
        let graph = || walk(cells, &mut rng.clone()).0;
        for len in [expected.len(), expected.len() + 1, expected.len().saturating_sub(1), expected.len() / 2]
        {
            let mut out = noise(len, &mut rng.clone());
            assert_eq!(kernel.walk(&mut graph(), &values, &arena, &mut out), len == expected.len());
            assert!(len != expected.len() || *out == *expected);
        }
        let faults: [fn(&mut Graph); 6] = [
            |graph| graph.turns[0] = 3,
            |graph| graph.turns.push(1),
            |graph| graph.turns.clear(),
            |graph| graph.cursors[1] += 1,
            |graph| graph.edges[0].1.column = 2,
            |graph| graph.edges[0].0 = TEXT..TEXT + Piece::MAX_LEN + 1,
        ];
        for fault in faults.into_iter().filter(|_| cells >= 2) {
            let mut graph = graph();
            fault(&mut graph);
            assert!(!kernel.walk(&mut graph, &values, &arena, &mut Guarded::new(&expected)));
        }
    });
}
