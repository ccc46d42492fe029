//! The commands, each with its own arguments and help, and the one list of them.

mod completions;
mod compress;
mod convert;
mod decompress;
mod explain;
pub mod gzip_form;
mod list;
mod man;
mod recover;
mod repair;
mod test;
mod train;

use anyhow::Result;
use clap::{Parser, Subcommand};

/// The help of each command leads with its examples, under a heading that is bold and underlined like clap's.
const LAYOUT: &str = "{about}\n\n\x1b[1m\x1b[4mExamples:\x1b[0m{before-help}\
                      {usage-heading} {usage}\n\n{all-args}{after-help}";

/// A fast Huffman compressor
#[derive(Parser)]
#[command(
    name = "huff",
    bin_name = "huff",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    max_term_width = 80,
    help_template = LAYOUT,
    override_usage = "huff COMMAND [OPTIONS] [FILE]...
       huff [OPTIONS] [FILE]...",
    before_help = "
  huff compress notes.txt            write notes.txt.huf, keep notes.txt
  huff decompress notes.txt.huf      write notes.txt
  huff -9 --rm *.log                 replace each log by its archive
  huff -dc app.log.huf | less        read an archive
  tar -cf - src | huff -o a.tar.huf  pack a folder
  huff compress --help               more on one command",
    after_help = "With no command, huff takes the options of gzip and zstd, and every FILE is an \
input. Called as unhuff it decompresses, and as huffcat it does so to stdout. \
Sources are kept, and an output gets its name only when it is complete.

Exit status: 0 for success, 1 for a failure, 2 for wrong usage. `huff man` prints \
the whole manual, with the variables HUFF_KERNEL, NO_COLOR and TMPDIR."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub gzip_form: gzip_form::Args,
}

/// Turns each row into a command that is parsed, run, and shown in help, manual and completions.
macro_rules! commands {
    ($($name:ident($args:ty), $run:expr, $summary:literal;)*) => {
        #[derive(Subcommand)]
        // Build the arguments only of the command that runs, to shorten the start.
        #[command(defer = true)]
        pub enum Command {
            $(#[command(about = $summary, help_template = LAYOUT)] $name($args),)*
        }

        impl Command {
            pub fn run(self) -> Result<()> {
                match self {
                    $(Self::$name(args) => $run(args),)*
                }
            }
        }
    };
}

commands! {
    Compress(compress::Args), compress::run, "Compress files or stdin";
    Decompress(decompress::Args), decompress::run, "Restore the originals, or a range of one";
    Convert(convert::Args), convert::run, "Turn gzip, zstd, xz and bzip2 files into archives";
    Test(test::Args), test::run, "Check archives without writing anything";
    List(list::Args), list::run, "Show the sizes of archives without decoding them";
    Repair(repair::Args), repair::run, "Repair archives that were made with --parity";
    Recover(recover::Args), recover::run, "Save what is intact in a damaged archive";
    Train(train::Args), train::run, "Make a shared table for short messages";
    Explain(explain::Args), explain::run, "Show the code, its cost and its tree for an input";
    Completions(completions::Args), completions::run::<Cli>, "Print a completion script for a shell";
    Man(man::Args), man::run::<Cli>, "Print the manual page";
}
