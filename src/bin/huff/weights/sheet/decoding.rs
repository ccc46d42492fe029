//! Turns a saved file into text.

use std::io::Read;

use anyhow::{Result, ensure};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

const MAX_MIB: usize = 4;

/// A byte-order mark decides, then `encoding`, then the detector. Accents are joined to their
/// letters, as a keyboard gives them.
pub fn read_text(
    file: impl Read,
    encoding: Option<&'static Encoding>,
    notes: &mut Vec<String>,
) -> Result<String> {
    let mut bytes = Vec::new();
    file.take((MAX_MIB << 20) as u64 + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() <= MAX_MIB << 20, "a file of weights may be at most {MAX_MIB} MiB");
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes, true);
    // Lone letters give little to go by, so a Western domain makes it lean to Windows-1252.
    let guess = detector.guess(Some(b"uk"), Utf8Detection::Allow);
    let (text, used, is_malformed) = encoding.unwrap_or(guess).decode(&bytes);
    ensure!(
        !is_malformed && !text.contains('\0'),
        "it is not {} text; name its encoding with --encoding, or save a workbook as CSV",
        used.name()
    );
    if encoding.is_none() && used.output_encoding() != encoding_rs::UTF_8 {
        notes.push(format!("read as {}; --encoding names another", used.name()));
    }
    Ok(text.nfc().collect())
}
