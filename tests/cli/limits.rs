//! Too little memory, too few threads and too few file handles.

#![cfg(target_os = "linux")]

use std::io::Write;

use crate::support::{LARGE, Sandbox, assert_said, sample, wait_until};

#[test]
fn under_any_memory_limit_it_succeeds_or_fails_cleanly() {
    let sandbox = Sandbox::with_archive(LARGE);
    sandbox.write("a", sample(LARGE));
    let starts = |kib: &u32| sandbox.run(&format!("ulimit -v {kib}; huff -V")).status.success();
    let least = (4_000..).step_by(1000).find(starts).unwrap() + 500;
    for (arguments, expected) in [("a", "a.huf"), ("-d a.huf", "a")] {
        let run = |kib| {
            let output = sandbox.run(&format!("rm -f out; ulimit -v {kib}; huff -T8 -o out {arguments}"));
            let succeeded = output.status.success();
            if succeeded {
                assert!(sandbox.read("out") == sandbox.read(expected));
            } else {
                assert_said(output, 1, "out of memory");
                assert_eq!(sandbox.names(), ["a", "a.huf"]);
            }
            succeeded
        };
        let outcomes = [0, 1_000, 3_000, 8_000, 20_000, 70_000, 150_000].map(|more| run(least + more));
        assert!(matches!(outcomes, [.., true, true]), "{arguments}: {outcomes:?}");
    }
}

#[test]
fn memory_that_runs_out_in_mid_run_is_an_error_that_leaves_nothing() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("exec huff -9 -o out");
    wait_until(|| sandbox.temporary().is_some());
    let nothing = libc::rlimit { rlim_cur: 1, rlim_max: 1 };
    // SAFETY: the pointers are valid or null.
    assert_eq!(
        unsafe { libc::prlimit(child.id() as i32, libc::RLIMIT_DATA, &nothing, std::ptr::null_mut()) },
        0
    );
    let _ = child.stdin.take().unwrap().write_all(&sample(LARGE));
    assert_said(child.wait_with_output().unwrap(), 1, "out of memory");
    assert_eq!(sandbox.names(), [""; 0]);
}

#[test]
fn a_memory_flag_bounds_the_threads() {
    let sandbox = Sandbox::with_file(10);
    sandbox.says("huff -M 1M a", 2, "even one thread may need more");
    for (flags, is_alone) in [
        ("-T4 -M 20M", true),
        ("-T4 -3 --window 8M -M 99M", true),
        ("-T4 --window 8M -M 99M", false),
        ("-T4 --single-thread", true),
        ("--single-thread -T4 -M 1G", false),
    ] {
        let mut child = sandbox.spawn(&format!("exec huff -1 {flags} >/dev/null"));
        child.stdin.as_mut().unwrap().write_all(&sample(LARGE)).unwrap();
        let threads = std::fs::read_dir(format!("/proc/{}/task", child.id())).unwrap().count();
        assert_eq!(threads == 1, is_alone, "{flags}");
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn the_least_memory_that_is_allowed_is_enough() {
    let rows =
        (0..200_000_u64).map(|n| format!("{},{},sensor-{}\n", 1_700_000_000 + n, n * n % 9973, n % 50));
    let data = [rows.collect::<String>().into_bytes(), sample(14 << 20)].concat();
    let sandbox = Sandbox::with_file(2 << 20);
    let fits = |flags: &str, input: &[u8], output: &str| {
        let refusal = String::from_utf8(sandbox.run(&format!("huff {flags} -M 1")).stderr).unwrap();
        let least: u64 = refusal.split("use -M ").nth(1).unwrap().split('M').next().unwrap().parse().unwrap();
        let mut child = sandbox.spawn(&format!("exec huff {flags} -T8 -M {least}M >{output}"));
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        assert!(crate::support::peak_memory(&child) <= least << 10, "{flags}");
        assert!(child.wait().unwrap().success());
    };
    for flags in ["-2", "-1 --window 8M --long=24", "-1 --window 8M --no-mmap -D a", "--window 8M"] {
        fits(flags, &data, "a.huf");
    }
    fits("-d", &sandbox.read("a.huf"), "/dev/null");
}

#[test]
fn with_no_thread_to_be_had_one_does_the_work() {
    let sandbox = Sandbox::unprivileged();
    sandbox.write("a", sample(LARGE));
    sandbox.ok("mkdir tree; for n in $(seq 40); do echo $n >tree/$n; done");
    assert!(sandbox.run("prlimit --nproc=1 huff --progress -T8 -r a tree").status.success());
    assert!(sandbox.ok("huff -t tree/40.huf; prlimit --nproc=1 huff -dc -T8 a.huf") == sample(LARGE));
}

#[test]
fn with_few_file_handles_fewer_files_are_open_at_once() {
    let sandbox = Sandbox::new();
    (0..200).for_each(|n| sandbox.write(format!("tree/{n}"), sample(20_000)));
    assert_eq!(sandbox.text("(ulimit -n 14; huff -1r -T64 tree); ls -A tree | wc -l"), "400\n");
    sandbox.fails("ulimit -n 4; huff -o out tree/0", "Too many open files");
}
