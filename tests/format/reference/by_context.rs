//! "Streams by context".

use std::collections::VecDeque;

use super::input::Input;
use super::stream::decode_stream;
use super::{Lengths, Refusal, Verdict, must};

pub struct ByContext(Vec<VecDeque<u8>>);

impl ByContext {
    pub fn read(
        input: &mut Input,
        streams: usize,
        symbols: usize,
        table: Option<&Lengths>,
    ) -> Verdict<ByContext> {
        let lengths = (0..streams).map(|_| input.count()).collect::<Verdict<Vec<usize>>>()?;
        let total: u64 = lengths.iter().map(|&length| length as u64).sum();
        must(total == symbols as u64, "the lengths add up to the number of symbols")?;
        let stream = |length| decode_stream(input, length, table).map(VecDeque::from);
        lengths.into_iter().map(stream).collect::<Verdict<_>>().map(ByContext)
    }

    /// The symbols that are left, stream by stream.
    pub fn symbols(&self) -> Vec<u8> {
        self.0.iter().flatten().copied().collect()
    }

    pub fn next(&mut self, context: u8) -> Verdict<u8> {
        let symbol = self.0[usize::from(context)].pop_front();
        symbol.ok_or(Refusal::Rejected("the stream of a context has a symbol left"))
    }
}
