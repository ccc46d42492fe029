//! Reading weights that people typed or saved.
//!
//! What can be read in two ways is an error that names the flag which settles it. What is left out
//! or assumed goes into a list of notes, for the command to print. This folder imports nothing from
//! the rest of the command, so that the fuzz target can include it.

mod label;
pub mod list;
mod number;
pub mod scale;
pub mod sheet;

/// A label and its weight.
pub type Entry = (Vec<u8>, number::Fraction);
