//! A folder or a file for each model. No model imports another.

pub(super) mod base_copies;
pub(super) mod bytes;
pub(super) mod deltas;
pub(super) mod fields;
pub(super) mod machine_code;
pub(super) mod planes;
pub(super) mod repeats;
pub(super) mod slots;
pub(super) mod utf16;
pub(super) mod words;
