//! "Pieces", in both directions.

use crc32fast::hash as crc32;
use fastrand::Rng;

use super::bits::Reader;
use super::{Fault, MAX_BLOCK, PIECES, Result, fast, read, require, write};

/// What a block may borrow from.
pub struct Sources<'a> {
    pub base: &'a [u8],
    pub reach: u64,
    /// The bytes of the frame's earlier blocks.
    pub earlier: &'a [u8],
}

/// Whether `body` has pieces. If it is valid, it has then passed its `check`.
pub fn is_pieces(body: &[u8]) -> bool {
    body.first() == Some(&PIECES)
}

/// The `n` bytes of a block, and its rest. `history` gives the rest's history, from whether it is `primed`.
pub fn read<'a>(
    body: &[u8],
    n: usize,
    sources: &Sources,
    history: impl Fn(bool) -> &'a [u8],
) -> Result<(Vec<u8>, Vec<u8>)> {
    if !is_pieces(body) {
        return read::block(body, n, history(false)).map(|bytes| (bytes.clone(), bytes));
    }
    let mut input = Reader::new(&body[1..]);
    require(input.bytes(4)? == crc32(&body[5..]).to_le_bytes(), "the check is right")?;
    let (primed, count, numbers_size, rest_size) =
        (input.byte()?, input.size()?, input.size()?, input.size()?);
    require(
        primed <= 1 && count <= n.div_ceil(8) && numbers_size <= n,
        "the counts are within their limits",
    )?;
    let mut string = |len: usize| if len == 0 { Ok(vec![]) } else { read::sequence(&mut input, len, 1) };
    let (modes, gaps, lengths, numbers) =
        (string(count)?, string(count)?, string(count)?, string(numbers_size)?);

    let (mut numbers, mut recent, mut pieces, mut end) =
        (Reader::new(&numbers), vec![0_i64; 4], Vec::new(), 0);
    for (index, &mode) in modes.iter().enumerate() {
        let mut count = |byte: u8| Ok(usize::from(byte) + if byte == 255 { numbers.size()? } else { 0 });
        let (gap, length) = (count(gaps[index])?, 1 + count(lengths[index])?);
        let rank = usize::from(mode >> 3 & 3);
        let shift =
            if mode & 32 == 0 { recent.remove(rank) } else { recent[rank].wrapping_add(numbers.signed()?) };
        recent.insert(0, shift);
        recent.truncate(4);
        let piece = Piece {
            gap,
            length,
            shift,
            is_repeat: mode & 4 != 0,
            width: [0, 2, 4, 8][usize::from(mode & 3)],
        };
        require(
            mode < 64 && (piece.width == 0 || !piece.is_repeat && length % piece.width == 0),
            "the mode is possible",
        )?;
        end += gap + length;
        pieces.push(piece);
    }
    require(numbers.is_at_end() && end <= n, "the pieces use all the numbers, and lie within the block")?;

    let rest_len =
        n - pieces.iter().filter(|piece| piece.width == 0).map(|piece| piece.length).sum::<usize>();
    require(rest_len > 0 || rest_size == 0, "an empty rest has no sequence")?;
    let sequence = input.bytes(rest_size)?;
    let rest = if rest_len == 0 { vec![] } else { read::block(sequence, rest_len, history(primed == 1))? };
    for _ in 0..if n > MAX_BLOCK { 15 } else { 0 } {
        require(input.is_at_end() || input.byte()? == 0, "a long block is padded with zeros")?;
    }
    require(input.is_at_end(), "the pieces take exactly the coded size")?;
    Ok((assemble(&pieces, &rest, sources)?, rest))
}

#[derive(Clone, Copy, Default)]
pub struct Piece {
    pub gap: usize,
    pub length: usize,
    pub shift: i64,
    pub is_repeat: bool,
    /// 0 for a copy.
    pub width: usize,
}

/// The block that these `pieces` make of `rest`.
pub fn assemble(pieces: &[Piece], mut rest: &[u8], sources: &Sources) -> Result<Vec<u8>> {
    const OUTSIDE: Fault = Fault::Invalid("a piece lies within its source");
    let mut bytes = Vec::new();
    for piece in pieces {
        bytes.extend(rest.split_off(..piece.gap).unwrap());
        let start = bytes.len();
        for at in start..start + piece.length {
            let address = at as i128 + i128::from(piece.shift);
            let byte_of = |bytes: &[u8], index: i128| bytes.get(usize::try_from(index).ok()?).copied();
            let byte = match piece.is_repeat {
                false => byte_of(sources.base, address),
                true if !(1..=i128::from(sources.reach)).contains(&-i128::from(piece.shift)) => None,
                true if address < 0 => byte_of(sources.earlier, sources.earlier.len() as i128 + address),
                true => byte_of(&bytes, address),
            };
            bytes.push(byte.ok_or(OUTSIDE)?);
        }
        for old in bytes[start..].chunks_mut(piece.width.max(1)).filter(|_| piece.width > 0) {
            let number = |bytes: &[u8]| bytes.iter().rfold(0, |higher, &byte| higher << 8 | u64::from(byte));
            let difference = super::bits::unfolded(number(rest.split_off(..piece.width).unwrap()));
            old.copy_from_slice(&number(old).wrapping_add_signed(difference).to_le_bytes()[..piece.width]);
        }
    }
    Ok([&bytes, rest].concat())
}

/// The body of an ordinary block with these `pieces`, and this sequence for its rest.
pub fn write(pieces: &[Piece], rest: &[u8], primed: bool) -> Vec<u8> {
    let ([mut modes, mut gaps, mut lengths, mut numbers], mut recent) =
        ([const { Vec::new() }; 4], vec![0; 4]);
    for (index, piece) in pieces.iter().enumerate() {
        for (count, string) in [(piece.gap, &mut gaps), (piece.length - 1, &mut lengths)] {
            string.push(count.min(255) as u8);
            numbers.extend(count.checked_sub(255).into_iter().flat_map(write::size));
        }
        let known = recent.iter().position(|&shift| shift == piece.shift);
        let rank = known.unwrap_or(index % 4);
        if known.is_some() {
            recent.remove(rank);
        } else {
            let change = piece.shift.wrapping_sub(recent[rank]);
            numbers.extend(write::size((change << 1 ^ change >> 63) as usize));
        }
        recent.insert(0, piece.shift);
        recent.truncate(4);
        let flags = u8::from(piece.is_repeat) << 2 | u8::from(known.is_none()) << 5;
        modes.push(piece.width.max(1).ilog2() as u8 | flags | (rank as u8) << 3);
    }
    let sizes = [pieces.len(), numbers.len(), rest.len()].into_iter().flat_map(write::size);
    let strings = [modes, gaps, lengths, numbers].into_iter().filter(|string| !string.is_empty());
    let fields =
        [u8::from(primed)].into_iter().chain(sizes).chain(strings.flat_map(|string| fast::sequence(&string)));
    checked(&[&Vec::from_iter(fields), rest].concat())
}

/// The kind and the right `check`, then `fields`.
pub fn checked(fields: &[u8]) -> Vec<u8> {
    [&[PIECES], &crc32(fields).to_le_bytes()[..], fields].concat()
}

/// Valid pieces with every choice made at random, and a rest for them. Both sources need 600 bytes or more.
pub fn arbitrary(sources: &Sources, seed: u64) -> (Vec<Piece>, Vec<u8>) {
    let (mut rng, mut pieces, mut rest, mut end) = (Rng::with_seed(seed), Vec::<Piece>::new(), Vec::new(), 0);
    for _ in 0..rng.usize(1..12) {
        let (gap, length, is_repeat) = (rng.usize(..600) >> rng.u8(..10), 8 * rng.usize(8..70), rng.bool());
        let (start, width) = (end + gap, if is_repeat { 0 } else { rng.choice([0, 0, 2, 4, 8]).unwrap() });
        let shifts = match is_repeat {
            true => -((sources.earlier.len() + start) as i64)..=-1,
            false => -(start as i64)..=(sources.base.len() - length) as i64 - start as i64,
        };
        let used = rng.choice(&pieces).map(|piece| piece.shift).filter(|shift| shifts.contains(shift));
        let shift =
            used.unwrap_or_else(|| if is_repeat && rng.bool() { -rng.i64(1..9) } else { rng.i64(shifts) });
        pieces.push(Piece { gap, length, shift, is_repeat, width });
        rest.extend(
            (0..gap + if width > 0 { length } else { 0 }).map(|_| rng.u8(..) & rng.u8(..) & rng.u8(..)),
        );
        end = start + length;
    }
    (pieces, rest)
}
