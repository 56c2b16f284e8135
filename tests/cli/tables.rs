//! Tables, whose blocks are long.

use crate::damage::block_offsets;
use crate::support::{Sandbox, assert_said};

const MIB: usize = 1 << 20;

fn with_table() -> (Sandbox, Vec<u8>) {
    let rows =
        (0..130_000_u64).map(|n| format!("{},{},sensor-{}\n", 1_700_000_000 + n, n * n % 9973, n % 50));
    let (sandbox, table) = (Sandbox::new(), rows.collect::<String>().into_bytes());
    sandbox.write("a", &table);
    sandbox.ok("huff -T2 a");
    (sandbox, table)
}

#[test]
fn files_and_pipes_give_the_same_archive_and_ranges() {
    let (sandbox, table) = with_table();
    assert!(sandbox.ok("cat a | huff -T1") == sandbox.read("a.huf"));
    for (start, len) in [(5, 1), (MIB - 1, 2), (MIB / 2, 2 * MIB)] {
        for script in ["huff -dc a.huf", "cat a.huf 2>/dev/null | huff -dc"] {
            assert!(sandbox.ok(&format!("{script} --range {start}:{len}")) == table[start..][..len]);
        }
    }
}

#[test]
fn damage_costs_one_long_block() {
    let (sandbox, mut table) = with_table();
    let (archive, second) = (sandbox.read("a.huf"), block_offsets(&sandbox)[1]);
    table[MIB..2 * MIB].fill(0);
    for damaged in [second + 500..second + 510, second..second + 24] {
        let mut archive = archive.clone();
        archive[damaged].fill(0xaa);
        sandbox.write("a.huf", archive);
        let output = sandbox.run("huff -dc --recover a.huf");
        assert!(output.stdout == table);
        assert_said(output, 1, &format!("lost {MIB} bytes at output offset {MIB}"));
    }
}
