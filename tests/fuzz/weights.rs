//! Reading weights never panics, and what it accepts reads back the same from a clean table.

#![no_main]

#[path = "../../src/bin/huff/weights/mod.rs"]
mod weights;

use huf::explain::Explanation;
use weights::scale::scale;
use weights::sheet::{self, Choices, DecimalMark};
use weights::{Entry, list};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [flags, file @ ..] = input else { return };
    let lists = [String::from_utf8_lossy(file).into_owned()];
    _ = list::code(&lists);
    let readings = [list::weights(&lists), sheet::read(file, &choices(*flags), &mut Vec::new())];
    for entries in readings.into_iter().flatten() {
        let Some(found) = counts(entries) else { continue };
        let mut clean = "symbol\tweight\n".to_owned();
        for (label, count) in &found {
            clean.extend(label.iter().map(|byte| format!("\\x{byte:02X}")));
            clean += &format!("\t{count}\n");
        }
        // A last row of our own keeps a symbol named `total` from being one.
        clean += "end of the clean table\t0\n";
        let mut again =
            sheet::read(clean.as_bytes(), &Choices::default(), &mut Vec::new()).unwrap();
        again.pop();
        let weights =
            |counts: &[(Vec<u8>, u64)]| counts.iter().map(|pair| pair.1).collect::<Vec<u64>>();
        assert_eq!(weights(&counts(again).unwrap()), weights(&found));
    }
});

/// Half of the inputs leave everything to the reader.
fn choices(flags: u8) -> Choices {
    let is_set = |bit: u8| flags >> 7 == 1 && flags >> bit & 1 == 1;
    let columns = if is_set(1) { ["letter", "count"] } else { ["3", "1"] };
    Choices {
        columns: is_set(0).then(|| columns.map(str::to_owned)),
        separator: is_set(2).then_some(if is_set(3) { b' ' } else { b'|' }),
        decimal: is_set(4).then_some(if is_set(5) {
            DecimalMark::Point
        } else {
            DecimalMark::Comma
        }),
        encoding: is_set(6).then_some(encoding_rs::SHIFT_JIS),
    }
}

/// Labels and whole weights, heaviest first, if the library takes them.
fn counts(entries: Vec<Entry>) -> Option<Vec<(Vec<u8>, u64)>> {
    let (weights, denominator) = scale(entries, &mut Vec::new()).ok()?;
    assert!(denominator > 0);
    let explanation = Explanation::huffman(weights);
    let symbols = explanation.symbols().into_iter();
    Some(symbols.map(|symbol| (symbol.label().to_vec(), symbol.weight())).collect())
}
