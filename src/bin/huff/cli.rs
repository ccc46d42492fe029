//! The one definition of the command line, from which help, completions and the manual come.

use clap::{Parser, Subcommand};

use crate::commands::explain;
use crate::{completions, compress, decompress, filter, list, recover, test, train};

/// A fast Huffman compressor
#[derive(Parser)]
#[command(
    name = "huff",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    override_usage = "huff COMMAND [OPTIONS] [FILE]...
       huff [-d] [OPTIONS] < INPUT > OUTPUT",
    after_help = "With no command, huff compresses stdin to stdout, and huff -d undoes it.
Sources are kept, and an output gets its name only when it is complete.

Examples:
  huff compress notes.txt               write notes.txt.huf, keep notes.txt
  huff decompress notes.txt.huf         write notes.txt
  tar -I 'huff -9' -cf src.tar.huf src  use huff as a filter
  huff compress --help                  more on one command

Environment:
  HUFF_KERNEL  portable, avx2, avx512 or neon, instead of the fastest one here
  NO_COLOR     turn off styled text

Exit status: 0 for success, 1 for a failure, 2 for wrong usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub filter: filter::Args,
}

#[derive(Subcommand)]
// Build the arguments only of the command that runs, to shorten the start.
#[command(defer = true)]
pub enum Command {
    /// Compress files or stdin
    Compress(compress::Args),
    /// Restore the originals, or a range of one
    Decompress(decompress::Args),
    /// Check archives without writing anything
    Test(test::Args),
    /// Show the sizes of archives without decoding them
    List(list::Args),
    /// Save what is intact in a damaged archive
    Recover(recover::Args),
    /// Make a shared table for short messages
    Train(train::Args),
    /// Show the code, its cost and its tree for an input
    Explain(explain::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
    /// Print the manual page
    Man,
}
