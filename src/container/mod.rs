//! The `.huf` container: frames of checksummed blocks. `docs/format.md` specifies it.

pub(crate) mod backward;
pub(crate) mod foreign;
pub(crate) mod framer;
mod ledger;
pub(crate) mod padding;
pub(crate) mod record;
mod search;
pub(crate) mod walker;

pub use foreign::is_archive;

/// The most original bytes in a block.
pub(crate) const MAX_BLOCK: usize = 1 << 20;

/// The longest body.
pub(crate) const MAX_BODY: usize = MAX_BLOCK + 64;

/// The format version that this release writes, and the only one so far.
pub(crate) const VERSION: u8 = 1;
