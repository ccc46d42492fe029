//! The limits whose archives are too large to keep as fixtures.

use huf::Options;

use crate::builder::frame::{FullFrame, compact};
use crate::builder::part::{Body, Part};
use crate::builder::segment::Segment;
use crate::library::{Decoders, compress};
use crate::samples;

#[test]
fn a_body_may_reach_its_limit_but_not_pass_it() {
    let mut decoders = Decoders::new(None);
    // Thirty stored segments use up the slack, and a count of 128 takes one byte more than 127.
    for (first_count, body_size) in [(127, 1_048_640), (128, 1_048_641)] {
        let mut segments = vec![Segment::stored(&vec![1; first_count])];
        segments.extend(vec![Segment::stored(&[2]); 28]);
        segments.push(Segment::stored(&vec![3; (1 << 20) - first_count - 28]));
        let parts = [Part::bytes(&segments)];
        let body = Body::new(&parts);
        assert_eq!(body.bytes.len(), body_size);
        for archive in [compact(&parts), FullFrame::new(&[body]).to_bytes()] {
            let verdict = decoders.agreed_verdict("largest body", &archive);
            assert_eq!(verdict.is_ok(), body_size == 1_048_640);
        }
    }
}

#[test]
fn the_index_thins_when_it_would_pass_its_limit() {
    let mut decoders = Decoders::new(None);
    for (blocks, entries) in [(8194, 4096u16), (8195, 2048), (8300, 2074), (16_389, 2048)] {
        let original = samples::text(blocks);
        let archive = compress(&original, &Options::new().block_size(1));
        assert_eq!(archive[archive.len() - 14..][..2], entries.to_le_bytes());
        decoders.assert_decodes(&format!("{blocks} blocks"), &archive, &original);
    }
}

#[test]
fn an_index_that_was_not_thinned_is_rejected() {
    let archive = FullFrame::new(&vec![Body::stored(b"x"); 8195]).to_bytes();
    assert!(Decoders::new(None).agreed_verdict("4,097 entries", &archive).is_err());
}
