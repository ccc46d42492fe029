//! `huff explain`: what Huffman coding does to an input.

mod json;

use std::ffi::OsString;
use std::io::{self, BufReader, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use huf::Counts;
use huf::explain::{Explanation, Weights};

use crate::arguments::table;
use crate::files::{Input, STANDARD_STREAM};
use crate::terminal::failure::WrongUsage;
use crate::terminal::text::printable;
use crate::weights::number::{self, Scaled};
use crate::weights::{pairs, sheet};

const READ_SIZE: usize = 128 << 10;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  huff explain notes.txt
  huff explain --text 'Eerie eyes seen near lake.' --steps --tree
  huff explain --weights a=45,b=13,c=12,d=16,e=9,f=5 --format svg > tree.svg
  huff explain --weights a=.5,b=.3,c=.2 --code a=00,b=01,c=1
  huff explain --code a=0,b=10,c=11 --decode 010011")]
pub struct Args {
    /// The file whose bytes to count [default: stdin]
    #[arg(group = "input")]
    file: Option<PathBuf>,
    /// Count the bytes of this text
    #[arg(long, group = "input", value_name = "STRING", allow_hyphen_values = true)]
    text: Option<OsString>,
    /// Take these counts or probabilities: a=45,b=13 or a=.75,b=1/4
    #[arg(long, group = "input", value_name = "LIST", allow_hyphen_values = true)]
    weights: Option<String>,
    /// Take the weights from two columns, symbol and weight, saved as text or CSV
    #[arg(long, group = "input", value_name = "FILE")]
    weights_file: Option<PathBuf>,
    /// Judge your own code: a=0,b=10,c=11
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    code: Option<String>,
    /// Show the code of a table that `huff train` wrote
    #[arg(long, value_name = "NAME.huft", conflicts_with = "code")]
    table: Option<PathBuf>,
    /// Show each merge of the two lightest nodes
    #[arg(long)]
    steps: bool,
    /// Draw the tree in the terminal
    #[arg(long)]
    tree: bool,
    /// Print the bits for this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    encode: Option<OsString>,
    /// Print the text for these bits
    #[arg(long, value_name = "BITS")]
    decode: Option<String>,
    /// How to write the result; dot and svg draw the tree
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Dot,
    Svg,
}

/// What `--encode` and `--decode` gave.
struct Messages {
    encoded: Option<String>,
    decoded: Option<Vec<u8>>,
}

impl Args {
    fn has_message(&self) -> bool {
        self.encode.is_some() || self.decode.is_some()
    }
}

pub fn run(args: &Args) -> Result<()> {
    if matches!(args.format, Format::Dot | Format::Svg) && (args.steps || args.has_message()) {
        let reason =
            "dot and svg only draw the tree; --steps, --encode and --decode need text or json";
        bail!(WrongUsage(reason.to_owned()));
    }
    let (explanation, denominator) = explain(args)?;
    ensure!(
        !args.has_message() || !explanation.symbols().is_empty(),
        "the input is empty, so there is no code to use; give a file, --text, --weights or --code"
    );
    let encoded = args.encode.as_ref().map(|text| explanation.encode(text.as_encoded_bytes()));
    let decoded = args.decode.as_ref().map(|bits| explanation.decode(bits));
    let messages = Messages {
        encoded: encoded.transpose().context("--encode")?,
        decoded: decoded.transpose().context("--decode")?,
    };
    let report = match args.format {
        Format::Text => text_report(args, &explanation, messages),
        Format::Json => json::report(args, &explanation, denominator, messages),
        Format::Dot => explanation.tree_dot().context("there is no tree to draw")?,
        Format::Svg => explanation.tree_svg().context("there is no tree to draw")?,
    };
    io::stdout().write_all(report.as_bytes()).context("stdout")
}

/// The code in play, and what its weights are divided by.
fn explain(args: &Args) -> Result<(Explanation, u64)> {
    // A mistake in either is reported before a long input is read.
    let code = args.code.as_deref().map(pairs::code).transpose().context("--code")?;
    let table = args.table.as_deref().map(table::load).transpose()?;
    let Scaled { weights, denominator } = read_weights(args)?;
    let explanation = match (code, table) {
        (Some(code), _) => Explanation::of_code(weights, code).context("--code")?,
        (_, Some(table)) => Explanation::of_table(weights, &table).context("--table")?,
        (None, None) => Explanation::huffman(weights),
    };
    Ok((explanation, denominator))
}

fn read_weights(args: &Args) -> Result<Scaled> {
    if let Some(list) = &args.weights {
        return pairs::weights(list).and_then(number::scale).context("--weights");
    }
    if let Some(path) = &args.weights_file {
        let input = Input::open(path)?;
        let rows = sheet::read(input.file(), &input.source.name);
        return rows.and_then(number::scale).context(input.source.name);
    }
    let mut counts = Counts::new();
    if let Some(text) = &args.text {
        counts.add(text.as_encoded_bytes());
    } else if let Some(path) = file_to_count(args)? {
        let input = Input::open(path)?;
        let mut reader = BufReader::with_capacity(READ_SIZE, input.file());
        io::copy(&mut reader, &mut counts).with_context(|| input.source.name.clone())?;
    }
    Ok(Scaled { weights: Weights::from_counts(&counts), denominator: 1 })
}

/// Stdin stands in for a missing file, unless that would be a wait for input nobody means to give.
fn file_to_count(args: &Args) -> Result<Option<&Path>> {
    let has_code = args.code.is_some() || args.table.is_some();
    match &args.file {
        Some(path) => Ok(Some(path)),
        None if has_code && (args.has_message() || io::stdin().is_terminal()) => Ok(None),
        None if io::stdin().is_terminal() => {
            let reason =
                "nothing to explain: give a file, --text, --weights or --code, or use a pipe";
            bail!(WrongUsage(reason.to_owned()))
        }
        None => Ok(Some(Path::new(STANDARD_STREAM))),
    }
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

/// Keeps what is UTF-8 and writes any other byte as `\xFF`.
fn as_text(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}
