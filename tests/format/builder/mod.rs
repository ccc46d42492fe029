//! Writes archives field by field, from `docs/format.md` and without the library's encoder.
//! It checks nothing, so that it can break any rule. The frozen fixtures depend on its choices.

pub mod base;
pub mod base_copies;
pub mod catalogue;
pub mod code;
pub mod columns;
pub mod far;
pub mod fields;
pub mod frame;
pub mod machine_code;
pub mod parity;
pub mod part;
pub mod predicted;
pub mod repeats;
pub mod segment;
pub mod series;
pub mod slots;
pub mod tar;
pub mod utf16;
pub mod words;
