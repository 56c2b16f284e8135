//! A long flag that could be cut short in release 0.2.0 still can be, whatever flags have been added.

use crate::support::Sandbox;

// That release's flags, which must never be edited. `|` joins the spellings of one.
const INPUTS: &str = "force recursive suffix threads|processes single-thread no-mmap quiet|silent verbose progress \
    memory|memlimit|memlimit-compress|memlimit-decompress|memlimit-mt-decompress no-progress filelist files files0 help";
const OUTPUTS: &str = "stdout|to-stdout output output-dir-flat output-dir-mirror keep rm synchronous no-sparse sparse \
    pass-through no-pass-through exclude-compressed";
const ENCODING: &str = "huffman best|max fast extreme window|block-size long independent";
const SALVAGE: &str = "recover range";
const MODES: &str = "compress decompress|uncompress test list format license version";
/// These were only tried where none of the others matched.
const HARMLESS: &str = "no-name no-time ascii no-warn no-adjust no-check ultra asyncio no-asyncio no-dictID \
    content-size no-content-size compress-literals no-mmap-dict check long-help auto-threads size-hint";

/// The flag that `--typed` stood for among `flags`, if only one.
fn meaning<'a>(typed: &str, flags: &[&'a str]) -> Option<&'a str> {
    let exact = flags.iter().find(|flag| flag.split('|').any(|spelling| spelling == typed));
    let mut longer = flags.iter().filter(|flag| flag.split('|').any(|spelling| spelling.starts_with(typed)));
    exact.or_else(|| longer.next().filter(|_| longer.next().is_none())).copied()
}

fn check(command: &str, groups: &[&str]) {
    let own: Vec<_> = groups.iter().flat_map(|group| group.split(' ')).collect();
    let all: Vec<_> = own.iter().copied().chain(HARMLESS.split(' ')).collect();
    let sandbox = Sandbox::new();
    // No flag takes an empty value, and the complaint names the flag in full.
    let complaint =
        |typed: &str| String::from_utf8(sandbox.run(&format!("exec {command} --{typed}=")).stderr).unwrap();
    for flag in &all {
        let expected = complaint(flag.split('|').next().unwrap());
        assert!(
            expected.contains("--") && !expected.contains("unexpected argument"),
            "{command} --{flag}: {expected}"
        );
        let mut prefixes: Vec<_> =
            flag.split('|').flat_map(|spelling| (1..=spelling.len()).map(|len| &spelling[..len])).collect();
        prefixes.sort();
        prefixes.dedup();
        for typed in prefixes {
            // `--long` was the start of `--long-help` in the subcommands that have since gained it.
            let is_taken = *flag == "long-help" && "long".starts_with(typed);
            if meaning(typed, &own).or_else(|| meaning(typed, &all)) == Some(flag) && !is_taken {
                assert_eq!(complaint(typed), expected, "{command} --{typed}");
            }
        }
    }
}

#[test]
fn without_a_subcommand() {
    check("huff", &[MODES, INPUTS, OUTPUTS, ENCODING, SALVAGE]);
}

#[test]
fn in_compress_and_decompress() {
    check("huff compress", &[INPUTS, OUTPUTS, ENCODING]);
    check("huff decompress", &[INPUTS, OUTPUTS, SALVAGE]);
}

#[test]
fn in_test_and_list() {
    check("huff test", &[INPUTS, "rm"]);
    check("huff list", &[INPUTS, "format"]);
}
