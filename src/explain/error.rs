//! What can be wrong with a person's weights, code or message.

/// Why weights, a code or a message cannot be used. It displays as one line.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(pub(super) Problem);

/// The strings are already safe to print. Positions count from 1.
#[derive(Debug, thiserror::Error)]
pub(super) enum Problem {
    #[error("a symbol has an empty label")]
    EmptyLabel,
    #[error("a label is longer than {most} bytes")]
    LongLabel { most: usize },
    #[error("the symbol '{symbol}' is given twice")]
    Duplicate { symbol: String },
    #[error("there are more than {most} symbols")]
    TooManySymbols { most: usize },
    #[error("the weights add up to more than {}", u64::MAX)]
    TooHeavy,
    #[error("the codeword of '{symbol}' must be 1 to {most} bits, each 0 or 1")]
    BadCodeword { symbol: String, most: usize },
    #[error("the code has no codeword for '{symbol}', which occurs in the input")]
    Uncoded { symbol: String },
    #[error("the code is not prefix-free: {clash}")]
    NotPrefixFree { clash: String },
    #[error("{not_prefix_free}; {readings}")]
    Undecodable { not_prefix_free: Box<Error>, readings: String },
    #[error("the code has no codeword for '{found}', character {position} of the text")]
    UnknownSymbol { found: String, position: usize },
    #[error("character {position} is '{found}', not 0 or 1")]
    NotABit { found: String, position: usize },
    #[error("no codeword starts with {bits}, found at bit {position}")]
    NoSuchCodeword { bits: String, position: usize },
    #[error("the bits end inside a codeword: {bits}, from bit {position}, is unfinished")]
    Unfinished { bits: String, position: usize },
}
