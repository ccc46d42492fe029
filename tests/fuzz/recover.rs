//! A recovery never panics, gives a true account of its output, and saves all of a valid archive.

#![no_main]

use huf::Decompressor;
use huf_fuzz::{mended, options};
use std::io::Cursor;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // A recovery believes the parity, so an archive counts as valid only if that is right too.
    let mut decompressor = Decompressor::new(&options().check_parity(true));
    for archive in [input, &mended(input)] {
        let (mut whole, mut saved) = (Vec::new(), Cursor::new(Vec::new()));
        let is_valid = decompressor.decompress(archive, &mut whole).is_ok();
        let Ok(recovery) = decompressor.recover(archive, &mut saved) else {
            assert!(!is_valid);
            continue;
        };
        let saved = saved.into_inner();
        assert_eq!(recovery.size, saved.len() as u64);
        assert!(recovery.lost.is_sorted_by(|a, b| a.end <= b.start));
        for lost in &recovery.lost {
            let bytes = &saved[lost.start as usize..lost.end as usize];
            assert!(bytes.iter().all(|&byte| (byte == 0) != recovery.is_tar));
        }
        assert!(!is_valid || recovery.is_complete() && saved == whole);
    }
});
