//! The slots model: the numbers in logs, JSON and SQL go to columns, though there is no grid.
//!
//! What stays is the *skeleton*, with a marker and a slot's number where each value was. It repeats
//! in long matches. The encoder chooses the slots by the text before each number, and the decoder
//! needs no rule about that. The log store CLP (Rodrigues, Luo and Yuan, 2021) has a similar idea.

mod detect;
mod numbers;
mod read;
mod sites;
#[cfg(test)]
mod tests;
mod write;

pub(crate) use detect::detect;
pub(crate) use read::read;

/// The format's limits on the values in all slots together, and on a skeleton's bytes.
const MAX_VALUES: usize = 1 << 21;
const MAX_SKELETON: usize = 8 << 20;
