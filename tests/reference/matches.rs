//! "Matches", in both directions.

use fastrand::Rng;

use super::bits::Reader;
use super::{Fault, MATCHES, Result, arbitrary, fast, read, require, write};

const FIRST_OFFSETS: [usize; 3] = [1, 4, 8];
const NEW: u8 = 3;

/// The `n` bytes that follow `history`. The kind has been read.
pub(super) fn read(input: &mut Reader, n: usize, history: &[u8], depth: usize) -> Result<Vec<u8>> {
    let (count, literal_count, additions_size) = (input.size()?, input.size()?, input.size()?);
    require(
        count <= n / 2 && literal_count <= n && additions_size <= n,
        "the counts are within their limits",
    )?;
    let mut string = |len: usize| if len == 0 { Ok(vec![]) } else { read::sequence(input, len, depth + 1) };
    let tokens = string(count)?;
    let tokens_with = |field: u8| tokens.iter().filter(|&token| token & field == field).count();
    let (gaps, lengths) = (string(tokens_with(0x30))?, string(tokens_with(0x0f))?);
    let (additions, high) = (string(additions_size)?, string(tokens_with(0xc0))?);
    let middle = string(high.iter().filter(|&&byte| byte >= 128).count())?;
    let (low, literals) = (string(high.len())?, string(literal_count)?);

    let [mut gaps, mut lengths, mut additions, mut high, mut middle, mut low, mut literals] =
        [&gaps, &lengths, &additions, &high, &middle, &low, &literals].map(|string| Reader::new(string));
    let mut number = |code: u8, escape: u8, string: &mut Reader| {
        let byte = if code < escape { code } else { string.byte()? };
        let addition = if byte == 255 { additions.size()? } else { 0 };
        require(addition <= n, "an addition is at most n").map(|()| usize::from(byte) + addition)
    };
    let (mut bytes, mut recent, mut literals_left) =
        (history.to_vec(), FIRST_OFFSETS.to_vec(), literal_count);
    for token in &tokens {
        let gap = number(token >> 4 & 3, 3, &mut gaps)?;
        let length = 2 + number(token & 15, 15, &mut lengths)?;
        let offset = match token >> 6 {
            NEW => match (usize::from(high.byte()?), usize::from(low.byte()?)) {
                (h @ ..128, l) => 256 * h + l,
                (h, l) => 32_768 + 65_536 * (h - 128) + 256 * usize::from(middle.byte()?) + l,
            },
            rank => recent.remove(rank.into()),
        };
        recent.insert(0, offset);
        recent.truncate(3);

        bytes.extend(literals.bytes(gap)?);
        literals_left -= gap;
        require((1..=bytes.len()).contains(&offset), "an offset is within what the block may copy")?;
        if bytes.len() + length > history.len() + n {
            return Err(Fault::Invalid("the matches are more than n bytes"));
        }
        (0..length).for_each(|_| bytes.push(bytes[bytes.len() - offset]));
    }
    require(additions.is_at_end(), "no additions are left over")?;
    bytes.extend(literals.bytes(literals_left)?);
    require(bytes.len() == history.len() + n, "the matches and the literals are exactly n bytes")?;
    Ok(bytes.split_off(history.len()))
}

/// The strings of a sequence that is being written. The caller is to keep the rules.
#[derive(Clone, Default)]
pub struct Strings {
    pub tokens: Vec<u8>,
    pub gaps: Vec<u8>,
    pub lengths: Vec<u8>,
    pub additions: Vec<u8>,
    pub high: Vec<u8>,
    pub middle: Vec<u8>,
    pub low: Vec<u8>,
    pub literals: Vec<u8>,
}

#[derive(Clone, Copy)]
pub enum Offset {
    Recent(u8),
    New(usize),
}

impl Strings {
    /// Adds a match and the literals before it, in the shortest form.
    pub fn push(&mut self, literals: &[u8], length: usize, offset: Offset) -> &mut Self {
        self.push_as(literals, length, offset, false)
    }

    /// If `padded`, the gap and the length take a byte even where their code would do.
    fn push_as(&mut self, literals: &[u8], length: usize, offset: Offset, padded: bool) -> &mut Self {
        let mut code = |number: usize, escape: usize, string: &mut Vec<u8>| {
            if number < escape && !padded {
                return number as u8;
            }
            string.push(number.min(255) as u8);
            self.additions.extend(number.checked_sub(255).into_iter().flat_map(write::size));
            escape as u8
        };
        let codes = code(literals.len(), 3, &mut self.gaps) << 4 | code(length - 2, 15, &mut self.lengths);
        self.literals.extend(literals);
        let rank = match offset {
            Offset::Recent(rank) => rank,
            Offset::New(offset) => {
                let far = offset.checked_sub(32_768);
                self.high.push(far.map_or(offset >> 8, |far| 128 + (far >> 16)) as u8);
                self.middle.extend(far.map(|far| (far >> 8) as u8));
                self.low.push(offset as u8);
                NEW
            }
        };
        self.tokens.push(rank << 6 | codes);
        self
    }

    pub fn sequence(&self, inner: impl FnMut(&[u8]) -> Vec<u8>) -> Vec<u8> {
        let Self { tokens, gaps, lengths, additions, high, middle, low, literals } = self;
        let counts = [tokens, literals, additions].into_iter().flat_map(|string| write::size(string.len()));
        let strings = [tokens, gaps, lengths, additions, high, middle, low, literals].map(Vec::as_slice);
        let sequences = strings.into_iter().filter(|string| !string.is_empty()).flat_map(inner);
        [MATCHES].into_iter().chain(counts).chain(sequences).collect()
    }
}

/// A block of `n` bytes that follows `history`, and a sequence for it, with every choice made at random.
/// It is `matches` unless that would be too long for the block.
pub fn arbitrary(history: &[u8], n: usize, seed: u64) -> (Vec<u8>, Vec<u8>) {
    let mut rng = Rng::with_seed(seed);
    let (mut bytes, mut strings, mut recent) = (history.to_vec(), Strings::default(), FIRST_OFFSETS.to_vec());
    let (end, [gap_bits, length_bits]) = (history.len() + n, [0..10, 3..17].map(|bits| rng.u32(bits)));
    let any = |bits: u32, rng: &mut Rng| rng.usize(..1 << bits) >> rng.u32(..=bits);
    let literals = |len: usize, rng: &mut Rng| Vec::from_iter((0..len).map(|_| rng.u8(..) & rng.u8(..32)));
    loop {
        let gap = any(gap_bits, &mut rng).max(usize::from(bytes.is_empty()));
        if bytes.len() + gap + 2 > end {
            break;
        }
        let gap = literals(gap, &mut rng);
        bytes.extend(&gap);
        let length = (2 + any(length_bits, &mut rng)).min(end - bytes.len());
        let (choice, offset) = match rng.usize(..7) {
            rank @ ..3 if recent[rank] <= bytes.len() => (Offset::Recent(rank as u8), recent.remove(rank)),
            way => {
                let offset = [rng.usize(1..=40), rng.usize(1..=bytes.len()), 1 + any(24, &mut rng)][way % 3]
                    .min(bytes.len());
                (Offset::New(offset), offset)
            }
        };
        recent.insert(0, offset);
        recent.truncate(3);
        strings.push_as(&gap, length, choice, rng.u8(..8) == 0);
        (0..length).for_each(|_| bytes.push(bytes[bytes.len() - offset]));
    }
    let rest = literals(end - bytes.len(), &mut rng);
    strings.literals.extend(&rest);
    let block = [&bytes[history.len()..], &rest].concat();
    let wild = strings.sequence(|string| arbitrary::sequence(string, 2, rng.u64(..)));
    let forms = [wild, strings.sequence(fast::sequence), write::stored(&block)];
    (block, forms.into_iter().find(|form| form.len() <= n + 1).unwrap())
}
