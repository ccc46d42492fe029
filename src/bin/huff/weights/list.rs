//! The lists that `--weights` and `--code` take: `a=45,b=13`.

use anyhow::{Result, anyhow, bail, ensure};

use super::number::{Fraction, is_well_grouped};
use super::{Entry, label};

/// Joins lists such as `a=45,b=13`, or such as `45,13`, whose symbols it names.
pub fn weights(lists: &[String]) -> Result<Vec<Entry>> {
    let items = all_items(lists)?;
    let has_labels = lists.iter().any(|list| list.contains('='));
    if !has_labels && let Some(number) = lists.iter().find_map(|list| number_with_comma(list)) {
        bail!(
            "'{number}' may be one number or several; write numbers without commas, and put a \
             space after every comma between them"
        );
    }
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

/// The first run of items in a bare list that looks like `45,000` or `0,5`.
fn number_with_comma(list: &str) -> Option<&str> {
    let runs: Vec<&str> = list.split(", ").map(str::trim).filter(|run| !run.is_empty()).collect();
    let are_pairs = runs.iter().all(|run| run.matches(',').count() <= 1);
    runs.iter().copied().find(|run| {
        let groups: Vec<&str> = run.split(',').collect();
        // Where spaces follow the other commas, one without a space is likely inside a number.
        let is_set_apart = runs.len() > 1 && groups.len() > 1;
        let wholes: Vec<&str> = groups.iter().filter_map(|group| group.split('.').next()).collect();
        let has_zeros = |pair: &[&str]| is_well_grouped(pair) && pair[1].starts_with('0');
        is_set_apart && (are_pairs || is_well_grouped(&wholes)) && !groups[0].contains('.')
            || wholes.windows(2).any(has_zeros)
    })
}

/// Reads `a=0,b=10` into labels and codewords.
pub fn code(lists: &[String]) -> Result<Vec<(Vec<u8>, &str)>> {
    all_items(lists)?.into_iter().map(pair).collect()
}

fn all_items(lists: &[String]) -> Result<Vec<&str>> {
    Ok(lists.iter().map(|list| items(list)).collect::<Result<Vec<_>>>()?.concat())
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
        bail!(
            "'{item}' is not LABEL=VALUE; commas separate pairs, so thousands take none and decimals take a point"
        );
    };
    let holds_a_pair = written.match_indices('=').any(|(offset, _)| {
        let (before, after) = (&written[..offset], &written[offset + 1..]);
        !before.ends_with('\\') && after.contains(|mark: char| mark.is_ascii_digit())
    });
    ensure!(!holds_a_pair, "'{item}' looks like several pairs; put commas between them");
    Ok((label::parse(written), value.trim()))
}

/// Letters while they last, otherwise numbers padded to sort in the order given.
fn made_up_label(index: usize, count: usize) -> Vec<u8> {
    if count <= 26 {
        vec![b'a' + index as u8]
    } else {
        format!("s{:0width$}", index + 1, width = count.to_string().len()).into_bytes()
    }
}
