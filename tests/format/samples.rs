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
