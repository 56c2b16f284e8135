//! Made-up data of the kinds that each coding is for. Only exactly rounded arithmetic goes into it,
//! so it is the same on every platform.

use fastrand::Rng;

/// A bell curve with mean 0 and variance 1.
fn noise(rng: &mut Rng) -> f64 {
    (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0
}

/// A sine wave of amplitude 1 that turns by about `step` radians at a time.
fn wave(step: f64) -> impl FnMut() -> f64 {
    let (mut sine, mut cosine) = (0.0, 1.0);
    move || {
        sine += step * cosine;
        cosine -= step * sine;
        sine
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Float {
    F64,
    F32,
    F16,
    BF16,
}

/// Numbers around 0, like a model's weights.
pub fn weights(float: Float, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(1), Vec::new());
    while bytes.len() < len {
        let weight = 0.02 * noise(&mut rng);
        let single = (weight as f32).to_bits();
        match float {
            Float::F64 => bytes.extend(weight.to_le_bytes()),
            Float::F32 => bytes.extend(single.to_le_bytes()),
            Float::BF16 => bytes.extend(&single.to_le_bytes()[2..]),
            Float::F16 => {
                let magnitude = ((single & 0x7fff_ffff) >> 13).saturating_sub((127 - 15) << 10);
                bytes.extend(((single >> 31 << 15 | magnitude) as u16).to_le_bytes());
            }
        }
    }
    bytes.truncate(len);
    bytes
}

/// A swelling chord with a little hiss, in samples of `sample_size` bytes.
pub fn audio(channels: usize, sample_size: usize, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(2), Vec::new());
    let (mut notes, mut swell) = ([0.0313, 0.0395, 0.0470].map(wave), wave(0.0002));
    let full_scale = f64::from(1 << (8 * sample_size - 1));
    while bytes.len() < len {
        let chord = notes.iter_mut().map(|note| note()).sum::<f64>() * (0.12 + 0.06 * swell());
        for channel in 0..channels {
            let sample = (chord / (1.0 + 0.3 * channel as f64) + 0.0002 * noise(&mut rng)) * full_scale;
            bytes.extend(&(sample as i32).to_le_bytes()[..sample_size]);
        }
    }
    bytes.truncate(len);
    bytes
}

/// Pixels whose colours follow one drifting brightness, with grain. A fourth channel is opaque.
pub fn image(channels: usize, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(3), Vec::new());
    let (mut light, mut shade, mut tint) = (wave(0.011), wave(0.037), wave(0.005));
    while bytes.len() < len {
        let (brightness, tint) = (128.0 + 60.0 * light() + 30.0 * shade() + 2.0 * noise(&mut rng), tint());
        let [red, green, blue] =
            [20.0, 0.0, -25.0].map(|hue| (brightness + hue * tint + 0.5 * noise(&mut rng)) as u8);
        bytes.extend(&[red, green, blue, 255][..channels]);
    }
    bytes.truncate(len);
    bytes
}

/// Words from a small vocabulary, so that a letter says much about the next.
pub fn text(len: usize) -> Vec<u8> {
    let words = "the quick brown fox jumps over a lazy dog while seven wizards quietly mix their jugs of ink";
    let (words, mut rng, mut bytes) = (Vec::from_iter(words.split(' ')), Rng::with_seed(4), Vec::new());
    while bytes.len() < len {
        bytes.extend(words[rng.u32(..words.len() as u32) as usize].bytes());
        bytes.extend(if rng.u8(..9) == 0 { ".\n" } else { " " }.bytes());
    }
    bytes.truncate(len);
    bytes
}

/// Zeros, but for one random byte in `one_in`.
pub fn sparse(one_in: u32, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(5);
    (0..len).map(|_| if rng.u32(..one_in) == 0 { rng.u8(..) } else { 0 }).collect()
}

/// Four stretches with an alphabet each, like the files of an archive.
pub fn patchwork(len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(6);
    (0..len).map(|index| (4 * index / len * 64) as u8 + (rng.u8(..16) & rng.u8(..16))).collect()
}

/// Samples of every kind, each with its name.
pub fn every_kind(len: usize) -> Vec<(String, Vec<u8>)> {
    let others = [("text", text(len)), ("sparse", sparse(1000, len)), ("patchwork", patchwork(len))];
    let tables = [
        ("picture", picture(100, 3, len)),
        ("readings", readings(len)),
        ("records", records(&[4, 2, 8, 3], true, len)),
    ];
    numeric(len)
        .into_iter()
        .chain(others.into_iter().chain(tables).map(|(name, bytes)| (name.to_owned(), bytes)))
        .collect()
}

/// The samples that are arrays of numbers.
pub fn numeric(len: usize) -> Vec<(String, Vec<u8>)> {
    let floats = [Float::F64, Float::F32, Float::F16, Float::BF16]
        .map(|float| (format!("{float:?}"), weights(float, len)));
    let sounds = [(1, 2), (2, 2), (1, 3), (2, 3)]
        .map(|(channels, size)| (format!("{}-bit audio x{channels}", 8 * size), audio(channels, size, len)));
    let images = [1, 3, 4].map(|channels| (format!("image x{channels}"), image(channels, len)));
    floats.into_iter().chain(sounds).chain(images).collect()
}

/// A picture whose slopes each row hands down to the next, with a little grain. The colours follow one
/// brightness, and a fourth channel is opaque.
pub fn picture(row: usize, channels: usize, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(7), Vec::new());
    let mut slopes = Vec::from_iter((0..row).map(|_| 5.0 * noise(&mut rng)));
    while bytes.len() < len {
        let mut light = 0.0;
        for slope in &mut slopes {
            *slope = 0.995 * *slope + 0.5 * noise(&mut rng);
            light = 0.97 * light + *slope;
            let [red, green, blue] =
                [148.0, 128.0, 103.0].map(|hue| (light + hue + 0.4 * noise(&mut rng)) as u8);
            bytes.extend(&[red, green, blue, 255][..channels]);
        }
    }
    bytes.truncate(len);
    bytes
}

/// Temperatures in hundredths, as F64. Each differs from the last by at most 8 of them.
pub fn readings(len: usize) -> Vec<u8> {
    let (mut rng, mut hundredths) = (Rng::with_seed(8), 2137);
    let mut next = || {
        hundredths += rng.i32(-8..8);
        (f64::from(hundredths) / 100.0).to_le_bytes()
    };
    std::iter::repeat_with(&mut next).flatten().take(len).collect()
}

/// Records whose fields have these sizes. Each field moves by one of 16 amounts around a pace of its own.
pub fn records(sizes: &[usize], big_endian: bool, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(9), Vec::new());
    let mut fields = Vec::from_iter(sizes.iter().map(|&size| (size, rng.u64(..), rng.u64(20..100))));
    while bytes.len() < len {
        for (size, value, pace) in &mut fields {
            *value = value.wrapping_add(*pace + rng.u64(..16));
            let (little, big) = (value.to_le_bytes(), value.to_be_bytes());
            bytes.extend(if big_endian { &big[8 - *size..] } else { &little[..*size] });
        }
    }
    bytes.truncate(len);
    bytes
}

/// Machine code for x86-64, or else AArch64: a few common instructions, with calls and loads whose targets are a
/// few hundred places. Unless it `is_linked`, each target is still 0, as in an object file.
pub fn program(is_x86: bool, is_linked: bool, len: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(10), Vec::new());
    let targets = Vec::from_iter((0..300).map(|_| 16 * rng.i32(0..200_000)));
    while bytes.len() < len {
        let (target, at) = (targets[rng.u32(..300) as usize], bytes.len() as i32);
        let linked = |offset: i32| if is_linked { offset } else { 0 };
        let (small, register) = (8 * rng.u8(..16), rng.u32(..8));
        match (is_x86, rng.u8(..8)) {
            (true, 0) => bytes.extend([0xe8].into_iter().chain(linked(target - at - 5).to_le_bytes())),
            (true, 1) => {
                bytes.extend([0x48, 0x8d, 0x3d].into_iter().chain(linked(target - at - 7).to_le_bytes()))
            }
            (true, 2..5) => bytes.extend([0x48, 0x89, 0xc0 + small % 64 + register as u8]),
            (true, _) => bytes.extend([0x48, 0x8b, 0x40 + register as u8, small]),
            (false, way) => {
                let at = at + 4;
                let pages = linked(target / 4096 - at / 4096) as u32;
                if way < 3 {
                    // Each function has an argument that it is usually called with.
                    bytes.extend((0x5280_0000 | (target as u32 & 0xff0) << 1).to_le_bytes());
                }
                let instruction = match way {
                    0 | 1 => 0x9400_0000 | linked((target - at) / 4) as u32 & 0x03ff_ffff,
                    2 => 0x9000_0000 | (pages & 3) << 29 | (pages & 0x001f_fffc) << 3,
                    3..5 => 0xaa00_03e0 | u32::from(small) << 13 | register,
                    _ => 0xf940_0260 | u32::from(small) << 7 | register,
                };
                bytes.extend(instruction.to_le_bytes());
            }
        }
    }
    bytes.truncate(len);
    bytes
}

/// A random walk whose deltas are 101 amounts, all as likely: 6.66 bits each.
pub fn walk(count: usize) -> Vec<i64> {
    let mut rng = Rng::with_seed(11);
    std::iter::successors(Some(3000), |last| Some(last + rng.i64(-50..=50))).take(count).collect()
}

/// Samples that gain from a filter or a conversion, each with its name.
pub fn disguised(len: usize) -> Vec<(String, Vec<u8>)> {
    let numbers = |make: fn(i64) -> [u8; 8]| walk(len / 8).into_iter().flat_map(make).collect();
    let floats = |make: fn(f32) -> f32| {
        picture(100, 3, len / 4).into_iter().flat_map(move |byte| make(byte.into()).to_le_bytes())
    };
    let all = [
        ("x86-64", program(true, true, len)),
        ("AArch64", program(false, true, len)),
        ("seconds", numbers(|k| ((1_700_000_000 + k) * 1_000_000_000).to_le_bytes())),
        ("prices", numbers(|k| (k as f64 * 0.01).to_le_bytes())),
        ("bytes over 255", floats(|byte| byte / 255.0).collect()),
        ("normalised bytes", floats(|byte| (byte / 255.0 - 0.485) / 0.229).collect()),
    ];
    all.into_iter().map(|(name, bytes)| (name.to_owned(), bytes)).collect()
}
