//! The `.huf` container: frames of checksummed blocks. `docs/format.md` specifies it.

pub(crate) mod backward;
pub(crate) mod candidate;
pub(crate) mod foreign;
pub(crate) mod framer;
mod intake;
mod ledger;
pub(crate) mod padding;
mod plain;
mod protection;
pub(crate) mod record;
mod search;
pub(crate) mod walker;

pub use foreign::is_archive;
pub use plain::copy_plain;
