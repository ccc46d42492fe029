//! `huff explain`: what Huffman coding does to an input.

mod args;
mod breakdown;
mod characters;
mod input;
mod json;

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};
use huf::Options;
use huf::explain::{Explanation, Symbol};

use crate::arguments::{self, WrongUsage};
use crate::files::{self, Input, STANDARD_STREAM};
use crate::terminal::stderr::complain;
use crate::terminal::text::{printable, printable_json, quoted};
pub use args::Args;
use args::Format;

/// What `--encode` and `--decode` gave.
struct Messages {
    encoded: Option<String>,
    decoded: Option<Vec<u8>>,
}

pub fn run(args: Args) -> Result<()> {
    let is_picture = matches!(args.format, Format::Dot | Format::Svg);
    if is_picture && (args.steps || args.has_message() || args.breakdown) {
        let others = "--steps, --encode, --decode and --breakdown need text or json";
        bail!(WrongUsage(format!("dot and svg only draw the tree; {others}")));
    }
    let report = if args.breakdown { break_down(&args)? } else { explain(&args)? };
    files::print(|out| out.write(report.as_bytes()))
}

fn explain(args: &Args) -> Result<String> {
    let mut notes = Vec::new();
    let (explanation, denominator) = input::explain(args, &mut notes)?;
    ensure!(
        !args.has_message() || !explanation.symbols().is_empty(),
        "the input is empty, so there is no code to use; give a file, --text, --weights or --code"
    );
    let text = args::joined(&args.encode);
    let encoded = text.map(|text| encode(&explanation, &text, &mut notes));
    let decoded = (!args.decode.is_empty()).then(|| explanation.decode(&args.decode.concat()));
    let messages = Messages {
        encoded: encoded.transpose().context("--encode")?,
        decoded: decoded.transpose().context("--decode")?,
    };
    let report = match args.format {
        Format::Text => text_report(args, &explanation, messages) + &pointer(args),
        Format::Json => pretty(json::report(args, &explanation, denominator, messages)),
        Format::Dot => explanation.tree_dot().context("there is no tree to draw")?,
        Format::Svg => explanation.tree_svg().context("there is no tree to draw")?,
    };
    notes.iter().for_each(complain);
    Ok(report)
}

fn break_down(args: &Args) -> Result<String> {
    let mut options = Options::new().kernel(arguments::kernel()?);
    if let Some(path) = &args.table {
        options = options.table(arguments::table::load(path)?);
    }
    let input = Input::open(args.file.as_deref().unwrap_or(STANDARD_STREAM.as_ref()))?;
    input.refuse_terminal("name a file")?;
    let whole = breakdown::of(&input, &options)?;
    Ok(match args.format {
        Format::Json => pretty(breakdown::json(&whole)),
        _ => breakdown::text(&whole),
    })
}

/// The line that leads from the textbook's code for a file to what huff really does with it.
fn pointer(args: &Args) -> String {
    let is_plain = !args.has_message() && !args.has_code();
    let file = args.file.as_ref().filter(|&path| is_plain && path != STANDARD_STREAM);
    let Some(name) = file.map(quoted) else { return String::new() };
    format!("\nTo see the symbols that huff really codes: huff explain --breakdown {name}\n")
}

fn encode(explanation: &Explanation, text: &[u8], notes: &mut Vec<String>) -> Result<String> {
    let bits = explanation.encode(text)?;
    // Spaces between whole labels are plainly separators. Others may have been meant as symbols.
    let labels: HashSet<&[u8]> = explanation.symbols().into_iter().map(Symbol::label).collect();
    let mut words = text.split(|&byte| byte == b' ');
    if text.contains(&b' ')
        && explanation.encode(b" ").is_ok_and(|bits| bits.is_empty())
        && !words.all(|word| word.is_empty() || labels.contains(word))
    {
        notes.push(
            "--encode: spaces only separate symbols here; label one ␣ to code them".to_owned(),
        );
    }
    Ok(bits)
}

/// A message alone is printed bare, so that a script can use it.
fn text_report(args: &Args, explanation: &Explanation, messages: Messages) -> String {
    let mut sections = Vec::new();
    if args.steps || args.tree || !args.has_message() {
        sections.push(explanation.summary_text());
    }
    if args.steps {
        sections.push(explanation.steps_text());
    }
    if args.tree {
        let no_tree = |_| "Only a prefix-free code has a tree.\n".to_owned();
        sections.push(explanation.tree_text().unwrap_or_else(no_tree));
    }
    if args.has_message() {
        let decoded = messages.decoded.map(|text| printable(as_text(&text)));
        sections
            .push(messages.encoded.into_iter().chain(decoded).map(|line| line + "\n").collect());
    }
    sections.join("\n")
}

fn pretty(json: serde_json::Value) -> String {
    printable_json(format!("{json:#}\n"))
}

/// Keeps what is UTF-8 and writes any other byte as `\xFF`.
fn as_text(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}
