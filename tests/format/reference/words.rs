//! "Model 6: words".

use super::body::{Setting, nested_bytes};
use super::input::Input;
use super::sequences::{Dialect, Sequences};
use super::stream::decode_stream;
use super::{Verdict, must};

const MAX_TOKENS: usize = 4_194_304;
const MAX_WORDS: usize = 1_048_576;
const DIALECT: Dialect = Dialect { shortest_match: 1, long_number: |input| input.count() };

struct Group {
    width: usize,
    /// The words' places in the vocabulary.
    members: Vec<usize>,
}

pub fn decode_words(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let (n, v) = (input.count()?, input.count()?);
    must(n <= MAX_TOKENS.min(size), "N is within its limits")?;
    must((1..=MAX_WORDS.min(n)).contains(&v), "V is from 1 to its limits")?;
    let words = read_words(input, v, size, setting)?;
    let groups = read_groups(input, v, setting)?;

    let (l, s) = (input.count()?, input.count()?);
    let (a, b, c) = (input.count()?, input.count()?, input.count()?);
    must(l + s <= n, "L + S is at most N")?;
    must(a <= s && b <= s, "A and B are at most S")?;
    must(c <= 4 * (a + b), "C is at most 4(A + B)")?;
    let symbols = decode_stream(input, l, setting.table)?;
    must(symbols.iter().filter(|&&symbol| symbol == 0).count() == v, "V symbols are 0")?;
    let literals = read_literals(input, &symbols, &groups)?;
    let sequences = Sequences::read(input, [s, a, b, c], setting.table)?;

    let mut original = Vec::new();
    for token in sequences.carry_out(input, &DIALECT, &literals, &[], n)? {
        original.extend(&words[token]);
        must(original.len() <= size, "the tokens are no longer than their part")?;
    }
    must(original.len() == size, "the tokens have the part's size")?;
    Ok(original)
}

fn read_words(input: &mut Input, v: usize, size: usize, setting: Setting) -> Verdict<Vec<Vec<u8>>> {
    let lengths = nested_bytes(input, v, setting)?;
    must(lengths.iter().all(|length| (1..=30).contains(length)), "a length is from 1 to 30")?;
    let total: usize = lengths.iter().map(|length| usize::from(length % 16)).sum();
    must(total <= size, "the spellings are at most the part's size")?;
    let spellings = nested_bytes(input, total, setting)?;
    let mut spellings = Input::new(&spellings);
    let word = |length: u8| {
        let space: &[u8] = if length >= 16 { b" " } else { b"" };
        Ok([spellings.take(usize::from(length % 16))?, space].concat())
    };
    lengths.into_iter().map(word).collect()
}

fn read_groups(input: &mut Input, v: usize, setting: Setting) -> Verdict<Vec<Group>> {
    let classes = decode_stream(input, v, setting.table)?;
    must(classes.iter().all(|&class| class < 24), "a word's class is under 24")?;
    let mut groups = Vec::new();
    for class in (1..24).filter(|class| classes.contains(class)) {
        let width = usize::from(input.u8()?);
        must(width <= 20, "a width is at most 20")?;
        let words: Vec<usize> = (0..v).filter(|&word| classes[word] == class).collect();
        groups.extend(words.chunks(1 << width).map(|cut| Group { width, members: cut.to_vec() }));
    }
    must(groups.len() <= 255, "there are at most 255 groups")?;
    Ok(groups)
}

fn read_literals(input: &mut Input, symbols: &[u8], groups: &[Group]) -> Verdict<Vec<usize>> {
    input.bit_string(|raw| {
        let (mut literals, mut next_word) = (Vec::new(), 0);
        for symbol in symbols.iter().copied().map(usize::from) {
            if symbol == 0 {
                literals.push(next_word);
                next_word += 1;
                continue;
            }
            must(symbol <= groups.len(), "a symbol is the number of a group")?;
            let group = &groups[symbol - 1];
            let place = raw.field(group.width)?;
            must(place < group.members.len(), "a place is inside its group")?;
            literals.push(group.members[place]);
        }
        Ok(literals)
    })
}
