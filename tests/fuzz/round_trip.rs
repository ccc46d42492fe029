//! Whatever the input and the level, every kernel writes the same archive, and it decodes.

#![no_main]

use huf::{Compressor, Decompressor, Kernel, Level, Options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [level, stretch, drift, seed @ ..] = input else { return };
    // Copies of the seed that drift apart reach the code for long inputs, which a fuzzer's short
    // ones would not.
    let (mut original, mut copy) = (Vec::new(), seed.to_vec());
    let size = if *stretch < 240 { seed.len() } else { usize::from(stretch - 239) * 37_000 };
    while original.len() < size && !seed.is_empty() {
        original.extend_from_slice(&copy);
        for (byte, step) in copy.iter_mut().zip(seed.iter().rev()) {
            *byte = byte.wrapping_add(step & drift);
        }
    }
    let options = Options::new().level(Level::new(1 + level % 9).unwrap());
    let (mut first, mut archive, mut restored) = (None, Vec::new(), Vec::new());
    for kernel in Kernel::available() {
        let options = options.clone().kernel(kernel);
        Compressor::new(&options).compress(&original, &mut archive);
        Decompressor::new(&options).decompress(&archive, &mut restored).unwrap();
        assert!(restored == original && *first.get_or_insert(archive.clone()) == archive);
    }
});
