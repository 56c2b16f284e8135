//! Whatever a cutter makes of a text, the cells decode to that text.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[low, high, rows], text @ [_, ..])) = input.split_first_chunk() else { return };
    // Mutation seldom makes enough rows for a column, so the last line is repeated, with a digit that counts.
    let line = text.rsplit(|&byte| byte == b'\n').next().filter(|line| line.len() < 100).unwrap_or_default();
    let row = |row: u8| {
        line.iter().map(move |&byte| if byte == b'#' { b'0' + row % 10 } else { byte }).chain([b'\n'])
    };
    let text = Vec::from_iter((0..rows / 4).flat_map(row).chain(text.iter().copied()));
    huff::fuzzing::cut_round_trip(&text, u16::from_le_bytes([low, high]));
});
