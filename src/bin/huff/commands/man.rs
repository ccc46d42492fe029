//! `huff man`: one manual page that covers every command.

use std::io::{self, Write};

use anyhow::Result;
use clap::{Command, CommandFactory};
use clap_mangen::Man;

use crate::files;

#[derive(clap::Args)]
pub struct Args {}

pub fn run<Cli: CommandFactory>(_: &Args) -> Result<()> {
    files::print(|out| out.write_all(&page(Cli::command())?))
}

fn page(huff: Command) -> io::Result<Vec<u8>> {
    let mut huff = huff.disable_help_subcommand(true);
    huff.build();
    let man = Man::new(huff.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    man.render_options_section(&mut page)?;
    write_closing_text(&huff, &mut page)?;
    for command in huff.get_subcommands() {
        write_command(command, &mut page)?;
    }
    Ok(page)
}

/// Writes what would be a page of its own as one section, with its sections as subsections.
fn write_command(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let man = Man::new(command.clone());
    let mut sections = Vec::new();
    man.render_synopsis_section(&mut sections)?;
    man.render_description_section(&mut sections)?;
    man.render_options_section(&mut sections)?;
    writeln!(page, ".SH \"HUFF {}\"", command.get_name().to_uppercase())?;
    page.write_all(String::from_utf8_lossy(&sections).replace(".SH ", ".SS ").as_bytes())?;
    write_closing_text(command, page)
}

/// Writes the examples and notes that end `--help`, keeping their columns.
fn write_closing_text(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(text) = command.get_after_help() else { return Ok(()) };
    writeln!(page, ".PP\n.nf")?;
    for line in text.to_string().lines() {
        writeln!(page, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(page, ".fi")
}
