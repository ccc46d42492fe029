//! Listing and extracting members never panic, whatever the archive and whatever the tar in it.
//! Where there is no catalogue, the seeking and the streaming list agree.

#![no_main]

use huf::{Base, Compressor, Decompressor, Level, Member, Options};
use huf_fuzz::{mended, options};
use std::io::{Cursor, sink};

/// The members that were listed, and whether those were all.
type Listed = (Vec<Member>, bool);

fn seeking_list(decompressor: &mut Decompressor, archive: &[u8]) -> Listed {
    let mut members = Vec::new();
    let outcome =
        decompressor.list_members_seeking(Cursor::new(archive), |it| members.push(it.clone()));
    (members, outcome.is_ok())
}

fn check(archive: &[u8], options: &Options) {
    let mut decompressor = Decompressor::new(options);
    let (sought, mut streamed) = (seeking_list(&mut decompressor, archive), Vec::new());
    let is_whole = decompressor.list_members(archive, |it| streamed.push(it.clone())).is_ok();
    let is_valid = decompressor.decompress(archive, &mut Vec::new()).is_ok();
    let is_scanned = is_valid && !huf::list(Cursor::new(archive)).unwrap().has_catalogue;
    assert!(!is_scanned || sought == (streamed, is_whole));

    // A hard link at the end brings earlier members, and the dot takes all.
    for name in sought.0.last().map(|last| &last.name[..]).into_iter().chain([&b"."[..]]) {
        _ = decompressor.extract_members(Cursor::new(archive), &[name], sink());
    }
}

/// Gives a true checksum to every 512 bytes that have the magic of a header.
fn mended_tar(input: &[u8]) -> Vec<u8> {
    let mut tar = input.to_vec();
    for header in tar.chunks_exact_mut(512).filter(|header| header[257..].starts_with(b"ustar")) {
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    }
    tar
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // The base whose entries the catalogues of the fixtures use.
    let base = Base::new(include_bytes!("../fixtures/good-base.tar"));
    check(&mended(input), &options().base(base));

    let (tar, mut archive) = (mended_tar(input), Vec::new());
    let options = Options::new().level(Level::new(1).unwrap()).block_size(1 + tar.len() / 3);
    Compressor::new(&options).compress(&tar, &mut archive);
    check(&archive, &options);
});
