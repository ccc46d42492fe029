//! Names and numbers as people see them.

use std::ffi::OsStr;

/// Makes a file name or other text from outside safe to show on one line of a terminal.
///
/// Control characters and bytes that are not UTF-8 become escapes such as `\n` and `\xff`.
pub fn printable(text: impl AsRef<OsStr>) -> String {
    printable_bytes(text.as_ref().as_encoded_bytes())
}

pub fn printable_bytes(text: &[u8]) -> String {
    let mut shown = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                _ if !steers_terminal(character) => shown.push(character),
                '\0'..='\x7f' => shown.extend((character as u8).escape_ascii().map(char::from)),
                _ => shown.extend(character.escape_unicode()),
            }
        }
        shown.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    shown
}

/// An argument as it would be typed to a shell.
pub fn quoted(argument: impl AsRef<OsStr>) -> String {
    let argument = argument.as_ref();
    let text = printable(argument);
    let is_plain =
        |character: char| character.is_alphanumeric() || "-_./:=,+@%".contains(character);
    if !text.is_empty() && text.chars().all(is_plain) {
        text
    } else if argument == text.as_str() {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("$'{}'", argument.as_encoded_bytes().escape_ascii())
    }
}

/// JSON requires escapes only below U+0020, but a terminal obeys other characters too.
pub fn printable_json(json: impl ToString) -> String {
    let escape = |character: char| match character != '\n' && steers_terminal(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    json.to_string().chars().map(escape).collect()
}

/// Whether a character moves the cursor, starts an escape sequence or reorders the line.
fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A number of bytes, rounded: `26 B`, `1.50 MiB`.
pub fn size(bytes: u64) -> String {
    indicatif::BinaryBytes(bytes).to_string()
}

/// `part` as a share of `whole`, which is not zero.
pub fn percent(part: u64, whole: u64) -> String {
    format!("{:.1}%", 100.0 * part as f64 / whole as f64)
}

/// Such as "1 byte" or "2 bytes".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
