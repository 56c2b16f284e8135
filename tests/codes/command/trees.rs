//! The tree as it was built, and Fano's steps.

use serde_json::{Value, json};

use super::{each, huff};

/// The probability below each proper prefix of the codewords, in ascending order.
fn inner_weights(symbols: &Value) -> Vec<u64> {
    let mut weights = std::collections::HashMap::<&str, f64>::new();
    for symbol in symbols.as_array().unwrap() {
        let word = symbol["codeword"].as_str().unwrap();
        (0..word.len()).for_each(|end| {
            *weights.entry(&word[..end]).or_default() += symbol["probability"].as_f64().unwrap()
        });
    }
    sorted(weights.into_values())
}

fn sorted(weights: impl Iterator<Item = f64>) -> Vec<u64> {
    let mut millionths: Vec<u64> = weights.map(|weight| (weight * 1e6 + 0.123) as u64).collect();
    millionths.sort_unstable();
    millionths
}

#[test]
fn the_merged_tree_has_the_weights_of_the_steps() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..20 {
        let weights: Vec<String> = (0..rng.usize(2..12)).map(|_| rng.u32(1..30).to_string()).collect();
        let line = format!("code {} --radix {} --steps --format json", weights.join(" "), rng.u32(2..5));
        let (canonical, merged) = (huff(&line).json(), huff(&format!("{line} --tree merged")).json());
        let sums =
            merged["steps"].as_array().unwrap().iter().map(|step| step["probability"].as_f64().unwrap());
        assert_eq!(inner_weights(&merged["symbols"]), sorted(sums), "{line}");
        assert_eq!(each(&merged["symbols"], "length"), each(&canonical["symbols"], "length"));
    }
}

#[test]
fn every_drawing_offers_both_trees() {
    for format in ["tree", "dot", "svg"] {
        let line = format!("code 25 19 17 15 12 8 3 1 --format {format}");
        let [canonical, merged] =
            ["canonical", "merged"].map(|tree| huff(&format!("{line} --tree {tree}")).text());
        assert_eq!(canonical, huff(&line).text());
        assert!(canonical.contains("0.44") && !canonical.contains("0.43"));
        assert!(merged.contains("0.43") && merged.contains("0.57") && !merged.contains("0.44"));
    }
    assert_eq!(huff("code 7 --tree merged --encode aa").text(), "00\n");
    huff("code 1 1 2 4 8 --max-length 3 --tree merged").fails(1, "package-merge made it");
}

#[test]
fn fano_shows_each_split() {
    let report = huff("code 15 7 6 6 5 --method fano --steps --tree split --format json").json();
    let sides: Vec<Value> =
        report["steps"].as_array().unwrap().iter().map(|step| each(&step["sides"], "symbols")).collect();
    let expected =
        json!([[["a", "b"], ["c", "d", "e"]], [["a"], ["b"]], [["c"], ["d", "e"]], [["d"], ["e"]]]);
    assert_eq!(json!(sides), expected);
    assert_eq!(each(&report["steps"][0]["sides"], "probability_exact"), json!(["22/39", "17/39"]));
    assert_eq!(each(&report["symbols"], "codeword"), json!(["00", "01", "10", "110", "111"]));
}
