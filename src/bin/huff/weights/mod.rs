//! Reading weights that people typed or saved.

mod decoding;
pub mod number;
pub mod pairs;
pub mod sheet;
mod spelling;
