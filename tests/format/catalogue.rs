//! The catalogue: the library believes the same ones as the reference, and writes what a scan gives.

use huf::{Base, Level, Options};

use crate::builder::base::with_identity;
use crate::builder::base_copies::BaseCopies;
use crate::builder::catalogue::Item::{self, Piece, Record};
use crate::builder::catalogue::{CLOSING, entry, frame_of, piece};
use crate::builder::far::Far;
use crate::builder::fields::flipped;
use crate::builder::frame::compact_in;
use crate::builder::parity::relabelled;
use crate::builder::part::{Body, Part};
use crate::builder::segment::{Layout, Segment};
use crate::builder::tar::{END, file, long};
use crate::fixtures::good_catalogue::{self, block, entries, tar};
use crate::fixtures::tables;
use crate::library::{Decoders, compress, members_seeking, shown, table};
use crate::reference::{self, Given, Members, decode_frames, read_catalogue, scan, scan_from};

fn catalogue(archive: &[u8], base: Option<&[u8]>) -> Members {
    read_catalogue(&decode_frames(archive, Given { base, ..Given::default() }).unwrap(), base)
}

fn with_base(base: &[u8]) -> Options {
    Options::new().base(Base::new(base.to_vec()))
}

/// The tar with another name for its last member. What a reader lists then shows whether it
/// believed the catalogue.
fn renamed_tar() -> Vec<u8> {
    [&tar()[..2560], &file("scanned", &[]), &END].concat()
}

/// `items`, with the blocks of the renamed tar.
fn over_renamed_tar(items: &[Item]) -> Vec<Item> {
    let (tar, mut start) = (renamed_tar(), 0);
    let replace = |item: &Item| match item {
        Item::Block(body) => {
            start += body.original.len();
            block(&tar[start - body.original.len()..start])
        }
        other => other.clone(),
    };
    items.iter().map(replace).collect()
}

/// Asserts that the library lists as much of the catalogue as the reference accepts, and the rest
/// from the renamed tar. Gives whether the reference accepts all of it.
fn is_believed(name: &str, archive: &[u8]) -> bool {
    let base = good_catalogue::base();
    let Members { valid: mut expected, mut verdict } = catalogue(archive, Some(&base));
    let is_believed = verdict.is_ok();
    if !is_believed {
        let rest = scan_from(&renamed_tar(), expected.last().map_or(0, |last| last.extent.end));
        expected.extend(rest.valid);
        verdict = rest.verdict;
    }
    let listed = members_seeking(&with_base(&base).table(table(&tables::shared())), archive);
    assert_eq!(listed.ok(), verdict.ok().map(|()| shown(&expected)), "{name}");
    is_believed
}

#[test]
fn the_catalogues_of_the_fixtures_give_the_members_of_their_tars() {
    let base = good_catalogue::base();
    for good in good_catalogue::all() {
        let members = scan(&good.original).valid;
        let counts = good_catalogue::frames().iter().any(|(name, _)| *name == good.name);
        let read = catalogue(&good.archive, Some(&base));
        assert_eq!(
            read.verdict.ok().map(|()| read.valid),
            counts.then(|| members.clone()),
            "{}",
            good.name
        );
        for options in [with_base(&base), with_base(&renamed_tar()), Options::new()] {
            let listed = members_seeking(&options, &good.archive).unwrap();
            assert_eq!(listed, shown(&members), "{}", good.name);
        }
    }
}

#[test]
fn only_a_closed_catalogue_of_the_only_frame_counts() {
    let has_members = |(name, _): &(&str, _)| !name.contains("no-members");
    let whole = || piece(0, &Body::stored(&entries().concat()));
    let among_records = vec![block(&tar()), Record, whole(), Record, CLOSING, Record];
    let frames = good_catalogue::frames().into_iter().filter(has_members);
    for (name, items) in frames.chain([("records before it", among_records)]) {
        let archive = frame_of(5, &over_renamed_tar(&items));
        let mut padded = archive.clone();
        padded.resize(archive.len().next_multiple_of(512), 0);
        assert!(is_believed(name, &archive) && is_believed(name, &padded), "{name}");
        let empty = compact_in(5, &[]);
        for joined in [[&archive[..], &empty], [&empty, &archive]] {
            assert!(!is_believed(name, &joined.concat()), "{name}");
        }
    }
    let parted = ("a record after it", vec![block(&tar()), whole(), CLOSING, Record, Record]);
    for (name, items) in good_catalogue::ignored().into_iter().chain([parted]) {
        assert!(!is_believed(name, &frame_of(5, &over_renamed_tar(&items))), "{name}");
    }
}

#[test]
fn a_catalogue_that_breaks_a_rule_gives_way_to_a_scan() {
    let (front, all) = (entries()[..3].concat(), entries().concat());
    let stored = |entries: &[u8]| piece(0, &Body::stored(entries));
    let ending = |last: &[u8]| vec![stored(&[&front, last].concat())];
    let second = |start| vec![stored(&front), piece(start, &Body::stored(&entries()[3]))];
    let shared = Part::bytes(&[Segment::shared(Layout::Serial, &tables::shared(), &all)]);
    let other = BaseCopies::new(&all).copy(0, all.len());
    for (name, pieces, is_valid) in [
        ("two pieces", second(2560), true),
        ("a gap between pieces", second(3072), false),
        ("pieces that overlap", second(2048), false),
        ("a late start", vec![piece(512, &Body::stored(&all))], false),
        ("no entries", vec![Piece(4, vec![0])], false),
        ("an identity", vec![piece(0, &with_identity(1, Body::stored(&all)))], true),
        ("a window", vec![piece(0, &Far::new(10).own(&all).body())], false),
        ("a shared table", vec![piece(0, &Body::new(&[shared]))], false),
        ("another base", vec![piece(0, &other.body())], false),
        ("a long number", ending(b"\x84\x80\0ebb\0"), true),
        ("an empty name", ending(&entry(1, 0, &[""])), true),
        ("a length of 0", ending(&entry(0, 0, &["ebb"])), false),
        ("kind 3", ending(&entry(1, 3, &["ebb"])), false),
        ("a name with no end", ending(b"\x04ebb"), false),
        ("a link with no target", ending(&entry(1, 1, &["ebb"])), false),
        ("a member past the original", ending(&entry(3, 0, &["ebb"])), true),
        ("a member past 2^64", ending(&entry((1 << 55) - 1, 0, &["ebb"])), false),
        ("a length past 2^64", ending(&entry((1 << 55) + 1, 0, &["ebb"])), false),
    ] {
        let archive = frame_of(5, &[vec![block(&renamed_tar())], pieces, vec![CLOSING]].concat());
        Decoders::new(None).checking_parity().assert_decodes(name, &archive, &renamed_tar());
        assert_eq!(is_believed(name, &archive), is_valid, "{name}");
    }
}

#[test]
fn every_flipped_bit_in_the_body_of_a_piece_gives_the_same_members() {
    let mut believed = [0; 2];
    for (name, items) in good_catalogue::frames() {
        let items = over_renamed_tar(&items);
        let [tar, Piece(size, body), _] = &items[..] else { continue };
        for bit in 0..8 * body.len() {
            let body = flipped(body.clone(), (bit / 8) as isize, 1 << (bit % 8));
            let archive = frame_of(5, &[tar.clone(), Piece(*size, body), CLOSING]);
            believed[usize::from(is_believed(&format!("{name}, bit {bit}"), &archive))] += 1;
        }
    }
    assert!(believed.iter().all(|&count| count > 100), "{believed:?}");
}

#[test]
fn every_flipped_bit_of_a_piece_gets_the_same_verdict() {
    let archive = good_catalogue::all().swap_remove(1).archive;
    let frames = decode_frames(&archive, Given::default()).unwrap();
    for mut decoders in [Decoders::new(None), Decoders::new(None).checking_parity()] {
        for piece in &frames[0].pieces {
            for bit in 0..8 * (30 + piece.body.len()) {
                let (start, place, mask) = (piece.position as usize, bit / 8, 1 << (bit % 8));
                let name = format!("bit {bit} of the piece at {start}");
                let damaged = flipped(archive.clone(), (start + place) as isize, mask);
                let is_skipped = place >= 30 && !decoders.given().checks_parity;
                assert_eq!(decoders.agreed_verdict(&name, &damaged).is_ok(), is_skipped, "{name}");
                if place < 26 {
                    let mended = relabelled(archive.clone(), start, place, mask);
                    _ = decoders.agreed_verdict(&name, &mended);
                }
            }
        }
    }
}

/// Over 32 MiB, with every kind of member, and with more entries than one piece takes.
fn large_tar(night: usize) -> Vec<u8> {
    let mut tar = crate::tars::valid().into_iter().flat_map(|(_, it)| it).collect::<Vec<u8>>();
    for number in (0..1200).filter(|number| number % 400 != night) {
        let name = format!("srv/{number}/{}file", "deep/".repeat(190));
        let content = vec![number as u8; 27_000 + 512 * usize::from(number == 700 + night)];
        tar.extend([long(b'L', &name), file("short", &content)].concat());
    }
    [&tar[..], &END].concat()
}

#[test]
fn the_encoder_writes_what_a_scan_gives_also_along_a_chain() {
    let (mut lower, mut old) = (Options::new(), None::<Vec<u8>>);
    for (night, (number, percent)) in [(3, 0), (4, 1), (1, 0)].into_iter().enumerate() {
        let tar = large_tar(night);
        let members = scan(&tar).valid;
        assert!(tar.len() > 32 << 20 && members.len() > 1200);
        let options = lower.clone().level(Level::new(number).unwrap()).parity(percent);
        let archive = compress(&tar, &options);

        let given = Given { base: old.as_deref(), checks_parity: true, ..Given::default() };
        let frames = decode_frames(&archive, given).unwrap();
        assert!(frames[0].blocks.iter().flat_map(|block| &block.original).eq(&tar));
        assert_eq!(frames[0].pieces.len(), 3, "night {night}");
        let read = read_catalogue(&frames, given.base);
        assert!(read.verdict.is_ok() && read.valid == members, "night {night}");
        assert_eq!(read_catalogue(&frames, None).verdict.is_ok(), night == 0, "night {night}");
        let listing = huf::list(std::io::Cursor::new(&archive)).unwrap();
        assert_eq!((listing.has_catalogue, listing.identity), (true, reference::identity(&frames)));

        // With its first block destroyed, only the catalogue can answer.
        let hollow = flipped(archive.clone(), 70, 1);
        for options in [lower.clone()].into_iter().chain(old.as_deref().map(with_base)) {
            assert!(members_seeking(&options, &hollow).unwrap() == shown(&members));
        }
        (lower, old) = (Options::new().base(Base::new(archive).unpacked(&lower)), Some(tar));
    }
}
