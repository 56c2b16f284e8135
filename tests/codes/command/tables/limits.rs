//! A table or its output that would be too large is refused before the memory or the time is spent.

use std::time::Duration;

use super::pipe;

#[cfg(target_os = "linux")]
#[test]
fn too_many_weights_are_refused_in_bounded_memory() {
    let count = 1 << 24;
    for table in ["1\n".repeat(count), format!("[{}1]", "1,".repeat(count - 1)), "1\t".repeat(count)] {
        let output = assert_cmd::Command::new("sh")
            .args(["-c", r#"ulimit -v 1000000; exec "$0" code --table -"#, env!("CARGO_BIN_EXE_huff")])
            .write_stdin(table)
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{message}");
        assert!(message.contains("past the limit of 4194304"), "{message}");
    }
}

#[test]
fn long_names_are_not_repeated_without_end() {
    let table = format!("{},9\n{},1\n", "a".repeat(100_000), "b".repeat(100_000));
    let digits = "0".repeat(20_000);
    for options in ["--extension 21", "--extension 14 --format svg", &format!("--decode {digits}")] {
        let mut command = assert_cmd::cargo::cargo_bin_cmd!("huff");
        command.args(["code", "--table", "-"]).args(options.split(' ')).write_stdin(table.as_str());
        let output = command.timeout(Duration::from_secs(60)).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
        assert!(String::from_utf8(output.stderr).unwrap().contains("the symbols' names, written out"));
    }
    assert!(pipe("code --table - --extension 2", &table).text().len() > 800_000);
}
