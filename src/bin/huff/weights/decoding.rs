//! Turns a saved file into text, by the encoding that its byte-order mark names.

use std::io::Read;

use anyhow::{Result, anyhow, bail, ensure};

const LARGEST_MIB: usize = 4;
const SAVE_AS_UTF8: &str = "save it as UTF-8 text or CSV";

/// Reads UTF-8, or UTF-16 with a byte-order mark. A file does not say which code page it is in,
/// so any other encoding is an error.
pub fn read_text(file: impl Read) -> Result<String> {
    let largest = LARGEST_MIB << 20;
    let mut bytes = Vec::new();
    file.take(largest as u64 + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() <= largest, "a file of weights may be at most {LARGEST_MIB} MiB");
    let text = match &bytes[..] {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            bail!("this is a workbook or an archive; {SAVE_AS_UTF8}")
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = line_ends(&String::from_utf8_lossy(valid)) + 1;
            anyhow!("line {line} is not UTF-8; {SAVE_AS_UTF8}")
        })?,
    };
    ensure!(!text.contains('\0'), "it holds NUL bytes; {SAVE_AS_UTF8}");
    // Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
    Ok(text.trim_end_matches('\x1a').replace('\u{feff}', ""))
}

/// Counts line ends of the Unix, Windows and old Mac kinds.
pub fn line_ends(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| anyhow!("its UTF-16 is damaged"))
}
