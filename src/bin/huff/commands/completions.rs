//! `huff completions`: a completion script for a shell.

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use crate::files;

#[derive(clap::Args)]
#[command(before_help = "
  huff completions bash > ~/.local/share/bash-completion/completions/huff
  huff completions fish > ~/.config/fish/completions/huff.fish")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run<Cli: CommandFactory>(args: Args) -> Result<()> {
    // The generator panics when a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "huff", &mut script);
    let script = String::from_utf8(script)?;
    let script = match args.shell {
        Shell::Zsh => with_files_or_command_in_zsh(&script),
        // Fish offers files unless it is told not to.
        Shell::Fish => script.replace("needs_command\" -f -a", "needs_command\" -a"),
        _ => script,
    };
    files::print(|out| out.write(script.as_bytes()))
}

/// The generator expects the files first and a command after them, but it is one or the other.
fn with_files_or_command_in_zsh(script: &str) -> String {
    let files = script.lines().find(|line| line.contains("::files -- ")).unwrap_or_default();
    script
        .replacen(&format!("{files}\n"), "", 1)
        .replace("$line[2]", "$line[1]")
        .replacen(":: :_huff_commands", ":: :{_huff_commands; _files}", 1)
        .replacen(
            "        esac\n    ;;\nesac\n}",
            "(*) _files ;;\n        esac\n    ;;\nesac\n}",
            1,
        )
}
