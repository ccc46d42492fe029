//! What can be wrong with a person's weights, code or message.

/// Why weights, a code or a message cannot be used. It displays as one line, which is safe to print.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(pub(super) String);
