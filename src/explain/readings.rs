//! The ways to read bits with a code that is not prefix-free.

use super::explanation::in_codeword_order;
use super::symbol::Symbol;

/// Up to `most` runs of symbols whose codewords spell `bits`, which are `0`s and `1`s.
pub(super) fn readings<'a>(
    alphabet: &'a [Symbol],
    bits: &str,
    most: usize,
) -> Vec<Vec<&'a Symbol>> {
    let coded = in_codeword_order(alphabet);
    let codewords: Vec<String> = coded.iter().map(|symbol| symbol.codeword()).collect();
    let mut lengths: Vec<usize> = codewords.iter().map(String::len).collect();
    lengths.sort_unstable();
    lengths.dedup();

    // For each bit, the symbols that start there and leave the rest readable.
    let mut choices: Vec<Vec<&Symbol>> = vec![Vec::new(); bits.len()];
    for start in (0..bits.len()).rev() {
        let ends = lengths.iter().map(|length| start + length).filter(|&end| end <= bits.len());
        let open_ends = ends.filter(|&end| choices.get(end).is_none_or(|next| !next.is_empty()));
        let spelled_by = |end: usize| {
            let (wanted, codewords) = (&bits[start..end], &codewords);
            let first = codewords.partition_point(|codeword| codeword.as_str() < wanted);
            (first..codewords.len()).take_while(move |&index| codewords[index] == wanted)
        };
        choices[start] = open_ends.flat_map(spelled_by).take(most).map(|i| coded[i]).collect();
    }

    // No choice is a dead end, so each one that is put aside is another reading.
    let mut found = Vec::new();
    let mut pending = vec![(Vec::new(), 0)];
    while let Some((mut symbols, mut start)) = pending.pop() {
        while let Some([first, others @ ..]) = choices.get(start).map(Vec::as_slice) {
            for &other in others.iter().take(most - 1 - found.len() - pending.len()) {
                pending.push(([&symbols[..], &[other]].concat(), start + other.codeword.len()));
            }
            symbols.push(*first);
            start += first.codeword.len();
        }
        found.extend((start == bits.len()).then_some(symbols));
    }
    found
}
