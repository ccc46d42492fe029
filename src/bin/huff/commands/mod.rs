//! The commands, each with its own arguments and help.

pub mod explain;
