//! Text gets words, and the numbers in logs, JSON and SQL get slots.

use crate::{MIB, at_level, compressed, models_of, samples, size_at};
use huf::Model;

/// How large `input` is at the default level, as a fraction of its size at level 3.
fn gain(name: &str, input: &[u8], model: Model) -> f64 {
    let archive = compressed(&at_level(4), input);
    assert!(models_of(&archive).contains(&model), "{name}: {:?}", models_of(&archive));
    archive.len() as f64 / size_at(3, input) as f64
}

#[test]
fn words_pay_in_any_language_and_encoding() {
    let english = String::from_utf8(samples::text(MIB / 2)).unwrap();
    let shifted = |first: u32| -> String {
        let shift = |letter: char| char::from_u32(first + letter as u32).unwrap();
        english.chars().map(|it| if it.is_alphabetic() { shift(it) } else { it }).collect()
    };
    let inputs: [(&str, Vec<u8>); 4] = [
        ("ASCII", english.clone().into()),
        ("Cyrillic", shifted(0x3d0).into()),
        ("an 8-bit code page", shifted(0x80).chars().map(|letter| letter as u8).collect()),
        ("UTF-16", shifted(0x3d0).encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ];
    for (name, input) in inputs {
        let gain = gain(name, &input, Model::Words);
        assert!(gain < 0.8, "{name}: {gain}");
    }
}

#[test]
fn text_is_found_between_binary_data() {
    let (text, weights) = (samples::text(MIB), samples::weights(500_001, 4));
    let archive = compressed(&at_level(4), &[&weights[..], &text, &weights[..77_777]].concat());
    assert!(models_of(&archive).contains(&Model::Words));
    let apart = [&weights[..], &text, &weights[..77_777]].map(|piece| size_at(4, piece));
    assert!(archive.len() < apart.iter().sum::<usize>() * 21 / 20);
}

#[test]
fn rows_that_are_no_table_gain_from_slots() {
    let orders = samples::orders(30_000);
    let tuple = |[id, day, state, _, count, price, _]: &[String; 7]| {
        format!("({id},'{day}','{state}',{count},{price})")
    };
    let insert = |rows: &[[String; 7]]| {
        format!("INSERT INTO orders VALUES {};\n", Vec::from_iter(rows.iter().map(tuple)).join(","))
    };
    let mut rng = fastrand::Rng::with_seed(1);
    let event = |[id, day, _, _, count, price, _]: &[String; 7]| {
        let shape = rng.usize(..12);
        let more: String = (0..shape).map(|key| format!(r#", "key{key}": {count}"#)).collect();
        format!(r#"{{"event": "kind{shape}", "id": {id}{more}, "day": "{day}", "sum": {price}}}"#)
            + "\n"
    };
    let inputs: [(&str, Vec<u8>); 3] = [
        ("long inserts", orders.chunks(9000).map(insert).collect::<String>().into()),
        ("stack traces", samples::log(2 * MIB)),
        ("JSON lines of a dozen shapes", orders.iter().map(event).collect::<String>().into()),
    ];
    for (name, input) in inputs {
        let gain = gain(name, &input, Model::Slots);
        assert!(gain < 0.7, "{name}: {gain}");
    }
}

#[test]
fn a_ragged_table_gains_from_slots() {
    let (mut rng, mut gauges) = (fastrand::Rng::with_seed(2), [5000; 20]);
    let row = |_| {
        gauges.iter_mut().for_each(|gauge| *gauge += rng.i32(-9..=9));
        gauges.map(|gauge| gauge.to_string())[..rng.usize(2..=20)].join(",") + "\n"
    };
    let table: String = (0..30_000).map(row).collect();
    let gain = gain("ragged", table.as_bytes(), Model::Slots);
    assert!(gain < 0.7, "{gain}");
}

#[test]
fn long_decimals_that_recur_stay_in_the_text() {
    let mut rng = fastrand::Rng::with_seed(3);
    let points = Vec::from_iter((0..4000).map(|_| format!("[{},{}],", rng.f64(), rng.f64())));
    let outline = |_| points[rng.usize(..3900)..][..rng.usize(20..100)].concat();
    let map: String = (0..600).map(outline).collect();
    assert!(size_at(4, map.as_bytes()) <= size_at(3, map.as_bytes()) * 101 / 100);
}
