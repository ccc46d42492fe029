//! Any table, written in any accepted form, reads back as the same weights.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::json_stdin;

const LABELS: &str = "a|b|e|n|p|Z|é|ß|7|42|#|,|;|:|=|-|.|%|\"| |the|count|New York|x,y";

#[test]
fn a_table_in_any_form_reads_back() {
    let mut random = Rng::with_seed(1952);
    for _ in 0..400 {
        let mut labels: Vec<&str> = LABELS.split('|').collect();
        random.shuffle(&mut labels);
        labels.truncate(random.usize(2..10));
        let is_counted = random.u8(..6) == 0;
        let in_quarters = !is_counted && random.bool();
        let most = random.choice([9, 999, if is_counted { 999_999 } else { 9_999_999 }]).unwrap();
        let mut weight = || random.u64(1..most) * if in_quarters { 1 } else { 4 };
        let table: Vec<(&str, u64)> = labels.into_iter().map(|label| (label, weight())).collect();

        let (text, flags) = if is_counted {
            let line = |(label, quarters): &(&str, u64)| format!("{:7} {label}\n", quarters / 4);
            (table.iter().map(line).collect(), Vec::new())
        } else {
            write(&table, &mut random)
        };
        let args = [&["--weights-file", "-"], &flags[..]].concat();
        println!("{args:?}\n{text}");
        let report = json_stdin(&args, &save(&text, &mut random));
        let read: BTreeMap<&str, f64> = (report["symbols"].as_array().unwrap().iter())
            .map(|row| (row["symbol"].as_str().unwrap(), row["weight"].as_f64().unwrap()))
            .collect();
        assert_eq!(
            read,
            table.iter().map(|&(label, quarters)| (label, quarters as f64 / 4.0)).collect()
        );
    }
}

/// The text of a table of weights in quarters, and the flags that settle what it leaves open.
fn write(table: &[(&str, u64)], random: &mut Rng) -> (String, Vec<&'static str>) {
    let separator = random.choice([",", ";", "\t", "|", ":", "=", " ", "   "]).unwrap();
    let (name, decimal, thousands) =
        random.choice([("point", '.', ','), ("comma", ',', '.')]).unwrap();
    let grouping = random.choice([None, None, Some(thousands), Some('\u{a0}')]).unwrap();
    let number = |quarters: u64| {
        let mut digits = (quarters / 4).to_string();
        for place in (1..digits.len()).rev().skip(2).step_by(3) {
            grouping.inspect(|&mark| digits.insert(place, mark));
        }
        digits + &["", ".25", ".5", ".75"][quarters as usize % 4].replace('.', &decimal.to_string())
    };

    let mut rows = vec![vec!["Symbol".to_owned(), "Frequency".to_owned()]];
    rows.extend(table.iter().map(|&(label, quarters)| vec![label.to_owned(), number(quarters)]));
    if random.bool() {
        rows.push(vec![
            "Total".to_owned(),
            number(table.iter().map(|(_, quarters)| quarters).sum()),
        ]);
    }
    match random.u8(..5) {
        0 => rows.iter_mut().for_each(|row| row.reverse()),
        1 => rows.iter_mut().zip(0..).for_each(|(row, index)| {
            row.insert(0, if index == 0 { "Rank".to_owned() } else { format!("{index}") });
        }),
        2 => rows.iter_mut().for_each(|row| row.push("remark".to_owned())),
        3 => rows = (0..2).map(|side| rows.iter().map(|row| row[side].clone()).collect()).collect(),
        _ => {}
    }

    let quotes_all = random.bool();
    let quote = |cell: &String| {
        let is_plain = !quotes_all && !cell.contains('"') && !cell.contains(&separator[..1]);
        if is_plain { cell.clone() } else { format!("\"{}\"", cell.replace('"', "\"\"")) }
    };
    let line =
        |row: &Vec<String>| row.iter().map(quote).collect::<Vec<String>>().join(separator) + "\n";
    let above = random.choice(["", "", "Homework\n\n", "# saved by hand\n"]).unwrap();
    let text = above.to_owned() + &rows.iter().map(line).collect::<String>();
    let mut flags = Vec::new();
    if grouping == Some(thousands) {
        flags.extend(["--decimal", name]);
    }
    if separator.starts_with(' ') && text.contains(',') {
        flags.extend(["--separator", "space"]);
    }
    (text, flags)
}

fn save(text: &str, random: &mut Rng) -> Vec<u8> {
    let text = text.replace('\n', random.choice(["\n", "\r\n"]).unwrap());
    let marked = format!("\u{feff}{text}");
    match random.u8(..5) {
        0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        1 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        2 => text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        3 => marked.into_bytes(),
        _ => text.into_bytes(),
    }
}
