//! The repeats model: LZ77 matches inside a part, and the literals between them.

mod chains;
mod compare;
mod distant;
mod greedy;
mod lazy;
mod optimal;
mod read;
mod sequence;
#[cfg(test)]
mod tests;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::Level;
use crate::kernel::Kernel;
use chains::Chains;
use sequence::Sequence;

/// How many earlier places a search visits. The bound keeps the time linear. Levels 4 to 6 search
/// lazily, and each level after them adds a round of the optimal search.
const FIRST_LAZY_LEVEL: usize = 4;
const LAZY_DEPTHS: [usize; 3] = [2, 6, 20];
const OPTIMAL_DEPTHS: [usize; 3] = [8, 20, 64];

/// Finds matches as hard as its level says, keeping its tables from one part to the next.
#[derive(Debug)]
pub(super) struct Matcher {
    kernel: Kernel,
    level: Level,
    heads: Vec<u32>,
    links: Vec<u32>,
    sequences: Vec<Sequence>,
}

impl Matcher {
    pub fn new(kernel: Kernel, level: Level) -> Matcher {
        Matcher { kernel, level, heads: Vec::new(), links: Vec::new(), sequences: Vec::new() }
    }

    /// Finds the sequences for `bytes` in one pass.
    pub fn parse(&mut self, bytes: &[u8]) -> &[Sequence] {
        let Matcher { kernel, level, heads, links, sequences } = self;
        sequences.clear();
        match usize::from(level.get()).checked_sub(FIRST_LAZY_LEVEL) {
            None => kernel.vectorized(
                #[inline(always)]
                || greedy::parse(bytes, heads, sequences),
            ),
            Some(step) => {
                let depth = LAZY_DEPTHS[step.min(LAZY_DEPTHS.len() - 1)];
                lazy::parse(Chains::new(bytes, depth, heads, links), sequences);
            }
        }
        sequences
    }

    /// Parses the same bytes again at the prices that the last parse suggests, if the level allows
    /// so many `rounds` more. The result is usually smaller, but not always.
    pub fn refine(&mut self, bytes: &[u8], rounds: usize) -> Option<&[Sequence]> {
        let Matcher { level, heads, links, sequences, .. } = self;
        let allowed =
            (usize::from(level.get()) + 1).checked_sub(FIRST_LAZY_LEVEL + LAZY_DEPTHS.len())?;
        let depth = *OPTIMAL_DEPTHS[..allowed].get(rounds - 1)?;
        optimal::improve(Chains::new(bytes, depth, heads, links), sequences);
        Some(sequences)
    }

    /// Whether much of `bytes` copies something earlier, however far back.
    pub fn sees_distant_copies(&mut self, bytes: &[u8]) -> bool {
        distant::sees_copies(bytes, &mut self.heads)
    }
}
