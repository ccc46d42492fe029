//! Seeded inputs of the kinds that the encoder tells apart.

use crate::builder::utf16::{Order, units};

/// SplitMix64. The frozen fixtures depend on its numbers.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn bytes(&mut self, size: usize) -> Vec<u8> {
        (0..size).map(|_| self.below(256) as u8).collect()
    }

    pub fn choices(&mut self, alphabet: &[u8], size: usize) -> Vec<u8> {
        (0..size).map(|_| alphabet[self.below(alphabet.len())]).collect()
    }
}

/// Joins what `piece` gives until there are `size` bytes.
fn fill(size: usize, mut piece: impl FnMut(&mut Random) -> Vec<u8>) -> Vec<u8> {
    let mut random = Random(size as u64);
    std::iter::repeat_with(|| piece(&mut random)).flatten().take(size).collect()
}

pub fn text(size: usize) -> Vec<u8> {
    let prose = "The river ran low that year, and we walked out over the stones to where an old \
                 mill had stood.\nNobody could say just why it was given up; I think of it often. ";
    let words: Vec<&str> = prose.split_inclusive(' ').collect();
    fill(size, |random| words[random.below(words.len())].into())
}

pub fn records(size: usize) -> Vec<u8> {
    fill(size, |random| format!("{{\"ID\":{},\"OK\":[0,1]}}\n", random.below(99_999)).into())
}

fn floats(size: usize) -> Vec<u8> {
    fill(size, |random| ((random.below(1 << 20) as f32 - 524_288.0) / 3e6).to_le_bytes().into())
}

fn doubles(size: usize) -> Vec<u8> {
    fill(size, |random| (random.below(1 << 30) as f64 / 7.0).to_be_bytes().into())
}

/// Little-endian stereo samples of `width` bytes that change smoothly.
fn sound(size: usize, width: usize) -> Vec<u8> {
    let mut time = 0.0f64;
    fill(size, |random| {
        time += 0.01;
        let sample = |level: f64| (level * 20_000.0) as i32 + random.below(5) as i32;
        let pair = [time.sin(), (time * 1.7).cos()].map(sample);
        pair.iter().flat_map(|sample| sample.to_le_bytes().into_iter().take(width)).collect()
    })
}

/// Lines with a counter, few distinct values, decimals, free text and now and then an odd cell.
pub fn csv(size: usize) -> Vec<u8> {
    let (mut row, mut level) = (1000, 500);
    let names = ["alder", "ash", "aspen", "beech", "birch", "elm", "hazel", "oak"];
    fill(size, |random| {
        row += 1;
        level += random.below(21) as i32 - 10;
        let tree = names[random.below(names.len())];
        let height = match random.below(30) {
            0 => "NA".to_owned(),
            _ => (f64::from(level) / 100.0).to_string(),
        };
        let length = 2 + random.below(5);
        let note = String::from_utf8(random.choices(b"etaoinshr ", length)).unwrap();
        format!("{row},{tree},{height},plot {note},{}\n", random.below(3)).into()
    })
}

/// Binary records of a counter, two doubles that are short decimals, and one of a few tags.
pub fn structs(size: usize) -> Vec<u8> {
    let (mut row, mut level) = (0u32, 2000);
    fill(size, |random| {
        row += 3;
        level += random.below(41) as i32 - 20;
        let doubles = [f64::from(level) / 100.0, random.below(5000) as f64 / 10.0];
        let tag = [*b"east", *b"west", *b"none"][random.below(3)];
        [&row.to_le_bytes(), &tag, doubles.map(f64::to_le_bytes).as_flattened()].concat()
    })
}

/// Sentences from a vocabulary of thousands, in which a few words are common and most are rare.
pub fn prose(size: usize) -> Vec<u8> {
    fill(size, |random| {
        let bits = 1 + random.below(12);
        let mut spelling = Random(random.below(1 << bits) as u64);
        let length = 2 + spelling.below(8);
        let end: &[u8] = if random.below(12) == 0 { b".\n" } else { b" " };
        [&spelling.choices(b"etaoinshrdlucmfw", length)[..], end].concat()
    })
}

/// Prose in which what a word is depends on the punctuation before it.
fn punctuated(size: usize) -> Vec<u8> {
    let word = |random: &mut Random| {
        let bits = 1 + random.below(10);
        let mut spelling = Random(random.below(1 << bits) as u64);
        let length = 2 + spelling.below(8);
        spelling.choices(b"etaoinshrdlucmfw", length)
    };
    fill(size, |random| {
        let words: Vec<Vec<u8>> = (0..2 + random.below(6)).map(|_| word(random)).collect();
        let end = [", and ", ", but ", "; ", ".\nThe ", "?\nA ", ". It "][random.below(6)];
        [words.join(&b' '), end.into()].concat()
    })
}

/// Binary records of many lengths. Each is the last one of its kind, with `change` made to a few
/// bytes.
fn near_copies(size: usize, change: fn(u8, &mut Random) -> u8) -> Vec<u8> {
    let mut seed = Random(8);
    let mut kinds: Vec<Vec<u8>> = (0..16).map(|kind| seed.bytes(40 + 3 * kind)).collect();
    fill(size, |random| {
        let record = &mut kinds[random.below(16)];
        for _ in 0..6 {
            let at = random.below(record.len());
            record[at] = change(record[at], random);
        }
        record.clone()
    })
}

/// Near-copies whose bytes grow by small steps.
fn drifting_records(size: usize) -> Vec<u8> {
    near_copies(size, |byte, random| byte.wrapping_add(1 + random.below(3) as u8))
}

/// Near-copies whose bytes keep their top three bits, and take one of a few values in the others.
fn switching_records(size: usize) -> Vec<u8> {
    near_copies(size, |byte, random| byte & 0xE0 | random.choices(&[0, 5, 14, 31], 1)[0])
}

/// Inputs for which level 9 picks each predictor that has contexts, with the model and predictor.
pub fn predictable(size: usize) -> [(&'static str, Vec<u8>, (u8, u8)); 3] {
    [
        ("switching records", switching_records(size), (11, 0)),
        ("drifting records", drifting_records(size), (11, 1)),
        ("punctuated text", punctuated(size), (6, 1)),
    ]
}

/// Lines of several shapes, each with a time and other numbers.
pub fn log(size: usize) -> Vec<u8> {
    let (mut clock, mut request) = (0, 70_000);
    fill(size, |random| {
        clock += random.below(3);
        request += 1;
        let event = match random.below(3) {
            0 => format!("request {request} took {} ms", random.below(900)),
            1 => format!("worker {} is idle, and has nothing queued", random.below(8)),
            _ => format!("sent bytes={} to port={}", random.below(9000), 8000 + random.below(4)),
        };
        format!("{} {event}\n", time(clock)).into()
    })
}

fn time(seconds: usize) -> String {
    format!("2024-05-17T{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

/// A table whose first column is a time, with digits in fixed places.
pub fn timetable(size: usize) -> Vec<u8> {
    let mut clock = 0;
    fill(size, |random| {
        clock += random.below(9);
        format!("{},{},{}\n", time(clock), random.below(500), random.below(3)).into()
    })
}

/// Common instructions, among them calls and loads that name a few places from many.
pub fn x86(size: usize) -> Vec<u8> {
    let plain: [&[u8]; 6] = [
        b"\x55\x48\x89\xE5",
        b"\x48\x89\xC7",
        b"\x31\xC0",
        b"\x48\x8B\x45\xF8",
        b"\x85\xC0\x74\x0A",
        b"\x5D\xC3",
    ];
    let relative: [&[u8]; 4] = [b"\xE8", b"\xE8", b"\x48\x8D\x3D", b"\xFF\x15"];
    let mut end = 0;
    fill(size, |random| {
        let is_relative = random.below(4) == 0;
        let choices: &[&[u8]] = if is_relative { &relative } else { &plain };
        let mut bytes = choices[random.below(choices.len())].to_vec();
        end += bytes.len() as i32;
        if is_relative {
            end += 4;
            bytes.extend((400 * random.below(40) as i32 - end).to_le_bytes());
        }
        bytes
    })
}

/// The same for ARM64.
pub fn arm64(size: usize) -> Vec<u8> {
    let plain: [u32; 6] =
        [0xA9BF_7BFD, 0x9100_03FD, 0xAA13_03E0, 0xF940_0260, 0xA8C1_7BFD, 0xD65F_03C0];
    let mut place = 0u32;
    fill(size, |random| {
        let target = 100 * random.below(40) as u32;
        let (words, pages) =
            (target.wrapping_sub(place), (target / 500).wrapping_sub(place / 1024));
        place += 1;
        let word = match random.below(8) {
            0 | 1 => 0x9400_0000 | words & 0x03FF_FFFF,
            2 => 0x9000_0000 | (pages & 3) << 29 | (pages >> 2 & 0x7_FFFF) << 5,
            _ => plain[random.below(plain.len())],
        };
        word.to_le_bytes().into()
    })
}

/// A copy of `old` with a few stretches added, dropped and moved.
pub fn edited(old: &[u8]) -> Vec<u8> {
    let mut random = Random(old.len() as u64);
    let mut new = old.to_vec();
    new.rotate_left(old.len() / 3);
    for _ in 0..5 {
        let (start, dropped) = (random.below(new.len() - 40), random.below(40));
        let added = random.below(20);
        new.splice(start..start + dropped, random.bytes(added));
    }
    new
}

/// `first`, an edited copy, a copy with single bytes changed, and `first` again.
pub fn versions(first: &[u8]) -> Vec<u8> {
    let mut patched = first.to_vec();
    patched.iter_mut().step_by(1500).for_each(|byte| *byte ^= 1);
    [first, &edited(first), &patched, first].concat()
}

/// Floats of `width` bytes, and the same after each has changed a little. Two bytes are the top
/// half of a single.
pub fn weights(size: usize, width: usize) -> [Vec<u8>; 2] {
    [0.0, if width == 2 { 1e-3 } else { 1e-6 }].map(|step: f64| {
        fill(size, |random| {
            let old = (random.below(1 << 40) as f64 / (1u64 << 39) as f64 - 1.0) / 7.0;
            let new = old + step * (random.below(201) as f64 - 100.0) / 100.0;
            match width {
                8 => new.to_le_bytes().into(),
                _ => (new as f32).to_le_bytes()[4 - width..].into(),
            }
        })
    })
}

/// `size` bytes of a `sample` in UTF-16, with a byte order mark and units of every narrow form.
pub fn utf16(sample: fn(usize) -> Vec<u8>, order: Order, size: usize) -> Vec<u8> {
    let ascii = String::from_utf8(sample(size)).unwrap();
    let text = ascii.replace("ld", "łd").replace("mill", "水車").replace("oak", "🌳");
    order.bytes(&units(&format!("\u{FEFF}{text}")))[..size].to_vec()
}

/// One named input of each kind, of about `size` bytes.
pub fn every_kind(size: usize) -> Vec<(&'static str, Vec<u8>)> {
    let noise = Random(1).bytes(size);
    let mixed = [text(size / 3), floats(size / 3), vec![0; size / 6], noise[..size / 6].to_vec()];
    vec![
        ("text", text(size)),
        ("records", records(size)),
        ("CSV", csv(size)),
        ("UTF-16 text", utf16(text, Order::Little, size)),
        ("big-endian UTF-16 CSV", utf16(csv, Order::Big, size)),
        ("structs", structs(size)),
        ("floats", floats(size)),
        ("floats off their alignment", [vec![1], floats(size)].concat()),
        ("big-endian doubles", doubles(size)),
        ("16-bit sound", sound(size, 2)),
        ("24-bit sound", sound(size, 3)),
        ("runs", fill(size, |random| vec![random.below(256) as u8; 1 + random.below(900)])),
        ("skewed", fill(size, |random| vec![random.below(1 << 30).trailing_zeros() as u8])),
        ("mixed", mixed.concat()),
        ("noise", noise),
    ]
}
