//! The serial layout: codewords one after another, each from its first bit.

use super::bits::{BitReader, BitWriter, WORD_BITS};
use super::used::ByLength;
use super::{Lengths, MAX_LENGTH};

/// The most bits in a codeword.
pub(super) const MAX_BITS: usize = MAX_LENGTH as usize;

/// A codeword with its first bit lowest, as the bit writer wants it.
#[inline(always)]
fn reversed(codeword: u16, length: u8) -> u16 {
    codeword.reverse_bits() >> (16 - length)
}

/// Each byte's codeword and length.
#[derive(Debug)]
pub(super) struct Codewords([(u16, u8); 256]);

impl Codewords {
    pub fn new(lengths: &Lengths) -> Box<Codewords> {
        let mut codewords = Box::new(Codewords([(0, 0); 256]));
        ByLength::with(lengths, |sorted| {
            for (length, first, bytes) in sorted.codewords() {
                for (&byte, codeword) in bytes.iter().zip(first..) {
                    codewords.0[usize::from(byte)] = (reversed(codeword, length), length);
                }
            }
        });
        codewords
    }

    #[inline(always)]
    pub fn write(&self, symbols: &[u8], bits: &mut BitWriter) {
        let mut write = |few: &[u8]| {
            for &symbol in few {
                let (codeword, length) = self.0[usize::from(symbol)];
                bits.hold(codeword.into(), length.into());
            }
            bits.flush();
        };
        let (words, tail) = symbols.as_chunks::<{ WORD_BITS / MAX_BITS }>();
        words.iter().for_each(|few| write(few));
        write(tail);
    }
}

/// Codewords up to this long are decoded in one step. A larger table would take longer to fill
/// than a short segment takes to decode.
const SHORT: usize = 11;

/// This many short codewords always fit in one peek.
const PER_PEEK: usize = WORD_BITS / SHORT;

/// Finds the codeword at the front of some bits.
#[derive(Debug)]
pub(super) struct Lookup {
    /// By as many bits as the longest codeword has, up to [`SHORT`]: its length, and above that
    /// its byte. A longer codeword has 0.
    short: Vec<u16>,
    /// The bytes with longer codewords, each after its codeword padded to 16 bits, in order.
    long: Vec<(u16, u16)>,
}

impl Lookup {
    pub fn new(lengths: &Lengths) -> Lookup {
        // Only as many entries as the code needs are reserved, since small allocations are faster.
        let bits = lengths.iter().fold(0, |longest, &length| length.max(longest));
        let (mut short, mut long) = (Vec::with_capacity(1 << SHORT.min(bits.into())), Vec::new());
        short.push(0);
        ByLength::with(lengths, |sorted| {
            for (length, first, bytes) in sorted.codewords() {
                let entries = bytes.iter().map(|&byte| u16::from_le_bytes([length, byte]));
                if usize::from(length) > SHORT {
                    long.extend((first..).map(|codeword| codeword << (16 - length)).zip(entries));
                    continue;
                }
                // The shorter codewords are found whatever the next bit is.
                short.extend_from_within(..);
                for (entry, codeword) in entries.zip(first..) {
                    short[usize::from(reversed(codeword, length))] = entry;
                }
            }
        });
        Lookup { short, long }
    }

    /// The code is complete, so the last long codeword that is not above the bits starts them.
    #[cold]
    fn find_long(&self, bits: u64) -> u16 {
        let padded = (bits as u16).reverse_bits();
        self.long[self.long.partition_point(|long| long.0 <= padded) - 1].1
    }

    /// Fills `out` with the next symbols.
    pub fn read(&self, reader: &mut BitReader, out: &mut [u8]) {
        let (mut bits, mut word) = (reader.clone(), reader.peek());
        let (peeks, tail) = out.as_chunks_mut::<PER_PEEK>();
        for few in peeks {
            word = self.read_few(&mut bits, word, few);
        }
        self.read_few(&mut bits, word, tail);
        *reader = bits;
    }

    /// Decodes up to [`PER_PEEK`] symbols from `word`, which has the next bits. Gives the bits after them.
    #[inline(always)]
    fn read_few(&self, bits: &mut BitReader, mut word: u64, few: &mut [u8]) -> u64 {
        // The bits after the word are fetched first, so that the next word need not wait for memory.
        let (mut start, mut next) = (bits.position(), bits.peek_after(WORD_BITS));
        for symbol in few {
            let mut entry = self.short[word as usize & (self.short.len() - 1)];
            word = word.wrapping_shr(entry.into());
            if entry == 0 {
                entry = self.find_long(bits.peek());
                start = bits.position() + usize::from(entry as u8);
                [word, next] =
                    [0, WORD_BITS].map(|after| bits.peek_after(usize::from(entry as u8) + after));
            }
            bits.skip(usize::from(entry as u8));
            *symbol = (entry >> 8) as u8;
        }
        word | next << (WORD_BITS - (bits.position() - start))
    }
}
