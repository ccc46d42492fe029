//! The ways to cut a text into labels, or bits into codewords.

use std::collections::{BTreeMap, BTreeSet};

use super::symbol::Symbol;

/// The symbols that have codewords, by how they are spelled.
pub(super) struct Dictionary<'a> {
    symbols: BTreeMap<Vec<u8>, Vec<&'a Symbol>>,
    /// Of the spellings, in the order in which they are tried: at first, the shortest leads.
    pub lengths: Vec<usize>,
}

impl<'a> Dictionary<'a> {
    pub fn new(alphabet: &'a [Symbol], spell: impl Fn(&Symbol) -> Vec<u8>) -> Self {
        let mut symbols: BTreeMap<Vec<u8>, Vec<&Symbol>> = BTreeMap::new();
        for symbol in alphabet.iter().filter(|symbol| !symbol.codeword.is_empty()) {
            symbols.entry(spell(symbol)).or_default().push(symbol);
        }
        let lengths: BTreeSet<usize> = symbols.keys().map(|spelling| spelling.len()).collect();
        Self { symbols, lengths: lengths.into_iter().collect() }
    }

    /// Up to `max` runs of symbols that spell `text`, or else the length of its longest start that has one.
    pub fn readings(&self, text: &[u8], max: usize) -> Result<Vec<Vec<&'a Symbol>>, usize> {
        let choices_at = |start: usize| {
            let ends = self.lengths.iter().map(move |length| start + length);
            let known =
                ends.filter_map(move |end| Some((end, self.symbols.get(text.get(start..end)?)?)));
            known.flat_map(move |(end, symbols)| symbols.iter().take(max).map(move |&it| (end, it)))
        };
        let (mut found, mut symbols, mut furthest) = (Vec::new(), Vec::new(), 0);
        // A depth-first search, which enters no dead end twice. Each step notes how much was found before it.
        let (mut steps, mut is_dead_end) =
            (vec![(0, choices_at(0), 0)], vec![false; text.len() + 1]);
        while found.len() < max
            && let Some((start, choices, found_before)) = steps.last_mut()
        {
            furthest = furthest.max(*start);
            if let Some((end, symbol)) = choices.find(|&(end, _)| !is_dead_end[end]) {
                symbols.push(symbol);
                steps.push((end, choices_at(end), found.len()));
            } else {
                found.extend((*start == text.len()).then(|| symbols.clone()));
                is_dead_end[*start] = found.len() == *found_before;
                symbols.pop();
                steps.pop();
            }
        }
        if found.is_empty() { Err(furthest) } else { Ok(found) }
    }
}
