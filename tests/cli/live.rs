//! `--flush-timeout`.

use std::io::Write;
use std::thread;
use std::time::Duration;

use crate::support::{BLOCK, LARGE, Sandbox, sample, wait_until};
use crate::synthetic;

#[test]
fn all_that_came_before_a_pause_can_be_read() {
    for flags in ["-T1", "-T4", "-1", "-6 --window 128K"] {
        let (sandbox, mut sent) = (Sandbox::new(), Vec::new());
        let mut child = sandbox.spawn(&format!("exec huff {flags} --flush-timeout=20 >live.huf"));
        for len in [1, 100, BLOCK, BLOCK - 101, 3 * BLOCK + 5] {
            let text = synthetic::text(len);
            child.stdin.as_mut().unwrap().write_all(&text).unwrap();
            sent.extend(text);
            wait_until(|| sandbox.run("huff -dc live.huf").stdout == sent);
        }
        sandbox.fails("huff -t live.huf", "truncated");
        assert!(child.wait().unwrap().success());
        assert!(sandbox.ok("huff -dc live.huf") == sent);
    }
}

#[test]
fn a_trickle_that_never_pauses_for_so_long_is_flushed_too() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("exec huff compress --flush-timeout 300 >live.huf");
    for _ in 0..3000 {
        child.stdin.as_mut().unwrap().write_all(b"line\n").unwrap();
        thread::sleep(Duration::from_millis(10));
        if sandbox.path("live.huf").metadata().is_ok_and(|file| file.len() > 5) {
            break;
        }
    }
    assert!(sandbox.run("huff -dc live.huf").stdout.starts_with(b"line\n"));
    assert!(child.wait().unwrap().success());
}

#[test]
fn nothing_is_flushed_before_its_time() {
    let sandbox = Sandbox::with_file(LARGE);
    let paused = "(head -c 1000 a; sleep 0.3; tail -c +1001 a) | huff --flush-timeout";
    for script in ["huff --flush-timeout=1 <a".to_owned(), format!("{paused}=0"), format!("{paused}=9999999")]
    {
        assert!(sandbox.ok(&script) == huff::compress(&sample(LARGE)), "{script}");
    }
    sandbox.says("echo 1 | huff --flush-timeout=9 -o out", 0, "huff: out: appears only when it is complete");
}
