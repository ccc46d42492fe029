//! The one definition of the command line, from which help, completions and the manual come.

use clap::{Parser, Subcommand};

use crate::completions;

/// A fast Huffman compressor
#[derive(Parser)]
#[command(name = "huff", version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print the manual page
    Man,
}
