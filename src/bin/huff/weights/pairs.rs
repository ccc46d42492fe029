//! The lists that `--weights` and `--code` take: `a=45,b=13`.

use anyhow::{Result, anyhow, bail, ensure};

use super::number::{Fraction, Row};

/// Reads `a=45,b=13`, or `45,13`, whose symbols it names.
pub fn weights(list: &str) -> Result<Vec<Row>> {
    let items = items(list)?;
    let has_labels = list.contains('=');
    let row = |(index, item): (usize, &&str)| {
        let (label, weight) =
            if has_labels { pair(item)? } else { (made_up_label(index, items.len()), *item) };
        let weight = Fraction::parse(weight).map_err(|reason| {
            let advice = if has_labels { "" } else { "; write a=45,b=13 or 45,13" };
            anyhow!("the weight in '{}' {reason}{advice}", item.trim())
        })?;
        Ok((label, weight))
    };
    items.iter().enumerate().map(row).collect()
}

/// Reads `a=0,b=10` into labels and codewords.
pub fn code(list: &str) -> Result<Vec<(Vec<u8>, &str)>> {
    items(list)?.into_iter().map(pair).collect()
}

/// Reads a label as a person types it, or as a report shows it.
///
/// Spaces around it are dropped, unless they are all there is. A backslash that starts no escape
/// stands for itself.
pub fn label(written: &str) -> Vec<u8> {
    let mut rest = if written.trim().is_empty() { written } else { written.trim() };
    let mut label = Vec::new();
    while let Some(first) = rest.chars().next() {
        let literal = || (first.to_string().into_bytes(), first.len_utf8());
        let (bytes, length) = escape(rest).unwrap_or_else(literal);
        label.extend(bytes);
        rest = &rest[length..];
    }
    label
}

/// What the escape at the start of `text` means, and how long it is.
fn escape(text: &str) -> Option<(Vec<u8>, usize)> {
    if text.starts_with('␣') {
        return Some((vec![b' '], '␣'.len_utf8()));
    }
    match text.strip_prefix('\\')?.as_bytes() {
        [b'n', ..] => Some((vec![b'\n'], 2)),
        [b'r', ..] => Some((vec![b'\r'], 2)),
        [b't', ..] => Some((vec![b'\t'], 2)),
        [mark @ (b'\\' | b',' | b'='), ..] => Some((vec![*mark], 2)),
        [b'x', ..] => Some((vec![u8::from_str_radix(text.get(2..4)?, 16).ok()?], 4)),
        [b'u', b'{', rest @ ..] => {
            let digits = rest.iter().take(7).position(|&byte| byte == b'}')?;
            let character = char::from_u32(u32::from_str_radix(&text[3..3 + digits], 16).ok()?)?;
            Some((character.to_string().into_bytes(), digits + 4))
        }
        _ => None,
    }
}

/// Splits at commas, except one that is escaped or is a whole label, as in `a=1,,=2`.
fn items(list: &str) -> Result<Vec<&str>> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut is_escaped = false;
    for (offset, mark) in list.char_indices() {
        let is_label = || list[offset..].starts_with(",=") && list[start..offset].trim().is_empty();
        if mark == ',' && !is_escaped && !is_label() {
            items.push(&list[start..offset]);
            start = offset + 1;
        }
        is_escaped = mark == '\\' && !is_escaped;
    }
    items.extend(Some(&list[start..]).filter(|last| !last.trim().is_empty()));
    ensure!(!items.is_empty(), "the list is empty");
    Ok(items)
}

/// Splits at the last `=`, so that `=` and `<=` can be labels.
fn pair(item: &str) -> Result<(Vec<u8>, &str)> {
    let Some((written, value)) = item.rsplit_once('=').filter(|(label, _)| !label.is_empty())
    else {
        bail!("'{item}' is not LABEL=VALUE; commas separate pairs, and decimals take a point");
    };
    let holds_a_pair = written.match_indices('=').any(|(offset, _)| {
        let (before, after) = (&written[..offset], &written[offset + 1..]);
        !before.ends_with('\\') && after.contains(|mark: char| mark.is_ascii_digit())
    });
    ensure!(!holds_a_pair, "'{item}' looks like several pairs; put commas between them");
    Ok((label(written), value.trim()))
}

/// Letters while they last, otherwise numbers padded to sort in the order given.
fn made_up_label(index: usize, count: usize) -> Vec<u8> {
    if count <= 26 {
        vec![b'a' + index as u8]
    } else {
        format!("s{:0width$}", index + 1, width = count.to_string().len()).into_bytes()
    }
}
