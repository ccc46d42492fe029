//! How tests compress.

use huf::Options;

/// Verifies every block, and fails if one is written again: that would hide the encoder's fault
/// behind a sound archive.
pub fn strict(options: &Options) -> Options {
    options.clone().verify(true).on_rewrite(|| panic!("the encoder got a block wrong"))
}
