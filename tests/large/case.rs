//! The input and the settings that a seed stands for.

use std::fmt;

use fastrand::Rng;

use crate::base;
use crate::lengths::{self, MIB};
use crate::pieces::{self, Kind};
use crate::rows::Shape;

const LONGEST: usize = 2 * huf::Options::MAX_BLOCK_SIZE;

pub struct Case {
    pub input: Vec<u8>,
    pub base: Option<Vec<u8>>,
    pub level: u8,
    pub block_size: Option<usize>,
    pub threads: usize,
    pub window: Option<u32>,
    pub parity: u8,
    /// What the input is made of, for people.
    recipe: String,
}

impl Case {
    pub fn new(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let (level, threads) = (rng.u8(1..=9), rng.usize(1..=2));
        let block_size = (rng.u8(..3) == 0).then(|| lengths::block_size(rng));
        let is_utf16 = rng.u8(..6) == 0;
        let most = if is_utf16 { LONGEST / 2 } else { LONGEST };
        let size =
            lengths::near(&[MIB, 4 * MIB, 8 * MIB, 8 * MIB, 8 * MIB, LONGEST], rng).min(most);
        let (mut input, mut recipe) = patchwork(size, rng);
        if is_utf16 {
            input = pieces::widened(&input, rng);
            input.truncate(LONGEST);
            recipe += "; all in UTF-16";
        }
        let base = (rng.u8(..4) == 0).then(|| base::resembling(&input, rng));
        let window = (rng.u8(..3) == 0).then(|| rng.u32(20..=27));
        if window.is_some() {
            // The end becomes a near-duplicate of the front.
            let front = base::resembling(&input[..input.len() / 2], rng);
            input.truncate(LONGEST.saturating_sub(front.len()));
            input.extend(front);
        }
        let parity = if rng.u8(..5) == 0 { rng.u8(1..=100) } else { 0 };
        // Only without a window does a block copy from its base.
        let is_nearly_equal = window.is_none() && rng.u8(..4) == 0;
        let base = base.or_else(|| is_nearly_equal.then(|| base::nearly_equal(&input, rng)));
        Case { input, base, level, block_size, threads, window, parity, recipe }
    }

    /// The settings as the command takes them.
    pub fn flags(&self) -> String {
        let blocks = self.block_size.map(|size| format!(" --block-size {size}"));
        let window = self.window.map(|power| format!(" --long={power}"));
        let parity = (self.parity > 0).then(|| format!(" --parity={}", self.parity));
        let others: String = [blocks, window, parity].into_iter().flatten().collect();
        format!("-{} -T{}{others}", self.level, self.threads)
    }
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let base = if self.base.is_some() { " with a base" } else { "" };
        write!(formatter, "{}{base}, {} bytes{}", self.flags(), self.input.len(), self.recipe)
    }
}

/// `size` bytes, and what they are made of.
fn patchwork(size: usize, rng: &mut Rng) -> (Vec<u8>, String) {
    let (mut input, mut recipe) = (Vec::new(), String::new());
    while input.len() < size {
        let shape = Shape::new(rng);
        recipe += &format!("; {shape}");
        for (kind, length) in stretch(rng) {
            let length = length.min(size - input.len());
            if length > 0 {
                recipe += &format!(", {kind:?} {length}");
                input.extend(kind.make(length, &shape, &input, rng));
            }
        }
    }
    (input, recipe)
}

/// The kinds and lengths of some pieces. The first and the last are of one kind, so that its model
/// is chosen and then meets the others inside what it codes. One of those is long.
fn stretch(rng: &mut Rng) -> Vec<(Kind, usize)> {
    let any = |rng: &mut Rng| Kind::ALL[rng.usize(..Kind::ALL.len())];
    // Tables have the most limits, and so the most stretches.
    let (outer, mut inner) = match rng.bool() {
        true => (Kind::Rows, vec![Kind::ShortRows, Kind::EmptyRows]),
        false => (any(rng), vec![any(rng)]),
    };
    if rng.u8(..3) == 0 {
        inner.push(any(rng));
    }
    rng.shuffle(&mut inner);
    let mut pieces = vec![(outer, lengths::near(&[MIB / 4, MIB, MIB, 3 * MIB / 2], rng))];
    pieces.extend(inner.iter().map(|&kind| (kind, lengths::short(rng))));
    pieces[inner.len()].1 = lengths::long(rng);
    pieces.push((outer, lengths::short(rng) + rng.usize(..32 << 10)));
    pieces
}
