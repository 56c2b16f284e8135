//! Help, the version, completions and the manuals.

use crate::support::Sandbox;

fn subcommands(sandbox: &Sandbox) -> Vec<String> {
    let help = sandbox.text("huff --help");
    let section = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = section.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !matches!(*name, "" | "help")).map(str::to_owned).collect()
}

#[test]
fn every_subcommand_has_examples_a_section_in_the_manual_page_and_completions() {
    let sandbox = Sandbox::new();
    let page = sandbox.text("huff man");
    let scripts = ["bash", "zsh", "fish", "elvish", "powershell"]
        .map(|shell| sandbox.text(&format!("huff completions {shell}")));
    let subcommands = subcommands(&sandbox);
    assert!(subcommands.len() >= 6 && page.contains(".TH huff 1"));
    for name in subcommands {
        let help = sandbox.text(&format!("huff {name} --help"));
        assert!(
            help.split("Examples:").nth(1).is_some_and(|examples| examples.contains(&format!("huff {name}"))),
            "{name}"
        );
        assert!(page.contains(&format!("HUFF {}", name.to_uppercase())), "{name}");
        assert!(scripts.iter().all(|script| script.contains(&name)), "{name}");
    }
}

#[test]
fn the_usage_page_names_every_flag() {
    let help = Sandbox::new().text("huff -h");
    let flags: Vec<_> = help
        .split([' ', ',', ';', ':', '.', '[', ']', '\'', '\n'])
        .filter(|word| word.starts_with("--"))
        .collect();
    assert!(flags.contains(&"--recover"));
    for flag in flags {
        assert!(include_str!("../../docs/usage.md").contains(flag), "{flag}");
    }
}

#[test]
fn the_version_names_the_kernel_in_use() {
    let sandbox = Sandbox::new();
    for kernel in huff::Kernel::available() {
        let version = sandbox.text(&format!("HUFF_KERNEL={} huff --version", kernel.name()));
        assert_eq!(version, format!("huff {} (kernel: {})\n", env!("CARGO_PKG_VERSION"), kernel.name()));
    }
}

#[test]
fn a_kernel_that_cannot_be_had_is_an_error() {
    let sandbox = Sandbox::with_file(10);
    let foreign = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    for name in ["quantum", foreign] {
        sandbox.fails(&format!("HUFF_KERNEL={name} huff a"), name);
    }
}

#[test]
fn the_help_warns_that_level_1_finds_no_repeats() {
    for script in ["huff -h", "huff compress --help"] {
        assert!(Sandbox::new().text(script).contains("Unlike gzip -1 it finds no repeats"), "{script}");
    }
}
