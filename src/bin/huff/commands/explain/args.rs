//! The arguments of `huff explain`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;
use huf::explain::Codewords;

use crate::weights::sheet::{Choices, DecimalMark};

#[derive(clap::Args)]
#[command(before_help = "
  huff explain notes.txt
  huff explain --breakdown flights.csv
  huff explain --text 'Eerie eyes seen near lake.' --steps --tree
  huff explain --weights a=45,b=13,c=12,d=16,e=9,f=5 --format svg > tree.svg
  huff explain --weights 15,7,6,6,5 --codewords shannon-fano --steps
  sort words.txt | uniq -c | huff explain --weights-file -
  huff explain --weights a=.5,b=.3,c=.2 --code a=00,b=01,c=1
  huff explain --code a=0,b=10,c=11 --decode 010011")]
#[command(group = clap::ArgGroup::new("reading").multiple(true).requires("weights_file").conflicts_with_all(["file", "text", "weights"]))]
pub struct Args {
    /// The file whose bytes to count [default: stdin]
    #[arg(group = "input")]
    pub(super) file: Option<PathBuf>,
    /// Count the bytes of this text
    #[arg(long, group = "input", value_name = "STRING", allow_hyphen_values = true)]
    pub(super) text: Vec<OsString>,
    /// Take these counts or probabilities: a=45,b=13 or a=.75,b=1/4
    #[arg(long, group = "input", value_name = "LIST", allow_hyphen_values = true)]
    pub(super) weights: Vec<String>,
    /// Take symbols and weights from a table: text, CSV or the output of uniq -c
    #[arg(long, group = "input", value_name = "FILE")]
    pub(super) weights_file: Vec<PathBuf>,
    /// Read these two columns of the table, by heading or by number from 1
    #[arg(long, group = "reading", value_name = "SYMBOL,WEIGHT", value_parser = columns)]
    columns: Option<[String; 2]>,
    /// What separates the table's columns: tab, space or a mark such as ;
    #[arg(long, group = "reading", value_name = "MARK", value_parser = separator)]
    separator: Option<u8>,
    /// The mark before the decimals in the table
    #[arg(long, group = "reading", value_name = "MARK", value_parser = decimal_mark())]
    decimal: Option<DecimalMark>,
    /// The table's encoding, such as windows-1251 or gbk
    #[arg(long, group = "reading", value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// Count the characters of UTF-8 text instead of its bytes
    #[arg(long, conflicts_with_all = ["weights", "weights_file", "table", "english"])]
    pub(super) chars: bool,
    /// Show where the bits go when huff compresses the file, or in an archive
    #[arg(long, conflicts_with_all = ["text", "weights", "weights_file", "chars", "codewords", "code", "english", "steps", "tree", "encode", "decode"])]
    pub(super) breakdown: bool,
    /// Which code to build; tree reads it off the merges, as textbooks do
    #[arg(long, group = "in_play", value_name = "KIND", value_parser = codewords(), default_value = "canonical")]
    pub(super) codewords: Codewords,
    /// Judge your own code: a=0,b=10,c=11
    #[arg(long, group = "in_play", value_name = "LIST", allow_hyphen_values = true)]
    pub(super) code: Vec<String>,
    /// Show the code of a table that `huff train` wrote; with --breakdown, code the file or read the archive with it
    #[arg(long, group = "in_play", value_name = "NAME.huft")]
    pub(super) table: Option<PathBuf>,
    /// Show the code of the built-in English table
    #[arg(long, group = "in_play")]
    pub(super) english: bool,
    /// Show each merge and the queue after it, or each Shannon-Fano split
    #[arg(long)]
    pub(super) steps: bool,
    /// Draw the tree in the terminal
    #[arg(long)]
    pub(super) tree: bool,
    /// Print the bits for this text
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub(super) encode: Vec<OsString>,
    /// Print the text for these bits
    #[arg(long, value_name = "BITS")]
    pub(super) decode: Vec<String>,
    /// How to write the result; dot and svg draw the tree
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub(super) format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Dot,
    Svg,
}

impl Args {
    pub(super) fn has_message(&self) -> bool {
        !self.encode.is_empty() || !self.decode.is_empty()
    }

    /// Whether the code is given, rather than built from the weights.
    pub(super) fn has_code(&self) -> bool {
        !self.code.is_empty() || self.table.is_some() || self.english
    }

    pub(super) fn choices(&self) -> Choices {
        let Self { separator, decimal, encoding, .. } = *self;
        Choices { columns: self.columns.clone(), separator, decimal, encoding }
    }
}

/// The values of a flag that may be repeated, if it was given at all.
pub fn joined(texts: &[OsString]) -> Option<Vec<u8>> {
    let bytes = texts.iter().flat_map(|text| text.as_encoded_bytes()).copied();
    (!texts.is_empty()).then(|| bytes.collect())
}

fn columns(text: &str) -> Result<[String; 2], &'static str> {
    match text.split(',').map(str::trim).collect::<Vec<&str>>()[..] {
        [symbol, weight] if !symbol.is_empty() && !weight.is_empty() => {
            Ok([symbol, weight].map(str::to_owned))
        }
        _ => Err("give two headings or numbers, such as letter,count or 2,1"),
    }
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | br"\t" | b"\t" => Ok(b'\t'),
        b"space" | b" " => Ok(b' '),
        &[mark] if mark.is_ascii_punctuation() && mark != b'"' => Ok(mark),
        _ => Err("give tab, space, or one punctuation mark such as ;"),
    }
}

fn codewords() -> impl TypedValueParser<Value = Codewords> {
    PossibleValuesParser::new(["canonical", "tree", "shannon-fano"]).map(|name| match &*name {
        "canonical" => Codewords::Canonical,
        "tree" => Codewords::Tree,
        _ => Codewords::ShannonFano,
    })
}

fn decimal_mark() -> impl TypedValueParser<Value = DecimalMark> {
    let mark = |name: String| if name == "point" { DecimalMark::Point } else { DecimalMark::Comma };
    PossibleValuesParser::new(["point", "comma"]).map(mark)
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("give a name such as windows-1251, gbk, shift_jis or utf-16le")
}
