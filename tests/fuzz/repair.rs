//! A repair never panics, mends any one byte, and gives nothing but the archive that was written.

#![no_main]

use huf::{Compressor, Level, Options};
use huf_fuzz::mended;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for archive in [input, &mended(input)] {
        let mut repaired = Vec::new();
        if huf::repair(archive, &mut repaired).is_ok() {
            assert_eq!(huf::repair(&repaired[..], std::io::sink()).unwrap().mended, 0);
        }
    }

    let [percent, count, rest @ ..] = input else { return };
    let (blows, original) = rest.split_at(rest.len().min(4 * usize::from(count % 8)));
    let options = Options::new().level(Level::FAST).block_size(500).parity(1 + percent % 100);
    let (mut archive, mut repaired) = (Vec::new(), Vec::new());
    Compressor::new(&options).compress(original, &mut archive);
    let mut damaged = archive.clone();
    for &[low, high, length, byte] in blows.as_chunks().0 {
        let start = usize::from(u16::from_le_bytes([low, high])) % archive.len();
        damaged[start..archive.len().min(start + usize::from(length))].fill(byte);
    }
    match huf::repair(&damaged[..], &mut repaired) {
        Ok(_) => assert!(repaired == archive),
        Err(_) => assert!(damaged.iter().zip(&archive).filter(|(a, b)| a != b).count() > 1),
    }
});
