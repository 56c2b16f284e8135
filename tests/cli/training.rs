//! `--train`.

use crate::support::{Sandbox, sample};

/// A small JSON document, much like those with other numbers.
pub fn document(number: u64) -> String {
    let mut random = fastrand::Rng::with_seed(number);
    let state =
        ["delivered to the front desk", "waiting at the depot", "returned to its sender"][random.usize(..3)];
    format!(
        r#"{{"parcel": {}, "carrier": "Example Freight Services", "state": "{state}", "weight_in_grams": {}, "signature_required": {}, "tracking_page": "https://example.com/parcels/track?number={number}"}}"#,
        random.u32(..),
        random.u16(..),
        random.bool()
    )
}

fn with_samples() -> Sandbox {
    let sandbox = Sandbox::new();
    (0..100).for_each(|number| sandbox.write(format!("samples/{number}"), document(number)));
    sandbox
}

#[test]
fn a_trained_base_shrinks_a_document_that_it_has_not_seen() {
    let sandbox = with_samples();
    sandbox.write("a", document(1000));
    sandbox.says("huff -v --train samples/* --maxdict 2K -o base", 0, "100 samples to a base of");
    assert!((100..=2048).contains(&sandbox.read("base").len()));
    assert_eq!(sandbox.ok("huff --train -rc --maxdict=2048 samples"), sandbox.read("base"));
    sandbox.ok("huff -D base a; huff -dc -D base a.huf | cmp - a");
    assert!(sandbox.read("a.huf").len() < sandbox.ok("huff -c a").len() / 2);
    sandbox.ok("cat samples/* | huff --train -o piped; huff -f -D piped a");
    assert!(sandbox.read("a.huf").len() < sandbox.ok("huff -c a").len() / 2);
}

#[test]
fn the_end_of_more_samples_than_are_held_counts_too() {
    let sandbox = with_samples();
    sandbox.write("a", document(1000));
    sandbox.write("late", (0..5000).map(document).collect::<String>());
    sandbox.ok("(head -c 40M /dev/zero; cat late) | huff --train --maxdict 4K -o base; huff -D base a");
    assert!(sandbox.read("a.huf").len() < sandbox.ok("huff -c a").len() / 2);
}

#[test]
fn a_base_is_private_if_any_sample_is() {
    let sandbox = with_samples();
    let mode = "umask 022; huff --train -fr samples -o base; ls -l base | cut -c1-10";
    assert_eq!(sandbox.text(&format!("chmod 644 samples/*; {mode}")), "-rw-r--r--\n");
    assert_eq!(sandbox.text(&format!("chmod 640 samples/17; {mode}")), "-rw-------\n");
}

#[test]
fn a_failure_leaves_no_base_and_harms_no_file() {
    let sandbox = with_samples();
    sandbox.write("noise", sample(200));
    sandbox.ok("mkdir none");
    for (script, message) in [
        ("huff --train -r samples missing -o base", "huff: missing: No such file"),
        ("huff --train -r none -o base", "there are no samples"),
        ("huff --train /dev/null -o base", "nothing in common"),
        ("huff --train -r samples -o noise", "already exists"),
        ("huff --train -fr samples -o samples/17", "is a sample and the output too"),
    ] {
        sandbox.fails(script, message);
    }
    assert_eq!(sandbox.read("samples/17"), document(17).as_bytes());
    for (flags, message) in [
        ("--train", "needs -o or -c"),
        ("--train -o base --rm", "cannot be used with"),
        ("--train -o base -d", "cannot be used with"),
        ("--train -o base -D noise", "cannot be used with"),
        ("--maxdict 1K", "--train"),
    ] {
        sandbox.says(&format!("huff {flags} noise"), 2, message);
    }
    assert_eq!(sandbox.text("echo 1 >train; huff train; huff -dc train.huf"), "1\n");
}
