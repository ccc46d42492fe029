//! The serial layout: codewords one after another, each from its first bit.

use super::bits::{BitReader, BitWriter, WORD_BITS};
use super::{Lengths, MAX_LENGTH, canonical, used};

const LONGEST: usize = MAX_LENGTH as usize;

/// This many codewords always fit between two flushes, or in one peek.
pub(super) const PER_WORD: usize = WORD_BITS / LONGEST;

/// The most bits that `symbols` codewords take.
pub(super) fn most_bits(symbols: usize) -> usize {
    symbols * LONGEST
}

#[inline(always)]
fn assign(lengths: &Lengths, each: impl FnMut(usize, u128)) {
    let mut list = [0; 256];
    let bytes = used::bytes(lengths, &mut list).iter().map(|&byte| usize::from(byte));
    canonical::assign(bytes.map(|byte| (byte, lengths[byte])), each);
}

/// A codeword with its first bit lowest, as the bit writer wants it.
fn reversed(codeword: u128, length: u8) -> u16 {
    (codeword as u16).reverse_bits() >> (16 - length)
}

/// Each byte's codeword and length.
#[derive(Debug)]
pub(super) struct Codewords([(u16, u8); 256]);

impl Codewords {
    pub fn new(lengths: &Lengths) -> Codewords {
        let mut codewords = [(0, 0); 256];
        assign(lengths, |byte, codeword| {
            codewords[byte] = (reversed(codeword, lengths[byte]), lengths[byte]);
        });
        Codewords(codewords)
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
        let (words, tail) = symbols.as_chunks::<PER_WORD>();
        words.iter().for_each(|few| write(few));
        write(tail);
    }
}

/// Codewords up to this long are decoded in one step. A larger table would take longer to fill
/// than a short segment takes to decode.
const SHORT: usize = 10;

/// Finds the codeword at the front of some bits.
#[derive(Debug)]
pub(super) struct Lookup {
    /// By the bits under `mask`: the byte and its length, or length 0 for a longer codeword.
    short: [(u8, u8); 1 << SHORT],
    /// As many bits as the longest codeword has, up to [`SHORT`], so that a small code fills a small table.
    mask: usize,
    /// The bytes with longer codewords, each after its codeword padded to 16 bits, in order.
    long: Vec<(u16, u8, u8)>,
}

impl Lookup {
    pub fn new(lengths: &Lengths) -> Lookup {
        let mask = (1 << SHORT.min(lengths.iter().copied().fold(0, u8::max).into())) - 1;
        let mut lookup = Lookup { short: [(0, 0); 1 << SHORT], mask, long: Vec::new() };
        assign(lengths, |byte, codeword| {
            let (byte, length) = (byte as u8, lengths[byte]);
            if usize::from(length) <= SHORT {
                let slots = lookup.short[usize::from(reversed(codeword, length))..=mask].iter_mut();
                slots.step_by(1 << length).for_each(|slot| *slot = (byte, length));
            } else {
                lookup.long.push(((codeword as u16) << (16 - length), byte, length));
            }
        });
        lookup.long.sort_unstable();
        lookup
    }

    #[inline(always)]
    fn find(&self, bits: u64) -> (u8, u8) {
        match self.short[(bits as usize & self.mask) % (1 << SHORT)] {
            (_, 0) => self.find_long(bits),
            found => found,
        }
    }

    /// The code is complete, so the last long codeword that is not above the bits starts them.
    #[cold]
    fn find_long(&self, bits: u64) -> (u8, u8) {
        let padded = (bits as u16).reverse_bits();
        let (_, byte, length) = self.long[self.long.partition_point(|long| long.0 <= padded) - 1];
        (byte, length)
    }

    /// Decodes up to [`PER_WORD`] symbols.
    #[inline(always)]
    pub fn read_few(&self, bits: &mut BitReader, out: &mut [u8]) {
        let mut word = bits.peek();
        for symbol in out {
            let (byte, length) = self.find(word);
            *symbol = byte;
            word >>= length;
            bits.skip(length.into());
        }
    }

    #[inline(always)]
    pub fn read(&self, bits: &mut BitReader, out: &mut [u8]) {
        let (words, tail) = out.as_chunks_mut::<PER_WORD>();
        words.iter_mut().for_each(|few| self.read_few(bits, few));
        self.read_few(bits, tail);
    }
}
