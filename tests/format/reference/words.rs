//! "Model 6: words".

use bitvec::view::BitView;

use super::body::{Setting, nested_bytes};
use super::by_context::ByContext;
use super::input::{Bits, Input};
use super::sequences::{Dialect, Place, Sequences};
use super::stream::decode_stream;
use super::{Lengths, Verdict, must, supported};

const MAX_TOKENS: usize = 4_194_304;
const MAX_WORDS: usize = 1_048_576;
const DIALECT: Dialect = Dialect { shortest_match: 1, long_number: |input| input.count() };

struct Group {
    width: usize,
    /// The words' places in the vocabulary.
    members: Vec<usize>,
}

/// The fields up to the predictor.
struct Head {
    n: usize,
    words: Vec<Vec<u8>>,
    groups: Vec<Group>,
    counts: [usize; 5],
    predictor: u8,
}

pub fn decode_words(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let head = read_head(input, size, setting)?;
    let tokens = match head.predictor {
        0 => read_tokens(input, &head, setting.table)?,
        _ => read_tokens_by_context(input, &head, setting.table)?,
    };
    let mut original = Vec::new();
    for token in tokens {
        original.extend(&head.words[token]);
        must(original.len() <= size, "the tokens are no longer than their part")?;
    }
    must(original.len() == size, "the tokens have the part's size")?;
    Ok(original)
}

/// The predictor of a part with this `content`.
pub fn words_predictor(content: &[u8], size: usize, setting: Setting) -> Verdict<u8> {
    Ok(read_head(&mut Input::new(content), size, setting)?.predictor)
}

fn read_head(input: &mut Input, size: usize, setting: Setting) -> Verdict<Head> {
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
    let predictor = input.u8()?;
    supported(predictor <= 1)?;
    Ok(Head { n, words, groups, counts: [l, s, a, b, c], predictor })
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

/// Predictor 0 knows every literal before the sequences.
fn read_tokens(input: &mut Input, head: &Head, table: Option<&Lengths>) -> Verdict<Vec<usize>> {
    let symbols = decode_stream(input, head.counts[0], table)?;
    let mut literals = Literals::read(input, &symbols, head)?;
    let words = symbols.iter().map(|&symbol| literals.next(symbol));
    let mut words = words.collect::<Verdict<Vec<usize>>>()?.into_iter();
    let sequences = Sequences::read(input, head.counts, table)?;
    sequences.carry_out(input, &DIALECT, |_| Ok(words.next().unwrap()), &[], head.n)
}

/// Predictor 1 learns the order of the symbols only from the sequences.
fn read_tokens_by_context(
    input: &mut Input,
    head: &Head,
    table: Option<&Lengths>,
) -> Verdict<Vec<usize>> {
    let mut symbols = ByContext::read(input, 8, head.counts[0], table)?;
    let mut literals = Literals::read(input, &symbols.symbols(), head)?;
    let literal = |place: Place<usize>| {
        let context = place.output.last().map_or(0, |&token| context_after(&head.words[token]));
        literals.next(symbols.next(context)?)
    };
    Sequences::read(input, head.counts, table)?.carry_out(input, &DIALECT, literal, &[], head.n)
}

fn context_after(word: &[u8]) -> u8 {
    let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte >= 0x80;
    let end = match word[word.len() - 1] {
        b' ' => 0,
        0x0A => 1,
        byte if is_letter(byte) => 2,
        _ => 3,
    };
    end + 4 * u8::from(is_letter(word[0]))
}

/// Turns the symbols into words, in the order of the literals.
struct Literals<'a> {
    groups: &'a [Group],
    raw: Bits<'a>,
    next_word: usize,
}

impl<'a> Literals<'a> {
    /// Checks the `symbols`, which may be in any order, and reads the raw bits that they take.
    fn read<'b: 'a>(input: &mut Input<'b>, symbols: &[u8], head: &'a Head) -> Verdict<Self> {
        let zeros = symbols.iter().filter(|&&symbol| symbol == 0).count();
        must(zeros == head.words.len(), "V symbols are 0")?;
        let start = input.position();
        input.bit_string(|raw| {
            for symbol in symbols.iter().copied().map(usize::from).filter(|&symbol| symbol != 0) {
                must(symbol <= head.groups.len(), "a symbol is the number of a group")?;
                raw.field(head.groups[symbol - 1].width)?;
            }
            Ok(())
        })?;
        let raw = Bits::new(input.since(start).view_bits());
        Ok(Literals { groups: &head.groups, raw, next_word: 0 })
    }

    fn next(&mut self, symbol: u8) -> Verdict<usize> {
        if symbol == 0 {
            self.next_word += 1;
            return Ok(self.next_word - 1);
        }
        let group = &self.groups[usize::from(symbol) - 1];
        let place = self.raw.field(group.width)?;
        must(place < group.members.len(), "a place is inside its group")?;
        Ok(group.members[place])
    }
}
