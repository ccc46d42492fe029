//! `huff man`: one manual page, made of every command's help and the topics of `docs/cli.md`.

mod roff;

use anyhow::Result;
use clap::{Arg, Command, CommandFactory};

use super::help::examples_and_notes;
use crate::files;
use roff::Page;

const REFERENCE: &str = include_str!("../../../../../docs/cli.md");
/// The reference's topics start here. What comes before lists the commands and options again.
const FIRST_TOPIC: &str = "## The gzip form";
const REVISED: &str = "2026-12-24";

#[derive(clap::Args)]
#[command(after_help = "Examples:
  huff man | man -l -
  huff man > ~/.local/share/man/man1/huff.1")]
pub struct Args {}

pub fn run<Cli: CommandFactory>(_: &Args) -> Result<()> {
    let page = manual(Cli::command().disable_help_subcommand(true));
    files::print(|out| out.write_all(page.as_bytes()))
}

fn manual(mut huff: Command) -> String {
    huff.build();
    let mut page = Page::new("HUFF", REVISED, concat!("huff ", env!("CARGO_PKG_VERSION")));
    let (examples, notes) = examples_and_notes(&huff);
    page.section("Name");
    page.paragraph(&format!("huff - {}", summary(&huff).replacen('A', "a", 1)));
    page.section("Synopsis");
    page.verbatim(&usage(&huff));
    page.section("Description");
    // The other notes are short for topics that follow.
    notes.iter().take(1).for_each(|note| page.paragraph(note));
    for command in huff.get_subcommands() {
        page.item(&format!("`huff {}`", command.get_name()), &summary(command));
    }
    page.section("Options");
    page.paragraph("These apply when there is no command.");
    write_options(&huff, &mut page);
    huff.get_subcommands().for_each(|command| write_command(command, &mut page));
    page.markdown(&REFERENCE[REFERENCE.find(FIRST_TOPIC).unwrap_or(0)..]);
    page.section("Examples");
    page.verbatim(&examples);
    page.section("See also");
    page.paragraph("`gzip`(1), `tar`(1), `zstd`(1)");
    page.into_text()
}

fn write_command(command: &Command, page: &mut Page) {
    let (examples, notes) = examples_and_notes(command);
    page.section(&format!("huff {}", command.get_name()));
    page.verbatim(&usage(command));
    page.paragraph(&format!("{}.", summary(command)));
    notes.iter().for_each(|note| page.paragraph(note));
    write_options(command, page);
    page.paragraph("Examples:");
    page.verbatim(&examples);
}

fn summary(command: &Command) -> String {
    command.get_about().map(ToString::to_string).unwrap_or_default()
}

fn usage(command: &Command) -> String {
    let usage = command.clone().render_usage().to_string();
    usage.trim_start_matches("Usage:").lines().map(str::trim).collect::<Vec<&str>>().join("\n")
}

fn write_options(command: &Command, page: &mut Page) {
    let is_own_help = |option: &Arg| option.get_id() == "help" && !command.has_subcommands();
    for option in
        command.get_arguments().filter(|option| !option.is_hide_set() && !is_own_help(option))
    {
        let mut text = option
            .get_long_help()
            .or(option.get_help())
            .map(ToString::to_string)
            .unwrap_or_default();
        if option.get_action().takes_values() {
            text += &values(option);
        }
        page.item(&spelling(option), &text);
    }
}

fn spelling(option: &Arg) -> String {
    let short = option.get_short().map(|short| format!("`-{short}`"));
    let long = option.get_long().map(|long| format!("`--{long}`"));
    let names: Vec<String> = short.into_iter().chain(long).collect();
    let values = option.get_value_names().filter(|_| option.get_action().takes_values());
    let (names, values) = (names.join(", "), values.unwrap_or_default().join(" "));
    if option.is_require_equals_set() {
        format!("{names}[={values}]")
    } else {
        format!("{names} {values}")
    }
}

/// The choices and the default of an option that takes a value.
fn values(option: &Arg) -> String {
    let choices = option.get_possible_values().into_iter().map(|choice| {
        let help = choice.get_help().map(|help| format!(" ({help})")).unwrap_or_default();
        format!("`{}`{help}", choice.get_name())
    });
    let choices = choices.collect::<Vec<String>>().join(", ");
    let mut text = if choices.is_empty() { choices } else { format!(". One of {choices}") };
    if let [default] = option.get_default_values()
        && !option.is_hide_default_value_set()
    {
        text += &format!(". The default is `{}`", default.display());
    }
    text
}
