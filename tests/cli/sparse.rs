//! Holes in outputs.

use std::os::unix::fs::MetadataExt;

use crate::support::{Sandbox, sample};

const HOLE: usize = 4 << 20;

fn room(sandbox: &Sandbox, name: &str) -> usize {
    sandbox.path(name).metadata().unwrap().blocks() as usize * 512
}

#[test]
fn zeros_become_holes_unless_that_is_turned_off() {
    let (zeros, bytes) = (vec![0; HOLE], sample(5000));
    for data in
        [zeros.clone(), [&zeros[..], &bytes].concat(), [&bytes[..], &zeros, &bytes, &zeros[7..]].concat()]
    {
        let sandbox = Sandbox::new();
        sandbox.write("a.huf", huff::compress(&data));
        for (script, sparse) in [
            ("huff -d a.huf", true),
            ("huff -d --no-sparse --sparse <a.huf >a", true),
            ("huff -d --recover -o a a.huf", true),
            ("huff -d --no-sparse a.huf", false),
        ] {
            sandbox.ok(&format!("rm -f a; {script}"));
            assert!(sandbox.read("a") == data, "{script}");
            assert_eq!(room(&sandbox, "a") < HOLE / 8, sparse, "{script}");
        }
    }
}

#[test]
fn a_shared_output_gets_every_zero_in_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("z.huf", huff::compress(&[0; 10_000]));
    let zeros = [0; 10_000];
    sandbox.ok("{ printf x; huff -dc z.huf z.huf; printf y; } >joined; printf x >log; huff -dc z.huf >>log");
    assert!(sandbox.read("joined") == [&b"x"[..], &zeros, &zeros, b"y"].concat());
    assert!(sandbox.read("log") == [&b"x"[..], &zeros].concat());

    sandbox.write("old", sample(10_001));
    sandbox.ok("huff -dc z.huf 1<>old");
    assert!(sandbox.read("old") == [&zeros, &sample(10_001)[10_000..]].concat());

    sandbox.says("echo junk >>z.huf; huff -dc z.huf >cut", 1, "unexpected bytes");
    assert!(sandbox.read("cut") == zeros);
}
