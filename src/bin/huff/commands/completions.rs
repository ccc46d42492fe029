//! `huff completions`: a completion script for a shell.

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  huff completions bash > ~/.local/share/bash-completion/completions/huff
  huff completions fish > ~/.config/fish/completions/huff.fish")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run<Cli: CommandFactory>(args: &Args) -> Result<()> {
    // The generator panics when a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "huff", &mut script);
    files::print(|out| out.write_all(&script))
}
