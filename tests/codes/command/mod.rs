//! The three commands, run as a user would run them.

mod analyze;
mod code;
mod formats;
mod kraft;
mod manual;
mod score;
mod tables;
mod trees;

use serde_json::Value;

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

/// Splits a command line at spaces, except between single quotes.
fn arguments(line: &str) -> Vec<&str> {
    let parts = line.split('\'').enumerate();
    parts
        .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

fn command(line: &str, input: impl AsRef<[u8]>) -> std::process::Output {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("huff");
    command
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .args(arguments(line))
        .write_stdin(input.as_ref())
        .output()
        .unwrap()
}

fn pipe(line: &str, input: impl AsRef<[u8]>) -> Run {
    let output = command(line, input);
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn huff(line: &str) -> Run {
    pipe(line, "")
}

impl Run {
    #[track_caller]
    fn text(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.text()).unwrap()
    }

    #[track_caller]
    fn fails(self, status: i32, message: &str) {
        assert_eq!(
            (self.status, self.stdout.as_str()),
            (status, ""),
            "expected {message:?}: {}",
            self.stderr
        );
        assert!(self.stderr.contains(message), "expected {message:?}: {}", self.stderr);
    }
}

/// One field of every row of a list.
fn each(rows: &Value, field: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[field].clone()).collect()
}
