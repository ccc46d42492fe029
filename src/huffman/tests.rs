use super::code::{self, Code, is_complete};
use super::counts::Histogram;
use super::{Lengths, MAX_LENGTH, canonical, english, lengths, limit, pivot, tree};
use crate::error::Fault;
use crate::kernel::Kernel;
use crate::wire::{Sink, Source};
use fastrand::Rng;
use std::collections::HashMap;

fn cost(weights: &[u64], lengths: &[u8]) -> u64 {
    weights.iter().zip(lengths).map(|(weight, &length)| weight * u64::from(length)).sum()
}

/// Tries every way to merge two nodes, and so every tree.
fn brute_force_cost(weights: &[u64]) -> u64 {
    let pairs = (0..weights.len()).flat_map(|high| (0..high).map(move |low| (low, high)));
    let cost_of = |(low, high)| {
        let mut rest = weights.to_vec();
        let heavy = rest.remove(high);
        rest[low] += heavy;
        rest[low] + brute_force_cost(&rest)
    };
    pairs.map(cost_of).min().unwrap_or(0)
}

/// The least cost within `limit`: at each depth, the next symbol takes a node or all go deeper.
fn slow_limited_cost(weights: &[u64], limit: u8) -> u64 {
    type Known = HashMap<(usize, usize, u8), Option<u64>>;
    fn least(rest: &[u64], nodes: usize, levels: u8, known: &mut Known) -> Option<u64> {
        if nodes >= rest.len() || nodes == 0 {
            return (nodes >= rest.len()).then_some(0);
        }
        if let Some(&cost) = known.get(&(rest.len(), nodes, levels)) {
            return cost;
        }
        let here = least(&rest[1..], nodes - 1, levels, known);
        let deeper = levels.checked_sub(1).and_then(|levels| least(rest, 2 * nodes, levels, known));
        let cost = here.into_iter().chain(deeper.map(|cost| cost + rest.iter().sum::<u64>())).min();
        known.insert((rest.len(), nodes, levels), cost);
        cost
    }
    let mut heaviest_first = weights.to_vec();
    heaviest_first.sort_by(|a, b| b.cmp(a));
    least(&heaviest_first, 1, limit, &mut Known::new()).unwrap()
}

/// Anything from equal weights to weights a million times apart.
fn weights(rng: &mut Rng, count: usize) -> Vec<u64> {
    let spread = rng.u32(0..=20);
    (0..count).map(|_| 1 + (rng.u64(..1 << spread) >> rng.u32(0..=spread))).collect()
}

fn used_bytes(code: &Lengths) -> Vec<u8> {
    (0..=255).filter(|&byte| code[usize::from(byte)] > 0).collect()
}

fn random_code(rng: &mut Rng) -> Lengths {
    let most = rng.choice([4, 20, 256]).unwrap();
    let count = rng.usize(2..=most);
    let mut weights = weights(rng, count);
    weights.resize(256, 0);
    rng.shuffle(&mut weights);
    best_lengths(|byte| weights[usize::from(byte)])
}

#[test]
fn the_tree_costs_what_the_best_of_all_trees_does() {
    let mut rng = Rng::with_seed(1);
    for round in 0..300 {
        let weights = weights(&mut rng, 1 + round % 7);
        let depths = tree::depths(&tree::merges(&weights));
        assert_eq!(cost(&weights, &depths), brute_force_cost(&weights), "{weights:?}");
    }
}

#[test]
fn ties_go_to_symbols_and_then_to_the_earlier() {
    assert_eq!(tree::depths(&tree::merges(&[1, 1, 2, 2])), [2, 2, 2, 2]);
    assert_eq!(tree::depths(&tree::merges(&[1, 1, 1])), [2, 2, 1]);
}

#[test]
fn the_merges_are_those_of_a_plain_sorted_list() {
    let mut rng = Rng::with_seed(5);
    for count in (1..=300).cycle().take(900) {
        let weights = weights(&mut rng, count);
        let mut nodes: Vec<(u64, usize)> = weights.iter().copied().zip(0..).collect();
        for (merge, number) in tree::merges(&weights).into_iter().zip(count..) {
            nodes.sort_unstable();
            let (first, second) = (nodes.remove(0), nodes.remove(0));
            let weight = first.0 + second.0;
            assert_eq!(merge, tree::Merge { lighter: first.1, heavier: second.1, weight });
            nodes.push((weight, number));
        }
        assert_eq!(nodes.len(), 1);
    }
}

#[test]
fn the_limited_code_is_the_best_within_its_limit() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..500 {
        let limit = rng.u8(1..=8);
        let count = rng.usize(2..=40.min(1 << limit));
        let weights = weights(&mut rng, count);
        let lengths = limit::lengths(&weights, limit);
        assert_eq!(lengths.iter().map(|length| 1u32 << (limit - length)).sum::<u32>(), 1 << limit);
        assert_eq!(cost(&weights, &lengths), slow_limited_cost(&weights, limit), "{weights:?}");
    }
}

#[test]
fn fibonacci_counts_get_the_best_code_within_the_limit() {
    let mut weights = vec![1, 1];
    (2..28).for_each(|next| weights.push(weights[next - 1] + weights[next - 2]));
    assert_eq!(tree::depths(&tree::merges(&weights))[0], 27);
    let lengths = best_lengths(|byte| weights.get(usize::from(byte)).copied().unwrap_or(0));
    assert!(is_complete(&lengths));
    assert_eq!(cost(&weights, &lengths), slow_limited_cost(&weights, MAX_LENGTH));
}

#[test]
fn canonical_codewords_count_up_by_length() {
    let firsts = canonical::first_codewords([1, 0, 3, 2].into_iter());
    assert_eq!(Vec::from_iter(firsts), [0b0, 0b10, 0b100, 0b1110]);
}

#[test]
fn the_english_code_has_every_byte() {
    assert!(is_complete(&english::code().lengths) && !english::code().lengths.contains(&0));
}

#[test]
fn lengths_come_back_and_a_cut_is_noticed() {
    let mut rng = Rng::with_seed(3);
    // The last of these has the most runs and the largest steps that a code can have.
    let jagged = best_lengths(|byte| if byte % 4 == 0 { 1 << 20 } else { u64::from(byte % 4 / 2) });
    for code in (0..300).map(|_| random_code(&mut rng)).chain([[8; 256], jagged]) {
        let mut out = Sink::default();
        lengths::write(Kernel::best(), &used_bytes(&code), &code, &mut out);
        let mut source = Source(out.bytes());
        assert_eq!(lengths::read(&mut source), Ok(code));
        assert_eq!(source.expect_end(), Ok(()));
        assert!(lengths::read(&mut Source(&out.bytes()[..out.len() - 1])).is_err());
    }
}

#[test]
fn an_incomplete_or_overfull_code_is_refused() {
    for wrong in [[1, 2, 0], [1, 1, 1], [2, 1, 1], [1, 0, 0]] {
        let (mut code, mut out) = ([0; 256], Sink::default());
        code[..3].copy_from_slice(&wrong);
        lengths::write(Kernel::best(), &used_bytes(&code), &code, &mut out);
        assert_eq!(lengths::read(&mut Source(out.bytes())), Err(Fault::CodeTable), "{wrong:?}");
    }
}

#[test]
fn the_pivot_layout_round_trips_under_any_code() {
    let (mut rng, mut scratch) = (Rng::with_seed(4), Vec::new());
    let around_chunks = [32_767, 32_768, 32_769, 65_536, 70_001].repeat(8);
    for count in (1..400).chain(around_chunks) {
        let code = Code::new(random_code(&mut rng));
        let used: Vec<u8> = (0..=255).filter(|&byte| code.lengths[usize::from(byte)] > 0).collect();
        // Symbols that ignore the code's odds send whole chunks down its deepest branches.
        let deepest = *used.iter().max_by_key(|&&byte| code.lengths[usize::from(byte)]).unwrap();
        let used = if count % 3 == 0 { vec![deepest] } else { used };
        let symbols: Vec<u8> = (0..count).map(|_| used[rng.usize(..used.len())]).collect();
        let mut portable = None;
        for kernel in Kernel::available() {
            let (mut out, mut decoded) = (Sink::default(), vec![0; count]);
            pivot::encode(kernel, code.tree(), &symbols, &mut scratch, &mut out);
            assert_eq!(portable.get_or_insert(out.bytes().to_vec()), out.bytes());
            let mut decode = |bytes| {
                let mut source = Source(bytes);
                pivot::decode(kernel, code.tree(), &mut source, count, &mut scratch, &mut decoded)?;
                source.expect_end()
            };
            assert_eq!(decode(&out.bytes()[..out.len() - 1]), Err(Fault::Overrun));
            assert_eq!(decode(out.bytes()), Ok(()));
            assert_eq!(decoded, symbols);
        }
    }
}

#[test]
fn a_scaled_sample_misses_no_byte() {
    let mut bytes = vec![b'.'; 100_000];
    for stranger in 0..100 {
        bytes[stranger * 997 + 100] = 128 + stranger as u8;
    }
    for kernel in Kernel::available() {
        let (exact, mut sampled) =
            (Histogram::of(kernel, &bytes), Histogram::of_sample(kernel, &bytes));
        assert_eq!(exact.0[usize::from(b'.')], 99_900);
        sampled.scale_up(kernel, [&bytes[..]].into_iter());
        assert_eq!(sampled.0.map(|count| count > 0), exact.0.map(|count| count > 0));
        assert!(sampled.total().abs_diff(100_000) < 1000);
    }
}

fn best_lengths(weight_of: impl Fn(u8) -> u64) -> super::Lengths {
    code::best_lengths(&Vec::from_iter((0..=255).filter(|&byte| weight_of(byte) > 0)), weight_of)
}
