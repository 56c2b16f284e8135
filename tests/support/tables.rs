//! Made-up tables, logs and JSON, which are the same on every platform.

use fastrand::Rng;

const CITIES: [&str; 8] = ["Oslo", "Lima", "New York", "Kyoto", "Accra", "Perth", "São Paulo", "Quito"];

/// Whole lines, until there are `len` bytes or more. `line` gets the number of each.
pub fn lines(len: usize, mut line: impl FnMut(u32, &mut Rng) -> String) -> Vec<u8> {
    let (mut rng, mut text) = (Rng::with_seed(10), String::new());
    for row in 0.. {
        if text.len() >= len {
            break;
        }
        text += &line(row, &mut rng);
        text.push('\n');
    }
    text.into_bytes()
}

/// A moment this many seconds into a year whose months have 28 days.
pub fn timestamp(seconds: u32) -> String {
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    let date = format!("{}-{:02}-{:02}", 2020 + days / 336, 1 + days / 28 % 12, 1 + days % 28);
    format!("{date}T{:02}:{:02}:{:02}", hours % 24, minutes % 60, seconds % 60)
}

fn city(rng: &mut Rng) -> &'static str {
    CITIES[rng.u32(..8) as usize]
}

/// Sales, with each row's fields put together by `join`.
pub fn sales(len: usize, mut join: impl FnMut([String; 6]) -> String) -> Vec<u8> {
    lines(len, |row, rng| {
        join([
            (10_000 + row).to_string(),
            timestamp(40 * row + rng.u32(..32)),
            city(rng).to_owned(),
            format!("{}.{:02}", rng.u32(..500), rng.u32(..100)),
            rng.i32(-20..100).to_string(),
            (if rng.u8(..10) == 0 { "returned" } else { "sold" }).to_owned(),
        ])
    })
}

pub fn csv(len: usize) -> Vec<u8> {
    sales(len, |fields| fields.join(","))
}

pub fn log(len: usize) -> Vec<u8> {
    lines(len, |row, rng| {
        let event = match rng.u8(..8) {
            0 => format!("WARN pool: {} of 64 connections are busy", rng.u32(48..64)),
            1 | 2 => {
                format!("INFO auth: session {} opened from 10.0.{}.{}", 7000 + row, rng.u8(..4), rng.u8(..))
            }
            _ => format!("INFO http: GET /shops/{} took {} ms", city(rng), rng.u32(..900)),
        };
        format!("{}.{:03} [{}] {event}", timestamp(row), rng.u32(..1000), 4100 + rng.u32(..4))
    })
}

pub fn json(len: usize) -> Vec<u8> {
    lines(len, |row, rng| {
        let note = if rng.u8(..6) == 0 { r#","note":"said \"no\", twice""# } else { "" };
        let (time, city, level) = (timestamp(3 * row + rng.u32(..3)), city(rng), rng.i32(-500..500));
        let level = f64::from(level) / 100.0;
        format!(r#"{{"id":{row},"at":"{time}","city":"{city}","level":{level},"on":{}{note}}}"#, rng.bool())
    })
}

pub fn every_kind(len: usize) -> [(&'static str, Vec<u8>); 3] {
    [("table", csv(len)), ("log", log(len)), ("JSON", json(len))]
}
