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

    pub fn parse(&mut self, bytes: &[u8]) -> &[Sequence] {
        let Matcher { kernel, level, heads, links, sequences } = self;
        sequences.clear();
        // How many earlier places a search visits. A bound on it keeps the time linear.
        let (lazy_depth, optimal_depth) = match level.get() {
            ..=3 => {
                kernel.vectorized(
                    #[inline(always)]
                    || greedy::parse(bytes, heads, sequences),
                );
                return sequences;
            }
            4 => (2, None),
            5 => (6, None),
            6 => (20, None),
            7 => (4, Some(8)),
            8 => (8, Some(24)),
            _ => (16, Some(96)),
        };
        lazy::parse(Chains::new(bytes, lazy_depth, heads, links), sequences);
        if let Some(depth) = optimal_depth {
            optimal::improve(Chains::new(bytes, depth, heads, links), sequences);
        }
        sequences
    }

    /// Whether much of `bytes` copies something earlier, however far back.
    pub fn sees_distant_copies(&mut self, bytes: &[u8]) -> bool {
        distant::sees_copies(bytes, &mut self.heads)
    }
}
