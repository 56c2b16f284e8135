//! The manual's table for everyday tools, run as it is written against the real programs.

use crate::support::Sandbox;

/// The pieces of code in the recipe for `program`.
fn recipe(program: &str) -> Vec<String> {
    let row =
        include_str!("../../docs/usage.md").lines().find(|line| line.starts_with(&format!("| {program} |")));
    let cell = row.unwrap().split(" | ").nth(1).unwrap();
    cell.split('`').skip(1).step_by(2).map(|code| code.replace("\\|", "|")).collect()
}

const SETUP: &str = "export HOME=$PWD PATH=$PWD:$PATH";

/// An archive and a plain file in `logs`, and the two links to `huff`, if `program` is there to be tried.
fn logs_for(program: &str) -> Option<Sandbox> {
    let sandbox = Sandbox::new();
    sandbox.write("logs/app.log.huf", huff::compress(old_log().as_bytes()));
    sandbox.write("logs/new.log", "fine\nERROR new\n");
    sandbox.ok("for name in unhuff huffcat; do ln -s $(command -v huff) $name; done");
    sandbox.has(program).then_some(sandbox)
}

fn old_log() -> String {
    (0..2000)
        .map(|line| if line == 999 { "ERROR old\n".to_owned() } else { format!("fine {line}\n") })
        .collect()
}

#[test]
fn tar_compresses() {
    let Some(sandbox) = logs_for("tar") else { return };
    let script =
        format!("{}; huff -t logs.tar.huf; tar -I huff -xOf logs.tar.huf logs/new.log", recipe("tar")[0]);
    assert_eq!(sandbox.text(&script), "fine\nERROR new\n");
}

#[test]
fn grep_searches_archives_and_plain_files() {
    let Some(sandbox) = logs_for("grep") else { return };
    assert_eq!(sandbox.text(&recipe("grep")[0]), "ERROR old\nERROR new\n");
}

#[test]
fn ripgrep_searches_archives_and_plain_files() {
    let Some(sandbox) = logs_for("rg") else { return };
    let found = sandbox.text(&format!("{SETUP}; {} | sort", recipe("ripgrep")[0]));
    assert_eq!(found, "logs/app.log.huf:ERROR old\nlogs/new.log:ERROR new\n");
}

#[test]
fn less_shows_the_data() {
    let Some(sandbox) = logs_for("less") else { return };
    assert_eq!(
        sandbox.text(&format!("unset LESSCLOSE; export SHELL=/bin/sh; {}", recipe("less")[0])),
        old_log()
    );
}

#[test]
fn logrotate_names_rotates_and_mails_archives() {
    let Some(sandbox) = logs_for("logrotate") else { return };
    let (log, lines) = (sandbox.path("logs/new.log"), recipe("logrotate").join("\n"));
    sandbox.write("rules", format!("{} {{\nrotate 2\nmail nobody\n{lines}\n}}\n", log.display()));
    // In place of a mail program, a script keeps the log that expires.
    sandbox.ok("printf '#!/bin/sh\\ncat >expired\\n' >keep; chmod 755 keep logs; chmod 644 rules");
    sandbox.ok(&format!(
        "{SETUP}; for day in 1 2 3; do echo day $day >logs/new.log; logrotate -f -s state -m ./keep rules; done"
    ));
    assert_eq!(
        sandbox.text("cat expired; huff -dc logs/new.log.2.huf logs/new.log.1.huf"),
        "day 1\nday 2\nday 3\n"
    );
}

#[test]
fn file_names_the_format_and_still_knows_the_others() {
    let Some(sandbox) = logs_for("file") else { return };
    sandbox.write("contrib/huff.magic", include_str!("../../contrib/huff.magic"));
    let version = sandbox.read("logs/app.log.huf")[4];
    let script = format!("{SETUP}; {}; file -b logs/*; file -b --mime-type logs/*.huf", recipe("file")[0]);
    let expected = format!("huff compressed data, version {version}\nASCII text\napplication/x-huff\n");
    assert_eq!(sandbox.text(&script), expected);
    let short = sandbox.text(&format!("{SETUP}; huff -cD logs/new.log logs/new.log >short; file -b short"));
    assert_eq!(short, "huff compressed data, needs a base\n");
}
