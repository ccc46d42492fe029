//! Parts of the words model.

use super::fields::{bit_string, field, varint};
use super::part::{Part, nested};
use super::repeats::Repeats;
use super::segment::{by_context, stored_stream};

#[derive(Clone)]
pub struct Words {
    pub original: Vec<u8>,
    pub n: usize,
    pub lengths: Vec<u8>,
    /// With their count, as nested bytes.
    pub nested_spellings: Vec<u8>,
    pub classes: Vec<u8>,
    pub widths: Vec<u8>,
    pub predictor: u8,
    pub symbols: Vec<u8>,
    /// The symbols of each context, which predictor 1 writes in place of `symbols`.
    pub streams: Vec<Vec<u8>>,
    pub raw_bits: String,
    pub tokens: Repeats,
}

impl Words {
    /// Each word comes with its class. The bytes of `tokens` are places in the `vocabulary`.
    pub fn new(vocabulary: &[(&str, u8)], widths: &[u8], tokens: Repeats) -> Words {
        let (mut lengths, mut spellings) = (Vec::new(), Vec::new());
        for (word, _) in vocabulary {
            let (spelling, flag) = word.strip_suffix(' ').map_or((*word, 0), |rest| (rest, 16));
            lengths.push(spelling.len() as u8 + flag);
            spellings.extend(spelling.bytes());
        }
        let classes: Vec<u8> = vocabulary.iter().map(|&(_, class)| class).collect();
        let (mut symbols, mut raw_bits, mut next_word) = (Vec::new(), String::new(), 0);
        for word in tokens.literals.iter().copied().map(usize::from) {
            if word == next_word {
                symbols.push(0);
                next_word += 1;
            } else {
                let (group, place) = find(word, &classes, widths);
                symbols.push(group);
                raw_bits += &place;
            }
        }
        let mut streams = vec![Vec::new(); 8];
        for (place, &symbol) in tokens.runs.iter().flat_map(|(run, _)| run.clone()).zip(&symbols) {
            let before = tokens.original.get(..place).and_then(<[u8]>::last);
            let word = before.map_or(" ", |&token| vocabulary[usize::from(token)].0);
            streams[context_after(word)].push(symbol);
        }
        let spell = |&token: &u8| vocabulary[usize::from(token)].0.bytes();
        Words {
            original: tokens.original.iter().flat_map(spell).collect(),
            n: tokens.original.len(),
            lengths,
            nested_spellings: nested(&spellings),
            classes,
            widths: widths.to_vec(),
            predictor: 0,
            symbols,
            streams,
            raw_bits,
            tokens,
        }
    }

    /// Each of `words` once, in no group.
    pub fn plain(words: &[&str]) -> Words {
        let vocabulary: Vec<(&str, u8)> = words.iter().map(|&word| (word, 0)).collect();
        let tokens: Vec<u8> = (0..words.len() as u8).collect();
        Words::new(&vocabulary, &[], Repeats::of_tokens().literals(&tokens))
    }

    pub fn part(&self) -> Part {
        let Repeats { tokens, classes, literal_extras, length_extras, long_numbers, .. } =
            &self.tokens;
        let counted = [&self.symbols, tokens, literal_extras, length_extras, long_numbers];
        let streams = [tokens, classes, literal_extras, length_extras, long_numbers];
        let content = [
            varint(self.n),
            varint(self.lengths.len()),
            nested(&self.lengths),
            self.nested_spellings.clone(),
            stored_stream(&self.classes),
            self.widths.clone(),
            counted.map(|stream| varint(stream.len())).concat(),
            vec![self.predictor],
            if self.predictor == 1 {
                by_context(&self.streams)
            } else {
                stored_stream(&self.symbols)
            },
            bit_string(&self.raw_bits),
            streams.map(|stream| stored_stream(stream)).concat(),
            bit_string(&self.tokens.raw_bits),
        ];
        Part { model: 6, original: self.original.clone(), content: content.concat() }
    }
}

fn context_after(word: &str) -> usize {
    let is_letter = |c: char| c.is_ascii_alphanumeric() || !c.is_ascii();
    let ends = [word.ends_with(' '), word.ends_with('\n'), word.ends_with(is_letter)];
    ends.iter().position(|&holds| holds).unwrap_or(3) + 4 * usize::from(word.starts_with(is_letter))
}

/// The number of a word's group, and the bits of its place there.
fn find(word: usize, classes: &[u8], widths: &[u8]) -> (u8, String) {
    let count = |among: &[u8], class: u8| among.iter().filter(|&&other| other == class).count();
    let mut first_group = 1;
    for (class, &width) in (1..=255).filter(|class| classes.contains(class)).zip(widths) {
        if class == classes[word] {
            let rank = count(&classes[..word], class);
            return ((first_group + (rank >> width)) as u8, field(rank, usize::from(width)));
        }
        first_group += count(classes, class).div_ceil(1 << width);
    }
    panic!("word {word} is in no group");
}
