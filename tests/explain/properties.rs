//! What holds for every input.

use huf::explain::{Codewords, Explanation, Weights};

use crate::support::huff;

/// The cost of Huffman's algorithm, worked out without a heap or a tree.
fn optimum(mut weights: Vec<u64>) -> u128 {
    let mut cost = 0;
    while weights.len() > 1 {
        weights.sort_unstable();
        let merged: u64 = weights.drain(..2).sum();
        weights.push(merged);
        cost += u128::from(merged);
    }
    cost
}

#[test]
fn the_code_shown_is_optimal_full_and_reversible() {
    let mut random = fastrand::Rng::with_seed(1952);
    for _ in 0..200 {
        let last = random.u8(1..);
        let heaviest = 1 << random.u32(..50);
        let weights: Vec<u64> = (0..=last).map(|_| random.u64(1..=heaviest)).collect();
        let pairs = (0..=last).map(|byte| [byte]).zip(weights.iter().copied());
        let kinds = [Codewords::Canonical, Codewords::Tree, Codewords::ShannonFano];
        let kind = random.choice(kinds).unwrap();
        let explanation = Explanation::new(Weights::new(pairs).unwrap(), kind);

        let costs = explanation.costs();
        let own = if kind == Codewords::ShannonFano { costs.shannon_fano } else { costs.huffman };
        assert_eq!([costs.huffman, costs.explained], [optimum(weights), own]);
        assert!(costs.huffman <= costs.shannon_fano.min(costs.fixed));
        assert!(costs.entropy <= costs.huffman as f64 * (1.0 + 1e-12));
        assert!(explanation.is_full());
        let message: Vec<u8> = (0..20).map(|_| random.u8(..=last)).collect();
        assert_eq!(explanation.decode(&explanation.encode(&message).unwrap()).unwrap(), message);
    }
}

#[test]
fn jumbled_weights_give_a_report_or_an_error() {
    let pieces: Vec<&str> = "a|é|1|0|25|.|,|,|=|=|;|\t| |\n|\r|\"|\\|\\x|\\u{|}|/|%|e|-|#|\u{feff}"
        .split('|')
        .collect();
    let mut random = fastrand::Rng::with_seed(1952);
    for _ in 0..150 {
        let jumble: String =
            (0..random.usize(..12)).map(|_| *random.choice(&pieces).unwrap()).collect();
        let file = format!("x,1\n{jumble}");
        for args in [["--weights", &jumble], ["--code", &jumble], ["--weights-file", "-"]] {
            let output = huff(&["explain", "--tree", args[0], args[1]], file.as_bytes());
            let expected = if output.stdout.is_empty() { 1 } else { 0 };
            assert_eq!(output.status.code(), Some(expected), "{} {jumble:?}", args[0]);
        }
    }
}
