//! Whatever the input and the level, every kernel writes the same archive, and it decodes.

#![no_main]

#[path = "../samples/strict.rs"]
mod strict;

use huf::{Base, Compressor, Decompressor, Kernel, Level, Options};

/// Copies of the seed that drift apart reach the code for long inputs and for binary records, which
/// a fuzzer's short inputs would not.
fn drifting(seed: &[u8], drift: u8, size: usize) -> Vec<u8> {
    let (mut original, mut copy) = (Vec::new(), seed.to_vec());
    while original.len() < size && !seed.is_empty() {
        original.extend_from_slice(&copy);
        for (byte, step) in copy.iter_mut().zip(seed.iter().rev()) {
            *byte = byte.wrapping_add(step & drift);
        }
    }
    original
}

/// Rows whose cells are the seed's words, where `#` stands for a number that changes.
fn table(seed: &[u8], columns: usize, size: usize) -> Vec<u8> {
    let (words, mut original) = (Vec::from_iter(seed.split(|&byte| byte == b' ')), Vec::new());
    for cell in 0.. {
        let (row, column) = (cell / columns, cell % columns);
        if original.len() >= size {
            break;
        }
        // Now and then a cell has another column's word.
        for &byte in words[(column + usize::from(cell % 41 == 0) * row) % words.len()] {
            match byte {
                b'#' => original.extend((row * row % (7 << (2 * column))).to_string().bytes()),
                _ => original.push(byte),
            }
        }
        original.push(if column + 1 == columns { b'\n' } else { b',' });
    }
    original
}

/// The seed's words in an order of no pattern, where `#` stands for a number. Words and slots need
/// more text than a fuzzer makes.
fn prose(seed: &[u8], size: usize) -> Vec<u8> {
    let (words, mut original) = (Vec::from_iter(seed.split(|&byte| byte == b' ')), Vec::new());
    let mut state = 1usize;
    while original.len() < size {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        for &byte in words[(state >> 16) % words.len()] {
            match byte {
                b'#' => original.extend((original.len() / 99 + state % 7).to_string().bytes()),
                _ => original.push(byte),
            }
        }
        original.push(b' ');
    }
    original
}

/// `base` as the last of so many archives. Each has the one before as its base, and moves its content.
fn chain(mut base: Vec<u8>, links: usize, drift: u8) -> Base {
    let (mut lower, mut last) = (Options::new(), Base::new(base.clone()));
    let step = base.len() * usize::from(drift) / 1024;
    base.rotate_right(links * step);
    for _ in 0..links {
        base.rotate_left(step);
        let (options, mut archive) = (lower.clone().block_size(1 + base.len() / 2), Vec::new());
        Compressor::new(&strict::strict(&options)).compress(&base, &mut archive);
        last = Base::new(archive).unpacked(&lower);
        lower = Options::new().base(last.clone());
    }
    last
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [level, stretch, drift, seed @ ..] = input else { return };
    let (stretch, columns) = (usize::from(*stretch), usize::from(1 + drift % 8));
    let original = match stretch {
        ..112 => seed.to_vec(),
        112..128 => prose(seed, 66_000),
        128..176 => table(seed, columns, (stretch - 127) * 700),
        176..192 => {
            let text = table(seed, columns, (stretch - 175) * 500);
            let pair = if drift & 8 == 0 { u16::to_le_bytes } else { u16::to_be_bytes };
            let units = String::from_utf8_lossy(&text).encode_utf16().collect::<Vec<_>>();
            units.into_iter().flat_map(pair).skip(usize::from(drift >> 7)).collect()
        }
        192..248 => drifting(seed, *drift, (stretch - 191) * 500),
        _ => drifting(seed, *drift, (stretch - 247) * 74_000),
    };
    let mut options = strict::strict(&Options::new().level(Level::new(1 + level % 9).unwrap()));
    if *level >= 192 {
        let mut base = original[original.len().min(usize::from(drift % 16))..].to_vec();
        base.iter_mut().step_by(1 << (drift >> 4)).for_each(|byte| *byte ^= 1);
        options = options.base(chain(base, usize::from(level >> 3 & 3), *drift));
    }
    if level & 32 != 0 {
        options = options.long(10 + u32::from(level & 15)).block_size(1 + original.len() / columns);
    }
    let (mut first, mut archive, mut restored) = (None, Vec::new(), Vec::new());
    for kernel in Kernel::available() {
        let options = options.clone().kernel(kernel);
        Compressor::new(&options).compress(&original, &mut archive);
        Decompressor::new(&options).decompress(&archive, &mut restored).unwrap();
        assert!(restored == original && *first.get_or_insert(archive.clone()) == archive);
    }
});
