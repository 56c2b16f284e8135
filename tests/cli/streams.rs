//! Pipes and other inputs without a size, and inputs of great size.

use std::io::{self, BufRead, Read, Write};
use std::os::fd::AsRawFd;
use std::thread;
use std::time::Duration;

use crate::support::{BLOCK, LARGE, Sandbox, assert_said, sample, wait_until};

#[test]
fn an_empty_file_makes_an_archive_of_nothing() {
    let sandbox = Sandbox::with_file(0);
    sandbox.ok("huff --rm a; huff -d a.huf");
    assert_eq!((sandbox.read("a").len(), sandbox.read("a.huf").len()), (0, 29));
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_claims_no_size_is_read_to_its_end() {
    let text = Sandbox::new().text("huff -o v.huf /proc/version; huff -dc v.huf");
    assert_eq!(text, std::fs::read_to_string("/proc/version").unwrap());
}

#[test]
fn fifos_and_descriptors_are_read_to_their_end() {
    let sandbox = Sandbox::with_file(LARGE);
    assert!(sandbox.ok("mkfifo fifo; cat a >fifo & huff fifo; huff -dc fifo.huf") == sample(LARGE));
    // This is what `<(cat a)` comes to.
    assert!(sandbox.ok("cat a | huff -c /dev/fd/5 5<&0 </dev/null | huff -d") == sample(LARGE));
    sandbox.fails("echo 1 | huff /dev/stdin", "use -c or -o");
    sandbox.fails("huff /dev/null", "use -c or -o");
}

#[test]
fn standard_input_is_read_from_its_offset_and_used_up() {
    for len in [100, LARGE] {
        let sandbox = Sandbox::with_file(len);
        let rest = sandbox.ok("{ dd bs=7 count=1 >/dev/null 2>&1; huff >a.huf; cat; } <a");
        assert!(rest.is_empty() && sandbox.ok("huff -d <a.huf") == sample(len)[7..]);
        sandbox.ok("printf abc | cat - a.huf >b");
        assert!(sandbox.ok("{ dd bs=3 count=1 >/dev/null 2>&1; huff -d; } <b") == sample(len)[7..]);
    }
}

#[test]
fn joined_archives_decode_to_the_joined_files() {
    let sandbox = Sandbox::with_file(LARGE);
    let joined =
        sandbox.ok(": >b; echo c >c; huff a b c; cat a.huf b.huf c.huf a.huf >all.huf; huff -dc all.huf");
    assert!(joined == sandbox.ok("cat a b c a"));
    assert!(joined == sandbox.ok("huff -c a b c a | huff -d"));
}

#[test]
fn each_block_comes_out_before_the_next_goes_in() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("huff -T3 | huff -d -T3");
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let data = sample(20 * BLOCK);
    // Each write runs a little into the next block, which must hold nothing back.
    stdin.write_all(&data[..100]).unwrap();
    for start in (0..19 * BLOCK).step_by(BLOCK) {
        stdin.write_all(&data[start + 100..][..BLOCK]).unwrap();
        let mut block = vec![0; BLOCK];
        stdout.read_exact(&mut block).unwrap();
        assert!(block == data[start..][..BLOCK]);
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_error_does_not_wait_for_a_stalled_producer() {
    let mut archive = huff::compress(&sample(20 * BLOCK));
    // Without its empty last block, and with the block before that damaged.
    archive.truncate(archive.len() - 24);
    let near_end = archive.len() - 1000;
    archive[near_end] ^= 1;
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("exec huff -t -T4");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&archive).unwrap();
    wait_until(|| child.try_wait().unwrap().is_some());
    assert_said(child.wait_with_output().unwrap(), 1, "huff: standard input: damaged block");
}

#[test]
fn a_closed_or_backward_stream_is_an_error_only_where_it_is_needed() {
    let sandbox = Sandbox::with_archive(100);
    for command in ["-c a.huf", "-dc a.huf", "-l a.huf", "man", "--version", "code a=1 b=2", "-c a.huf 1<&0"]
    {
        let closing = if command.contains('&') { "" } else { ">&-" };
        sandbox.fails(&format!("huff {command} {closing}"), "huff: standard output: is closed");
    }
    sandbox.fails("huff -o /dev/stdout a.huf >&-", "huff: /dev/stdout: ");
    for command in ["<&-", "-o x <&-", "-t <&-", "-o x 0>&1", "-o x /dev/stdin <&-", "-o x /dev/stdin 0>&1"] {
        sandbox.fails(&format!("huff {command}"), ": is closed, or cannot be read");
    }
    assert_eq!(sandbox.ok("huff -d a.huf <&- >&- 2>&-; cat a"), sample(100));
}

#[test]
fn streams_that_do_not_block_are_waited_for() {
    let ((input, mut producer), (mut consumer, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
    for descriptor in [input.as_raw_fd(), output.as_raw_fd()] {
        // SAFETY: this call touches no memory.
        assert_eq!(unsafe { libc::fcntl(descriptor, libc::F_SETFL, libc::O_NONBLOCK) }, 0);
    }
    let sandbox = Sandbox::new();
    let mut child = sandbox.shell("exec huff").stdin(input).stdout(output).spawn().unwrap();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(150));
        producer.write_all(&sample(8 * BLOCK))
    });
    thread::sleep(Duration::from_millis(400));
    let mut archive = Vec::new();
    consumer.read_to_end(&mut archive).unwrap();
    assert!(child.wait().unwrap().success() && archive == huff::compress(&sample(8 * BLOCK)));
}

#[test]
#[cfg(target_os = "linux")]
fn a_pipe_is_widened_only_once_its_stream_is_long_and_fast() {
    // SAFETY: this call touches no memory.
    let width = |pipe: &dyn AsRawFd| unsafe { libc::fcntl(pipe.as_raw_fd(), libc::F_GETPIPE_SZ) };
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("exec huff -1 >/dev/null");
    let mut stdin = child.stdin.take().unwrap();
    let (usual, zeros) = (width(&stdin), vec![0; 1 << 20]);
    for _ in 0..6 {
        stdin.write_all(&zeros).unwrap();
        thread::sleep(Duration::from_millis(30));
    }
    assert_eq!(width(&stdin), usual);
    wait_until(|| {
        stdin.write_all(&zeros).unwrap();
        width(&stdin) > usual
    });
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn more_than_4_gib_work_in_bounded_memory() {
    const SIZE: u64 = (4 << 30) + (100 << 20) + 3;
    let sandbox = Sandbox::new();
    std::os::unix::fs::FileExt::write_all_at(&sandbox.sparse("a", SIZE), b"end", SIZE - 3).unwrap();
    sandbox.write("b", sample(LARGE));
    // After the two files it waits for standard input, and so is still there to be measured.
    let mut child = sandbox.spawn("exec huff -1cv -T2 a b - >a.huf");
    let mut reports = io::BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(reports.nth(1).unwrap().unwrap().starts_with("huff: b: "));
    assert!(crate::support::peak_memory(&child) < 64 << 10);
    assert!(child.wait().unwrap().success());

    assert!(sandbox.text("huff -l a.huf").contains(&format!(" {} ", SIZE + LARGE as u64)));
    assert_eq!(sandbox.ok(&format!("huff -dc --range {}:4 a.huf", SIZE - 4)), b"\0end");

    let mut child = sandbox.spawn("exec huff -dc -T2 --range 3900M: a.huf");
    let mut stdout = child.stdout.take().unwrap();
    let zeros = SIZE - 3 - (3900 << 20);
    assert_eq!(io::copy(&mut stdout.by_ref().take(zeros), &mut io::sink()).unwrap(), zeros);
    assert!(crate::support::peak_memory(&child) < 64 << 10);
    let mut rest = Vec::new();
    stdout.read_to_end(&mut rest).unwrap();
    assert!(child.wait().unwrap().success() && rest == [b"end", &sample(LARGE)[..]].concat());
}
