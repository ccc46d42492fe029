//! Turns a saved file into text.

use std::io::Read;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, WINDOWS_1252};

const LARGEST_MIB: usize = 4;
const ADVICE: &str = "name its encoding with --encoding, or save it as UTF-8";

/// A byte-order mark decides, then `encoding`. Without either, the text is UTF-8 or Windows-1252.
pub fn read_text(
    file: impl Read,
    encoding: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<String> {
    let largest = LARGEST_MIB << 20;
    let mut bytes = Vec::new();
    file.take(largest as u64 + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() <= largest, "a file of weights may be at most {LARGEST_MIB} MiB");
    if let [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] = bytes[..] {
        bail!("this is a workbook or an archive; save it as CSV");
    }
    let text = match Encoding::for_bom(&bytes).or(encoding.map(|named| (named, 0))) {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .with_context(|| format!("it is not valid {}", encoding.name()))?
            .into_owned(),
        None => utf8_or_western(&bytes, notes)?,
    };
    ensure!(!text.contains('\0'), "it holds NUL bytes; {ADVICE}");
    // Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
    Ok(text.trim_end_matches('\x1a').replace('\u{feff}', ""))
}

/// Counts line ends of the Unix, Windows and old Mac kinds.
pub fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

/// Decides for each run of bytes outside ASCII, since an edited file can have both encodings.
fn utf8_or_western(bytes: &[u8], notes: &mut Vec<String>) -> Result<String> {
    let (mut text, mut end, mut is_noted) = (String::new(), 0, false);
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        let neighbours = [bytes[..end].last(), bytes.get(end + run.len())];
        end += run.len();
        if let Ok(valid) = str::from_utf8(run) {
            text += valid;
            continue;
        }
        // Western words have a few accents among plain letters. Other scripts make longer runs.
        let is_in_a_word = neighbours.into_iter().flatten().any(u8::is_ascii_alphabetic);
        let (western, _) = WINDOWS_1252.decode_without_bom_handling(run);
        let fits = run.len() <= if is_in_a_word { 3 } else { 1 };
        let line = || line_ends(&text) + 1;
        ensure!(
            fits && !western.contains(char::is_control),
            "line {} is not UTF-8; {ADVICE}",
            line()
        );
        if !is_noted {
            let line = line();
            notes.push(format!(
                "line {line}: read as Windows-1252, which gives '{western}'; --encoding names another"
            ));
            is_noted = true;
        }
        text += &western;
    }
    Ok(text)
}
