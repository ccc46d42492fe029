//! What disks and people do to archives. Whatever succeeds must give exactly the original.

use crate::chains::{chain, nights};
use crate::members::{members, tar_of};
use crate::{MIB, at_level, compressed, samples};
use fastrand::Rng;
use huf::{Decompressor, Error, Fault, Options, SeekDecoder};
use std::io::{self, Cursor, Read};
use std::ops::Range;

/// The error number of a sector that cannot be read.
const BAD_SECTOR: i32 = if cfg!(windows) { 23 } else { 5 };

#[derive(Clone)]
pub struct Disk {
    pub bytes: Vec<u8>,
    pub unreadable: Vec<Range<usize>>,
}

impl Disk {
    pub fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let wanted = offset as usize..offset as usize + buffer.len();
        if self.unreadable.iter().any(|bad| bad.start < wanted.end && wanted.start < bad.end) {
            return Err(io::Error::from_raw_os_error(BAD_SECTOR));
        }
        self.bytes.get(wanted.start..).unwrap_or_default().read(buffer)
    }

    /// The original by each way to read a file, where that way reports success.
    fn originals(&self) -> Vec<(&'static str, Option<Vec<u8>>)> {
        let (read_at, size) =
            (|buffer: &mut [u8], at| self.read_at(buffer, at), self.bytes.len() as u64);
        let decode = |options: Options| {
            let mut out = Vec::new();
            Decompressor::new(&options).decompress_at(read_at, size, &mut out).ok().map(|_| out)
        };
        let (mut repaired, mut saved) = (Vec::new(), Cursor::new(Vec::new()));
        let repair = huf::repair_at(read_at, size, &mut repaired).ok().map(|_| {
            let mut out = Vec::new();
            let mut strict = Decompressor::new(&Options::new().check_parity(true));
            strict
                .decompress(&repaired, &mut out)
                .map(|()| out)
                .expect("a repaired archive is intact")
        });
        let recovery = Decompressor::new(&Options::new()).recover_at(read_at, size, &mut saved);
        let mut originals = vec![
            ("decompress", decode(Options::new())),
            ("test", decode(Options::new().check_parity(true))),
            ("repair", repair),
            ("recover", recovery.is_ok_and(|it| it.is_complete()).then(|| saved.into_inner())),
        ];
        if self.unreadable.is_empty() {
            let mut read = Vec::new();
            let mut decoder = SeekDecoder::lazy(Cursor::new(&self.bytes), &Options::new()).unwrap();
            originals.push(("reader", decoder.read_to_end(&mut read).ok().map(|_| read)));
            originals.push(("pipe", huf::decompress(&self.bytes).ok()));
        }
        originals
    }
}

/// An archive, and a later version of it that begins alike.
fn any_frames(rng: &mut Rng) -> [Vec<u8>; 2] {
    let size = rng.usize(1..60_000) >> rng.u32(..10);
    let mut original = if rng.bool() { samples::text(size + 1) } else { samples::noise(size + 1) };
    let mut options = at_level(1).block_size(rng.usize(200..20_000));
    options = options.parity([0, 3, 3, 30][rng.usize(..4)]);
    if rng.u8(..5) == 0 {
        (options, original) = (options.long(20), original.repeat(2));
    }
    let first = compressed(&options, &original);
    *rng.choice(&mut original).unwrap() ^= 1;
    [first, compressed(&options, &original)]
}

/// Damages `disk`, which has joined archives that end at `ends`. Gives false for the damage that no
/// reader can see: whole archives that are gone without a trace, or have been swapped for others.
fn damage(disk: &mut Disk, ends: &[usize], other: &[u8], rng: &mut Rng) -> bool {
    let (size, sector) = (disk.bytes.len(), [512, 4096][rng.usize(..2)]);
    let place = match rng.u8(..3) {
        0 => rng.usize(..size),
        1 => rng.usize(..size) / sector * sector,
        _ => (rng.choice(ends).unwrap() + rng.usize(..80))
            .saturating_sub(rng.usize(..1500) >> rng.u32(..8))
            .min(size - 1),
    };
    let span = place..size.min(place + 1 + (rng.usize(..6000) >> rng.u32(..12)));
    let in_sector = place / sector * sector..size.min(place / sector * sector + sector);
    let starts = || [0].iter().chain(ends);
    let covers_frame = |range: &Range<usize>| {
        starts().zip(ends).any(|(&start, &end)| range.start <= start + 4 && end <= range.end + 4)
    };
    match rng.u8(..8) {
        0 => disk.unreadable.push(in_sector),
        1 => rng.fill(&mut disk.bytes[span]),
        2 => disk.bytes[in_sector].fill(0),
        kind @ (3 | 4) => {
            let from = if kind == 3 {
                in_sector.start
            } else {
                rng.usize(..other.len()) / sector * sector
            };
            let foreign = other.get(from..).unwrap_or_default();
            disk.bytes[in_sector.clone()]
                .iter_mut()
                .zip(foreign)
                .for_each(|(byte, new)| *byte = *new);
            // A whole archive inside the sector looks as if it had been appended after a cut.
            let covers_end =
                ends.iter().any(|end| (in_sector.start + 1..=in_sector.end).contains(end));
            let bytes = &disk.bytes[in_sector];
            let has = |marker: &[u8]| bytes.windows(4).any(|it| it == marker);
            let is_appended = kind == 4 && has(b"\x89H\r\n") && covers_end;
            // The later version of an archive is whole if the sector has all that it changed.
            let is_later_version = starts().zip(ends).any(|(&start, &end)| {
                let record = disk.bytes[start..end].windows(4).position(|it| it == b"\x89He\x9c");
                let group = start..record.map_or(end, |at| end.min(start + at + 30));
                other.get(group.clone()) == Some(&disk.bytes[group])
            });
            return !is_appended && !is_later_version;
        }
        5 => _ = disk.bytes.splice(place..place, samples::noise(span.len())),
        6 => {
            disk.bytes.drain(span.clone());
            return !covers_frame(&span);
        }
        _ => {
            disk.bytes.truncate(place);
            return !covers_frame(&(place..size));
        }
    }
    true
}

fn describe(intact: &[u8], disk: &Disk, ends: &[usize]) -> String {
    let front = intact.iter().zip(&disk.bytes).take_while(|(a, b)| a == b).count();
    let back = intact.iter().rev().zip(disk.bytes.iter().rev()).take_while(|(a, b)| a == b).count();
    let (size, unreadable) = (disk.bytes.len(), &disk.unreadable);
    format!("ends {ends:?}, now {size} bytes, alike {front} and {back}, unreadable {unreadable:?}")
}

fn rounds() -> u64 {
    std::env::var("HUF_DAMAGE_ROUNDS").map_or(1500, |it| it.parse().unwrap())
}

#[test]
fn success_means_exactly_the_original() {
    let rounds = rounds();
    let (mut successes, mut wrong) = (std::collections::BTreeMap::new(), Vec::new());
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let mut frames = Vec::from_iter((0..rng.usize(1..5)).map(|_| any_frames(rng)));
        if rng.u8(..6) == 0 {
            frames.push(frames[0].clone());
        }
        let joined =
            |version: usize| frames.iter().flat_map(|it| it[version].clone()).collect::<Vec<_>>();
        let ends = frames.iter().scan(0, |end, [frame, _]| {
            *end += frame.len();
            Some(*end)
        });
        let (ends, original) = (Vec::from_iter(ends), huf::decompress(&joined(0)).unwrap());
        let mut disk = Disk { bytes: joined(0), unreadable: Vec::new() };
        if damage(&mut disk, &ends, &joined(1), rng) {
            for (way, outcome) in disk.originals() {
                *successes.entry(way).or_insert(0) += u64::from(outcome.is_some());
                if outcome.is_some_and(|it| it != original) {
                    wrong.push(format!(
                        "seed {seed}, by {way}: {}",
                        describe(&joined(0), &disk, &ends)
                    ));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert!(
        successes["decompress"] > rounds / 10 && successes["repair"] > rounds / 10,
        "{successes:?}"
    );
}

#[test]
fn a_damaged_archive_with_a_catalogue_gives_the_right_tar_and_members_or_none() {
    let file = |number| (format!("{number}"), [samples::text(number), vec![0; MIB / 8]].concat());
    let [tar, other] = [1, 2].map(|first| tar_of((first..270).map(file)));
    let archives = [0, 10].map(|parity| compressed(&at_level(3).parity(parity), &tar));
    let (other, listed) =
        (compressed(&at_level(3), &other), members(&Options::new(), &archives[0]).unwrap());
    assert!(huf::list(Cursor::new(&archives[0])).unwrap().has_catalogue);
    for seed in 0..rounds() / 75 {
        let mut disk = Disk { bytes: archives[seed as usize % 2].clone(), unreadable: Vec::new() };
        let ends = [disk.bytes.len()];
        if damage(&mut disk, &ends, &other, &mut Rng::with_seed(seed)) {
            for (way, outcome) in disk.originals() {
                assert!(outcome.is_none_or(|it| it == tar), "seed {seed}, by {way}");
            }
            let found = members(&Options::new(), &disk.bytes).ok();
            assert!(found.is_none_or(|it| it == listed), "seed {seed}");
        }
    }
}

#[test]
fn a_damaged_link_gives_no_wrong_byte_as_intact() {
    let (originals, intact) = nights(3, 600_000, 20);
    for seed in 0..rounds() / 10 {
        let (rng, mut archives) = (&mut Rng::with_seed(seed), intact.clone());
        let link = rng.usize(..2);
        let mut disk = Disk { bytes: intact[link].clone(), unreadable: Vec::new() };
        damage(&mut disk, &[intact[link].len()], &intact[1 - link], rng);
        archives[link] = disk.bytes;
        let (mut decompressor, mut out) = (Decompressor::new(&chain(&archives[..2])), Vec::new());
        let is_decoded = decompressor.decompress(&archives[2], &mut out).is_ok();
        assert!(!is_decoded || out == originals[2], "seed {seed}");
        let (mut saved, mut expected) = (Cursor::new(Vec::new()), originals[2].clone());
        if let Ok(recovery) = decompressor.recover(&archives[2][..], &mut saved) {
            recovery
                .lost
                .iter()
                .for_each(|it| expected[it.start as usize..it.end as usize].fill(0));
            assert!(saved.into_inner() == expected, "seed {seed}");
        }
    }
}

#[test]
fn an_unreadable_sector_is_damage_like_any_other() {
    let original = samples::noise(400_000);
    for parity in [0, 10] {
        let bytes = compressed(&at_level(1).block_size(100_000).parity(parity), &original);
        let disk = Disk { bytes, unreadable: Vec::from_iter(Some(151_552..155_648)) };
        for (way, outcome) in disk.originals() {
            assert_eq!(
                outcome.is_some_and(|it| it == original),
                parity > 0 && way != "test",
                "{way}"
            );
        }
        let (read_at, size) =
            (|buffer: &mut [u8], at| disk.read_at(buffer, at), disk.bytes.len() as u64);
        let mut decompressor = Decompressor::new(&Options::new().check_parity(true));
        let error = decompressor.decompress_at(read_at, size, io::sink()).unwrap_err();
        assert!(matches!(
            error,
            Error::Corrupt { offset: 151_552..155_648, fault: Fault::Unreadable }
        ));
        let recovery = decompressor.recover_at(read_at, size, io::empty()).unwrap();
        assert_eq!(recovery.lost.first(), (parity == 0).then_some(&(100_000..200_000)));
        assert!(recovery.unreadable_at.is_some());
    }
}
