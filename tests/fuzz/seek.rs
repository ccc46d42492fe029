//! Listing and seeking never panic, and agree with a full decode wherever that succeeds.

#![no_main]

use huf::{Decompressor, Listing, SeekDecoder};
use huf_fuzz::{mended, options};
use std::io::{Cursor, Read, Seek, SeekFrom};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (archive, options) = (mended(input), options());
    let (mut decompressor, mut whole) = (Decompressor::new(&options), Vec::new());
    let is_valid = decompressor.decompress(&archive, &mut whole).is_ok();
    let listing = huf::list(Cursor::new(&archive)).ok();
    let walked = huf::list_blocks(&archive[..], |_| {}).ok();
    // The quick listing looks for notices only in each frame's first block, and for a catalogue only at its end.
    let totals = |mut listing: Listing| {
        (listing.base_size, listing.base_identity, listing.window) = (None, None, None);
        listing.has_catalogue = false;
        listing
    };
    assert!(!is_valid || listing.is_some() && listing.map(totals) == walked.map(totals));

    let size = listing.map_or(1000, |listing| listing.original_size);
    let mut decoder = SeekDecoder::with_options(Cursor::new(&archive), &options);
    for start in [size / 2, 0, size - size / 8, size] {
        let (mut ranged, mut read) = (Vec::new(), Vec::new());
        let range = start..start.saturating_add(300);
        let outcome =
            decompressor.decompress_range_seeking(Cursor::new(&archive), range, &mut ranged);
        if let Ok(decoder) = &mut decoder {
            _ = decoder
                .seek(SeekFrom::Start(start))
                .and_then(|_| decoder.take(300).read_to_end(&mut read));
        }
        if is_valid {
            let expected = &whole[start as usize..whole.len().min(start as usize + 300)];
            assert!(outcome.is_ok() && ranged == expected && read == expected);
        }
    }
});
