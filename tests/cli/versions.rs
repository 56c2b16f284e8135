//! The recipes in `docs/versions.md`, run as they are written.

use crate::support::{BLOCK, Sandbox, edited, sample};
use crate::synthetic::{self, Float};
use crate::training::document;

/// The lines of the first block of code under `heading`.
fn recipe(heading: &str) -> Vec<&'static str> {
    let section = include_str!("../../docs/versions.md").split(&format!("\n## {heading}\n")).nth(1).unwrap();
    section.split("```").nth(1).unwrap().lines().skip(1).collect()
}

#[test]
fn nightly_backups() {
    let (sandbox, lines) = (Sandbox::new(), recipe("Nightly backups"));
    (0..10).for_each(|number| sandbox.write(format!("site/{number}"), sample(BLOCK + number)));
    sandbox.ok(lines[0]);
    sandbox.write("site/3", edited(&sample(BLOCK + 3)));
    sandbox.ok(&format!("mkdir restore; {}\n diff -r site restore/site", lines[1..].join("\n")));
    assert!(sandbox.read("monday.tar.huf").len() < sandbox.read("full.tar.huf").len() / 100);
}

#[test]
fn checkpoints() {
    let (sandbox, lines) = (Sandbox::new(), recipe("Checkpoints"));
    let old = synthetic::weights(Float::F32, 12 * BLOCK);
    let mut random = fastrand::Rng::with_seed(1);
    let tuned = old
        .as_chunks()
        .0
        .iter()
        .flat_map(|&weight| (u32::from_le_bytes(weight) ^ random.u32(..1 << 12)).to_le_bytes());
    let new: Vec<u8> = b"a longer header".iter().copied().chain(tuned).collect();
    sandbox.write("step-1000.safetensors", &old);
    sandbox.write("step-2000.safetensors", &new);
    sandbox.ok(&lines.join("\n"));
    assert!(sandbox.read("step-2000.safetensors") == new);
    assert!(sandbox.read("step-2000.safetensors.huf").len() < new.len() / 2);
}

#[test]
fn small_documents() {
    let sandbox = Sandbox::new();
    (0..100).for_each(|number| sandbox.write(format!("samples/{number}"), document(number)));
    (100..140).for_each(|number| sandbox.write(format!("events/{number}"), document(number)));
    sandbox.ok(&recipe("Small documents").join("\n"));
    for number in 100..140 {
        assert_eq!(sandbox.read(format!("events/{number}")), document(number).as_bytes());
        assert!(sandbox.read(format!("events/{number}.huf")).len() < document(number).len() / 2);
    }
}

#[test]
fn far_repeats() {
    let sandbox = Sandbox::new();
    sandbox.write("disk.img", sample(BLOCK).repeat(3));
    sandbox.ok(&(recipe("Far repeats").join("\n") + "; cmp disk.img copy.img"));
}

#[test]
fn archives_for_rsync() {
    let sandbox = Sandbox::new();
    sandbox.write("site.tar", sample(3 * BLOCK));
    if sandbox.has("rsync") {
        sandbox
            .ok(&(recipe("Archives for rsync").join("\n")
                + "; huff -dc mirror/site.tar.huf | cmp - site.tar"));
    }
}
