//! `huff explain --breakdown`: where the bytes of an archive go.

use std::{io, thread};

use anyhow::{Result, bail};
use huf::{Compressor, Decompressor, Error, Options, Share};
use serde_json::{Value, json};

use super::{as_text, characters};
use crate::files::{Input, blame};
use crate::terminal::text::{percent, printable};

/// The characters in a bar for the whole archive, and in a sample.
const BAR: u64 = 20;
const MAX_SAMPLE: usize = 32;

/// Of a model's parts, those under 1/N of the archive are folded into one line, and so are any after the most.
const SMALL: u64 = 100;
const MAX_PARTS: usize = 16;

/// A plain file is compressed on the way, as `huff compress` would.
pub fn of(input: &Input, options: &Options) -> Result<Share> {
    let (name, mut decompressor) = (&input.source.name, Decompressor::new(options));
    let outcome = if input.is_archive()? {
        decompressor.break_down(input.file())
    } else {
        let ((reader, writer), plain) = (io::pipe()?, input.file());
        thread::scope(|scope| {
            let decoding = thread::Builder::new()
                .spawn_scoped(scope, || decompressor.break_down(reader))
                .map_err(Error::Read)?;
            let coded = Compressor::new(options).compress_stream(plain, writer);
            coded.and(decoding.join().expect("a panic ends the process"))
        })
    };
    if let Err(Error::MissingBase { .. }) = outcome {
        bail!("{name}: needs a base, which explain does not take; `huff list -v` shows its models");
    }
    outcome.map_err(|error| blame(error, input, None, name))
}

pub fn text(whole: &Share) -> String {
    let mut report = line("part", ["original", "coded", "bits/value", "share"], "", "sample");
    let mut add = |name: String, share: &Share| {
        let Share { original_size, compressed_size: size, .. } = *share;
        let original = if original_size > 0 { original_size.to_string() } else { String::new() };
        let bits = bits_per_value(share).map(|bits| format!("{bits:.2}")).unwrap_or_default();
        let bar =
            "█".repeat(((BAR * size + whole.compressed_size / 2) / whole.compressed_size) as usize);
        let figures = [&*original, &size.to_string(), &bits, &percent(size, whole.compressed_size)];
        report += &line(&name, figures, &bar, &sample(share));
    };
    for model in &whole.parts {
        add(model.name.clone(), model);
        let is_large = |part: &&Share| part.compressed_size * SMALL >= whole.compressed_size;
        let large = model.parts.iter().take(MAX_PARTS).take_while(is_large).count();
        let (shown, small) =
            model.parts.split_at(large + usize::from(large + 1 == model.parts.len()));
        for part in shown {
            let number = part.number.map(|it| format!(" {it}")).unwrap_or_default();
            add(format!("  {}{number}", part.name), part);
        }
        if !small.is_empty() && !shown.is_empty() {
            let mut rest = Share::default();
            rest.original_size = small.iter().map(|part| part.original_size).sum();
            rest.compressed_size = small.iter().map(|part| part.compressed_size).sum();
            add(format!("  {} smaller", small.len()), &rest);
        }
    }
    let Share { original_size, compressed_size, .. } = *whole;
    report +=
        &line("total", [&original_size.to_string(), &compressed_size.to_string(), "", ""], "", "");
    if original_size > 0 {
        let share = percent(compressed_size, original_size);
        report += &format!("\nThe archive has {share} of the original's size.\n");
    }
    report
}

fn line(name: &str, [original, coded, bits, share]: [&str; 4], bar: &str, sample: &str) -> String {
    let figures = format!("{original:>12} {coded:>11} {bits:>11} {share:>6}");
    let line = format!("{name:15} {figures}  {bar:width$} {sample}", width = BAR as usize);
    format!("{}\n", line.trim_end())
}

fn bits_per_value(share: &Share) -> Option<f64> {
    (share.values > 0).then(|| 8.0 * share.compressed_size as f64 / share.values as f64)
}

fn sample(share: &Share) -> String {
    let bytes = [&share.context[..], &share.sample].concat();
    let spellings: Vec<String> =
        characters::split(&bytes).map(|it| printable(as_text(it))).collect();
    // The end is kept, since a column may begin with others that never change.
    let mut length = 0;
    let last_dropped = spellings.iter().rposition(|spelling| {
        length += spelling.chars().count();
        length > MAX_SAMPLE
    });
    match last_dropped {
        Some(place) => format!("…{}", spellings[place + 1..].concat()),
        None => spellings.concat(),
    }
}

pub fn json(share: &Share) -> Value {
    let text = |bytes: &[u8]| (!bytes.is_empty()).then(|| as_text(bytes));
    json!({
        "name": share.name,
        "number": share.number,
        "context": text(&share.context),
        "sample": text(&share.sample),
        "original_size": share.original_size,
        "compressed_size": share.compressed_size,
        "values": share.values,
        "bits_per_value": bits_per_value(share),
        "parts": share.parts.iter().map(json).collect::<Value>(),
    })
}
