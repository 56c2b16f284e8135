//! Large tables work, and a table or an output that would be too large is refused.

use std::time::Duration;

use super::pipe;

#[test]
fn a_table_may_have_five_million_rows() {
    // In a uniform code, the first of 5,000,000 symbols has 22 digits and the last 23.
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("huff");
    command.args(["code", "--table", "-", "--format", "csv"]).write_stdin("1\n".repeat(5_000_000));
    let code = String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap();
    assert_eq!(code.lines().count(), 1 + 5_000_000);
    assert!(code.lines().last().unwrap().contains(&"1".repeat(23)));
}

#[cfg(target_os = "linux")]
#[test]
fn too_many_weights_or_too_little_memory_are_errors() {
    let count = 1 << 24;
    for (table, kib, cause) in [
        ("1\n".repeat(count), 200_000, "out of memory"),
        (format!("[{}1]", "1,".repeat(count - 1)), 200_000, "out of memory"),
        (format!("[{}1]", "1,".repeat(count + 1024)), 2_000_000, "past the limit of 16778240"),
    ] {
        let script = format!(r#"ulimit -v {kib}; exec "$0" code --table -"#);
        let output = assert_cmd::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_huff")])
            .write_stdin(table)
            .output()
            .unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{message}");
        assert!(message.contains(cause), "{message}");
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
