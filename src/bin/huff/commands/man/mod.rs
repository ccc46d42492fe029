//! `huff man`: one manual page, made of every command's help and the topics of `docs/cli.md`.

mod roff;

use anyhow::Result;
use clap::{Command, CommandFactory};

use crate::files;
use roff::{item, paragraph, section, verbatim};

const REFERENCE: &str = include_str!("../../../../../docs/cli.md");
const REVISED: &str = "2027-01-02";

#[derive(clap::Args)]
#[command(before_help = "
  huff man | man -l -
  huff man > ~/.local/share/man/man1/huff.1")]
pub struct Args {}

pub fn run<Cli: CommandFactory>(_: Args) -> Result<()> {
    let page = manual(Cli::command().disable_help_subcommand(true));
    files::print(|out| out.write(page.as_bytes()))
}

fn manual(mut huff: Command) -> String {
    huff.build();
    let commands = || huff.get_subcommands();
    let list = commands().map(|it| item(&format!("`huff {}`", it.get_name()), &summary(it)));
    // The reference starts with the commands, which are here already.
    let topics = REFERENCE.split("\n## ").skip(1);
    [
        roff::title("HUFF", REVISED, concat!("huff ", env!("CARGO_PKG_VERSION"))),
        section("Name", &paragraph(&format!("huff - {}", summary(&huff).replacen('A', "a", 1)))),
        section("Synopsis", &usage(&huff)),
        // The other notes are short for topics that follow.
        section("Description", &(paragraph(&notes(&huff)[0]) + &list.collect::<String>())),
        section("Options", &(paragraph("These apply when there is no command.") + &options(&huff))),
        commands().map(describe).chain(topics.map(roff::markdown)).collect(),
        section("Examples", &examples(&huff)),
        section("See also", &paragraph("`gzip`(1), `tar`(1), `zstd`(1)")),
    ]
    .concat()
}

fn describe(command: &Command) -> String {
    let mut body = usage(command) + &paragraph(&format!("{}.", summary(command)));
    body.extend(notes(command).iter().map(|note| paragraph(note)));
    body.extend([options(command), paragraph("Examples:"), examples(command)]);
    section(&format!("huff {}", command.get_name()), &body)
}

fn summary(command: &Command) -> String {
    command.get_about().unwrap_or_default().to_string()
}

fn examples(command: &Command) -> String {
    verbatim(command.get_before_help().unwrap_or_default().to_string().trim_start_matches('\n'))
}

fn notes(command: &Command) -> Vec<String> {
    let text = command.get_after_help().unwrap_or_default().to_string();
    text.split_terminator("\n\n").map(str::to_owned).collect()
}

fn usage(command: &Command) -> String {
    let usage = command.clone().render_usage().to_string();
    verbatim(&usage.replace("Usage: ", "").replace("\n       ", "\n"))
}

/// Each option as clap's own help has it: its names on one line, and its text indented below.
fn options(command: &Command) -> String {
    let command = command.clone().term_width(0).max_term_width(0).next_line_help(true);
    let help = command.help_template("{positionals}\n{options}").render_help().to_string();
    let lines: Vec<&str> = help.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    let option = |pair: &[&str]| item(&format!("`{}`", pair[0].replace(['<', '>'], "")), pair[1]);
    lines.chunks_exact(2).filter(|pair| pair[0] != "-h, --help").map(option).collect()
}
