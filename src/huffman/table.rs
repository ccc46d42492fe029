//! Codes that both ends agree on beforehand.

use super::bits::{BitReader, BitWriter};
use super::code::{self, Code};
use super::counts::Counts;
use super::{Lengths, MAX_LENGTH, english, serial};
use crate::error::{Error, Result};
use crate::wire::{Sink, checked, checksum, first_of};
use std::fmt;
use std::sync::Arc;

const MAGIC: [u8; 4] = *b"\x89HT\n";
const VERSION: u8 = 1;

/// A code for every byte, shared ahead of time so that short messages need not carry one.
///
/// Give it to [`Options::table`](crate::Options::table) for archives, or code bare messages:
///
/// ```
/// let mut counts = huf::Counts::new();
/// counts.add(&br#"{"user":1729,"action":"login"}"#.repeat(100));
/// let table = huf::Table::train(&counts);
///
/// let (mut coded, mut message) = (Vec::new(), Vec::new());
/// table.encode(br#"{"user":21,"action":"logout"}"#, &mut coded);
/// assert!(coded.len() < 20);
/// table.decode(&coded, &mut message)?;
/// assert_eq!(message, br#"{"user":21,"action":"logout"}"#);
/// # Ok::<(), huf::Error>(())
/// ```
#[derive(Clone)]
pub struct Table {
    code: Arc<Code>,
    id: u32,
}

impl Table {
    /// The size of a table file that this release writes. It reads none that is longer.
    pub const FILE_SIZE: usize = MAGIC.len() + 1 + 128 + 4;

    fn new(lengths: Lengths) -> Table {
        let code = Code::new(lengths);
        // Built now, so that no message pays for them.
        code.codewords();
        code.lookup();
        Table { code: Arc::new(code), id: checksum(&lengths) }
    }

    /// The best code for bytes that occur as in `counts`. Bytes never seen get long codewords.
    pub fn train(counts: &Counts) -> Table {
        // All the unseen bytes together weigh as much as one sighting, so that they take little
        // from a short sample. Huge counts are scaled down to leave room for that.
        let excess = counts.total().max(1).ilog2().saturating_sub(40);
        Table::new(code::best_lengths(&Vec::from_iter(0..=u8::MAX), |byte| {
            (counts.get(byte) >> excess << 8).max(1)
        }))
    }

    /// The built-in code for English prose. Archives use it unasked where it is smallest.
    pub fn english() -> Table {
        Table::new(english::code().lengths)
    }

    /// Reads what [`Table::to_bytes`] wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Table> {
        let bad = |reason| Error::BadTable { reason };
        match bytes.strip_prefix(&MAGIC).ok_or(bad("it lacks the magic number"))?.first() {
            Some(&number) if number != VERSION => {
                return Err(Error::Unsupported { offset: 0, feature: "table version", number });
            }
            _ if bytes.len() != Table::FILE_SIZE => return Err(bad("it has the wrong size")),
            _ => {}
        }
        let covered = checked(bytes).map_err(|_| bad("it does not match its checksum"))?;
        let pairs = &covered[MAGIC.len() + 1..];
        let lengths = std::array::from_fn(|byte| pairs[byte / 2] >> (byte % 2 * 4) & 15);
        if lengths.contains(&0) || !code::is_complete(&lengths) {
            return Err(bad("its lengths are not those of a complete code for every byte"));
        }
        Ok(Table::new(lengths))
    }

    /// The content of a `.huft` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Sink::default();
        out.put(&MAGIC);
        out.put_byte(VERSION);
        for [low, high] in self.lengths().as_chunks().0 {
            out.put_byte(low | high << 4);
        }
        out.put_checksum_from(0);
        out.into_vec()
    }

    /// The hash of the code, by which archives name it.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// The length of each byte's codeword, in bits.
    pub fn lengths(&self) -> &[u8; 256] {
        &self.code.lengths
    }

    pub(super) fn code(&self) -> &Code {
        &self.code
    }

    /// Replaces the content of `coded` with the codewords of `message` and one stop bit.
    ///
    /// Nothing is allocated once `coded` has room for twice the message and 16 bytes. The result
    /// has no checksum and does not name the table: the channel must see to both.
    pub fn encode(&self, message: &[u8], coded: &mut Vec<u8>) {
        let mut out = Sink::reusing(std::mem::take(coded));
        BitWriter::write_to(&mut out, message.len() * serial::MAX_BITS + 1, |bits| {
            self.code.codewords().write(message, bits);
            bits.hold(1, 1);
        });
        *coded = out.into_vec();
    }

    /// Replaces the content of `message` with what [`Table::encode`] made `coded` from.
    ///
    /// A message is at most eight times as long as `coded`. Nothing is allocated once `message`
    /// has room for it. After an error, `message` is empty.
    pub fn decode(&self, coded: &[u8], message: &mut Vec<u8>) -> Result<()> {
        message.clear();
        let stop = coded.last().and_then(|last| last.checked_ilog2()).ok_or(Error::BadMessage)?;
        let end = (coded.len() - 1) * 8 + stop as usize;
        let (lookup, mut bits) = (self.code.lookup(), BitReader::new(coded));
        while bits.position() < end {
            // This many symbols are left even if every one has a longest codeword.
            let sure = (end - bits.position()).div_ceil(MAX_LENGTH.into());
            let done = message.len();
            lookup.read(&mut bits, &mut first_of(message, done + sure)[done..]);
        }
        if bits.position() > end {
            message.clear();
            return Err(Error::BadMessage);
        }
        Ok(())
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Table) -> bool {
        self.lengths() == other.lengths()
    }
}

impl Eq for Table {}

impl fmt::Debug for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Table({:08x})", self.id)
    }
}
