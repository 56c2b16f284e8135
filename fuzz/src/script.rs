//! Archives from a fuzzer's bytes. Mutation cannot keep a chain of checks sound, so the bytes are mostly
//! read as a script that builds frames and then damages them.

use std::ops::Range;

use huff::{Error, Options};

use crate::reference::MAX_BLOCK;
use crate::reference::frame::{COPIES, JOINED, LAST, Writer};
use crate::reference::write::{constant, stored};

/// Enough for an index to be used, which takes a megabyte.
pub const LIMIT: u64 = 32 * MAX_BLOCK as u64;

pub fn options() -> Options {
    Options::new().threads(1).limit(LIMIT)
}

pub struct Case {
    pub archive: Vec<u8>,
    /// What the archive holds, if it is valid.
    pub data: Option<Vec<u8>>,
    /// Whether it is valid and no index in it can be wrong.
    pub is_sound: bool,
    /// If its only fault is one bit, flipped within a frame: what it held, and where its spans start.
    pub before_flip: Option<(Vec<u8>, Vec<usize>)>,
    pub ranges: [Range<u64>; 4],
}

impl Case {
    pub fn new(input: &[u8]) -> Option<Self> {
        let mut script = Script(input);
        // An archive's own last bytes choose its ranges.
        let mut choices = Script(&input[input.len().saturating_sub(20)..]);
        let is_raw = input.starts_with(b"\x89HUF");
        let (damage, mut built) = (script.byte(), Built::default());
        let mut archive = if is_raw { input.to_vec() } else { built.run(&mut script) };
        let is_valid = |archive: &[u8]| match huff::decompress_with_limit(archive, LIMIT as usize) {
            Err(Error::TooLarge { .. }) => None,
            verdict => Some(verdict.ok()),
        };
        let mut before_flip = None;
        if !is_raw && damage >= 128 {
            let (mut rng, original) = (
                fastrand::Rng::with_seed(choices.0.iter().map(|&b| u64::from(b)).sum()),
                is_valid(&archive)?,
            );
            let at = rng.usize(..archive.len());
            let end = archive.len().min(at + rng.usize(1..100));
            match damage % 8 {
                0 => archive.truncate(at),
                1 => drop(archive.drain(at..end)),
                2 => archive[at..end].fill(0),
                3 => archive = [&archive[..end], &archive[rng.usize(..=at)..]].concat(),
                _ => {
                    archive[at] ^= 1 << rng.u8(..8);
                    let in_frame = built.frames.iter().any(|frame| frame.contains(&at));
                    before_flip = original.filter(|_| in_frame).map(|data| (data, built.span_starts));
                }
            }
        }
        let data = is_valid(&archive)?;
        let size = data.as_ref().map_or(built.size, Vec::len) as u64;
        let ranges = [(); 4].map(|()| {
            let start = size * u64::from(choices.byte()) / 250 + u64::from(choices.byte());
            start..start + (u64::from(choices.byte()) << (choices.byte() % 16))
        });
        let is_sound = data.is_some() && !is_raw && damage < 128 && !built.lies;
        Some(Self { archive, data, is_sound, before_flip, ranges })
    }

    /// Checks what a reader made of `range`. A wrong index may fail it, but never mislead it.
    pub fn check(&self, range: &Range<u64>, verdict: huff::Result<Vec<u8>>) {
        let known = self.data.as_ref().or(self.before_flip.as_ref().map(|(data, _)| data));
        match (verdict, known) {
            (Ok(bytes), Some(data)) => {
                let clip = |position: u64| data.len().min(position as usize);
                assert!(bytes == data[clip(range.start)..clip(range.end)], "{range:?}");
            }
            (Ok(_), None) => {}
            (Err(error), _) => assert!(!self.is_sound, "{range:?}: {error}"),
        }
    }
}

struct Script<'a>(&'a [u8]);

impl Script<'_> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }
}

#[derive(Default)]
struct Built {
    size: usize,
    frames: Vec<Range<usize>>,
    span_starts: Vec<usize>,
    /// Whether an index has a wrong entry.
    lies: bool,
}

impl Built {
    fn run(&mut self, script: &mut Script) -> Vec<u8> {
        let mut archive = Vec::new();
        loop {
            let frame = self.frame(script, &archive);
            self.frames.push(archive.len()..archive.len() + frame.len());
            archive.extend(frame);
            archive.resize(archive.len() + usize::from(script.byte().saturating_sub(192)).pow(2), 0);
            if script.0.is_empty() || archive.len() > MAX_BLOCK / 2 {
                return archive;
            }
        }
    }

    fn frame(&mut self, script: &mut Script, earlier: &[u8]) -> Vec<u8> {
        let version = [3, 3, 3, 3, 3, 3, 2, 1][usize::from(script.byte() >> 5)];
        let (mut writer, start) = (Writer::new(version), self.size);
        let (mut entries, mut in_span) = (Vec::new(), false);
        while let [step @ 32..=255, value] = [script.byte(), script.byte()]
            && writer.file.len() < MAX_BLOCK
        {
            if version > 1 && step % 16 == 0 {
                writer.record(&[value; 3], 0);
                in_span = false;
                continue;
            }
            let flags = match step >> 6 {
                // Flags that may break the rules.
                _ if step == 255 => value % 16,
                2 if in_span && version > 1 => JOINED,
                3 if in_span && version > 1 => JOINED | COPIES,
                _ => 0,
            };
            if flags == 0 {
                self.span_starts.push(self.size);
                entries.extend(
                    (self.size > start).then_some((writer.file.len() as u64, (self.size - start) as u64)),
                );
            }
            let bytes = match step % 16 {
                // An archive inside an archive.
                1 if !earlier.is_empty() => earlier.to_vec(),
                1..8 => vec![value | 1; 1 + usize::from(value)],
                15 if version == 3 => vec![value | 1; MAX_BLOCK + 1 + 3000 * usize::from(value)],
                _ => vec![value | 1; MAX_BLOCK],
            };
            writer.block(
                &bytes,
                &if bytes.len() >= MAX_BLOCK { constant(bytes[0]) } else { stored(&bytes) },
                flags,
            );
            (self.size, in_span) = (self.size + bytes.len(), true);
        }
        let [ending, which, other] = [(); 3].map(|()| usize::from(script.byte()));
        if version == 1 || ending < 64 {
            return writer.block(b"", b"", LAST).take();
        }
        if ending >= 192
            && let count @ 1.. = entries.len()
        {
            let (other, entry) = (entries[other % count], &mut entries[which % count]);
            match ending % 4 {
                0 => entry.0 = other.0,
                1 => entry.1 = other.1,
                2 => entry.0 ^= 1 << (which % 64),
                _ => entry.1 ^= 1 << (which % 64),
            }
            self.lies = true;
        }
        writer.index(&entries).take()
    }
}
