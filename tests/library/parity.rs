//! Parity, and repair by it.

use crate::samples::{self, noise};
use crate::{MIB, at_level, compressed};
use fastrand::Rng;
use huf::{Base, Decompressor, Encoder, Error, Options, SeekDecoder};
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

const SECTOR: usize = 4096;

fn options() -> Options {
    at_level(1).parity(3)
}

/// Two full groups, and its original.
static LARGE: LazyLock<(Vec<u8>, Vec<u8>)> = LazyLock::new(|| {
    let input = noise(64 * MIB - 5000);
    (compressed(&options(), &input), input)
});

fn repaired(damaged: &[u8]) -> huf::Result<Vec<u8>> {
    let mut archive = Vec::new();
    huf::repair(damaged, &mut archive).map(|_| archive)
}

fn passes_the_full_check(archive: &[u8]) -> bool {
    Decompressor::new(&Options::new().check_parity(true))
        .decompress_stream(archive, std::io::sink())
        .is_ok()
}

#[test]
fn an_archive_grows_by_no_more_than_is_promised() {
    for size in [0, 1, 100, 3000, 20_000, 65_535, 300_000, 3 * MIB] {
        let input = noise(size);
        let plain = compressed(&at_level(1), &input).len();
        for percent in [1, 3, 10, 100] {
            let archive = compressed(&at_level(1).parity(percent), &input);
            let most = plain + plain * (10 * usize::from(percent) + 3) / 1000 + 1024;
            assert!(archive.len() <= most, "{size} bytes at {percent}%: {}", archive.len());
            assert!(huf::decompress(&archive).unwrap() == input);
            assert_eq!(huf::list(Cursor::new(&archive)).unwrap().parity, Some(percent));
        }
    }
    assert!(LARGE.0.len() <= compressed(&at_level(1), &LARGE.1).len() * 1033 / 1000 + 1024);
}

#[test]
fn every_byte_of_a_small_archive_is_noticed_and_mended() {
    for size in [0, 10, 3000] {
        let archive = compressed(&options().block_size(1000), &samples::text(size));
        assert_eq!(huf::repair(&archive[..], std::io::sink()).unwrap().mended, 0);
        for (place, flip) in (0..archive.len()).zip([1, 0x80, 0xff, 7].into_iter().cycle()) {
            let (mut damaged, mut mended) = (archive.clone(), Vec::new());
            damaged[place] ^= flip;
            assert!(!passes_the_full_check(&damaged), "byte {place} of {size}");
            assert_eq!(huf::repair(&damaged[..], &mut mended).unwrap().mended, 1);
            assert!(mended == archive, "byte {place} of {size}");
        }
    }
}

#[test]
fn a_tail_that_is_cut_off_within_the_parity_comes_back() {
    let archive = compressed(&options(), &samples::text(3000));
    let parity = archive.windows(4).rposition(|marker| marker == b"\x89He\x9c").unwrap() + 44;
    for end in parity..archive.len() {
        assert!(huf::decompress(&archive[..end]).is_err());
        assert!(repaired(&archive[..end]).unwrap() == archive, "cut at {end}");
    }
    assert!(matches!(repaired(&archive[..parity - 1]), Err(Error::BeyondRepair { .. })));
}

#[test]
fn each_32_mib_survives_100_bad_sectors_however_they_are_aligned() {
    let (archive, rng) = (&LARGE.0, &mut Rng::with_seed(1));
    let mut damaged = archive.clone();
    for part in damaged.chunks_exact_mut(32 * MIB) {
        for start in
            [0].into_iter().chain(Vec::from_iter((1..100).map(|_| rng.usize(..32 * MIB - SECTOR))))
        {
            rng.fill(&mut part[start..start + SECTOR]);
        }
    }
    assert!(repaired(&damaged).unwrap() == *archive);
}

#[test]
fn a_burst_of_900_kib_is_mended_wherever_it_lies() {
    let (archive, burst) = (&LARGE.0, 900 << 10);
    let end = archive.len() - burst;
    for start in [0, 32 * MIB - 1000, 32 * MIB - burst / 2, 33 * MIB - 1000, end - MIB / 2, end] {
        let mut damaged = archive.clone();
        damaged[start..start + burst].fill(0);
        assert!(repaired(&damaged).unwrap() == *archive, "from {start}");
    }
}

/// The manual's table, also at the worst alignment.
#[test]
fn a_smaller_archive_survives_the_burst_that_is_promised() {
    let rng = &mut Rng::with_seed(3);
    for (size, per_mille) in [(150_000, 6), (300_000, 11), (1_000_000, 18), (4_000_000, 26)] {
        for size in [size, size * 21 / 20, size * 4 / 3] {
            let archive = compressed(&options(), &noise(size));
            let burst = archive.len() * per_mille / 1000;
            for round in 0..if size < 500_000 { 40 } else { 4 } {
                let start = rng.usize(..archive.len() - burst);
                let start =
                    if round % 2 == 0 { (start / SECTOR * SECTOR).max(1) - 1 } else { start };
                let mut damaged = archive.clone();
                damaged[start..start + burst].iter_mut().for_each(|byte| *byte ^= 0x55);
                assert!(
                    repaired(&damaged).is_ok_and(|it| it == archive),
                    "{size}: {burst} from {start}"
                );
            }
        }
    }
}

#[test]
fn what_is_appended_after_a_cut_is_never_overwritten_or_left_out() {
    let (original, small) = (noise(2 * MIB), huf::compress(b"one more line\n"));
    let archive = compressed(&options(), &original);
    let mut spoilt = huf::compress(&samples::text(3000));
    spoilt[2] ^= 1;
    for cut in [1, 1096, 50_000] {
        let front = &archive[..archive.len() - cut];
        let joined = [front, &small.repeat(100)].concat();
        assert!(huf::decompress(&joined).is_err(), "{cut}");
        assert!(repaired(&joined).unwrap() == [&archive[..], &small.repeat(100)].concat());
        for appended in [&spoilt[..], b"some plain text"] {
            let (joined, mut out) = ([front, appended].concat(), Vec::new());
            let outcome = huf::repair(&joined[..], &mut out);
            assert!(matches!(outcome, Err(Error::TrailingData { .. })), "{cut}: {outcome:?}");
            assert!(out.starts_with(&archive) && out.ends_with(appended));
            let recovery =
                Decompressor::new(&Options::new()).recover(&joined[..], std::io::empty());
            assert_eq!(recovery.unwrap().gaps, [original.len() as u64]);
        }
    }
}

#[test]
fn inserted_bytes_never_give_a_group_twice() {
    let archive = compressed(&options(), b"one short line\n");
    for (place, size) in (0..archive.len()).flat_map(|place| [(place, 512), (place, place + 1)]) {
        let damaged = [&archive[..place], &noise(size), &archive[place..]].concat();
        assert!(repaired(&damaged).map_or(true, |it| it == archive), "{size} at {place}");
    }
}

#[test]
fn a_sector_from_another_archive_is_damage_like_any_other() {
    let archive = compressed(&options(), &noise(MIB));
    let older =
        [noise(MIB + 1), noise(MIB - 3000), b"tiny".to_vec()].map(|it| compressed(&options(), &it));
    let plain = [noise(100), noise(MIB)].map(|it| compressed(&at_level(1), &it));
    for other in older.iter().chain(&plain) {
        let last = archive.len() / SECTOR;
        for (from, to) in
            [(0, 0), (0, 9), (last - 5, last - 5), (last - 7, 3), (last - 2, last - 8)]
        {
            let (mut damaged, sector) =
                (archive.clone(), other.chunks(SECTOR).nth(from).unwrap_or_default());
            damaged[to * SECTOR..][..sector.len()].copy_from_slice(sector);
            assert!(repaired(&damaged).unwrap() == archive, "{from} of {} to {to}", other.len());
        }
    }
}

#[test]
fn the_record_of_an_older_version_does_not_turn_an_intact_archive_back() {
    let [old, new] = [b"balance: 300", b"balance: 400"].map(|it| compressed(&options(), it));
    let record = new.windows(4).position(|marker| marker == b"\x89He\x9c").unwrap() + 44;
    assert!(repaired(&[&new[..record], &old[record..]].concat()).unwrap() == new);
}

#[test]
fn junk_after_an_archive_is_named_and_kept_and_the_archive_is_repaired() {
    let archive = compressed(&options(), &samples::text(50_000));
    let (mut damaged, mut out) = ([&archive[..], b"junk!\n"].concat(), Vec::new());
    damaged[1000] ^= 1;
    let outcome = huf::repair(&damaged[..], &mut out);
    assert!(
        matches!(outcome, Err(Error::TrailingData { offset }) if offset == archive.len() as u64)
    );
    assert!(out == [&archive[..], b"junk!\n"].concat());
}

#[test]
fn a_file_is_repaired_in_memory_by_every_way_to_read_it() {
    let ((archive, input), warnings) = (&*LARGE, Arc::new(AtomicUsize::new(0)));
    let (mut damaged, counter) = (archive.clone(), warnings.clone());
    for start in [0, 20 * MIB, 40 * MIB, archive.len() - 2 * MIB, archive.len() - SECTOR] {
        damaged[start..start + SECTOR].fill(0);
    }
    let options = Options::new().threads(2).on_repair(move |_| _ = counter.fetch_add(1, Relaxed));
    let read_at = |buffer: &mut [u8], offset: u64| {
        damaged.get(offset as usize..).unwrap_or_default().read(buffer)
    };
    let (size, mut out) = (damaged.len() as u64, Vec::new());
    Decompressor::new(&options).decompress_at(read_at, size, &mut out).unwrap();
    assert!(out == *input && warnings.swap(0, Relaxed) == 2);

    let range = 38 * MIB..40 * MIB;
    out.clear();
    Decompressor::new(&options)
        .decompress_range_seeking(
            Cursor::new(&damaged),
            range.start as u64..range.end as u64,
            &mut out,
        )
        .unwrap();
    assert!(out == input[range.clone()]);
    let mut decoder = SeekDecoder::with_options(Cursor::new(&damaged), &options).unwrap();
    decoder
        .seek(SeekFrom::Start(range.start as u64))
        .and_then(|_| decoder.read_exact(&mut out))
        .unwrap();
    assert!(out == input[range.clone()]);

    let strict = Decompressor::new(&options.check_parity(true)).decompress_at(
        read_at,
        size,
        std::io::sink(),
    );
    assert!(strict.is_err());
    let night = compressed(
        &at_level(3).base(Base::new(damaged).unpacked(&Options::new())),
        &input[range.clone()],
    );
    Decompressor::new(&Options::new().base(Base::new(input.clone())))
        .decompress(&night, &mut out)
        .unwrap();
    assert!(out == input[range]);
    assert!(night.len() < 1000, "{}", night.len());
}

#[test]
fn a_short_last_group_survives_five_bad_sectors() {
    let input = noise(32 * MIB + 300_000);
    for rest in [0, 3000, 50_000, 300_000] {
        let archive = compressed(&options(), &input[..32 * MIB + rest]);
        let plain = compressed(&at_level(1), &input[..32 * MIB + rest]).len();
        assert!(archive.len() <= plain * 1033 / 1000 + 1024);
        // The second layout has the end of the last group, and its end record.
        for sectors_back in [[1, 2, 3, 4, 5], [1, 6, 11, 17 + rest / 120_000, 18 + rest / 120_000]]
        {
            let mut damaged = archive.clone();
            for back in sectors_back {
                damaged[(archive.len() / SECTOR - back) * SECTOR..][..SECTOR].fill(0);
            }
            assert!(repaired(&damaged).unwrap() == archive, "{rest}: {sectors_back:?}");
        }
        assert!(repaired(&archive[..archive.len() - 5 * SECTOR]).unwrap() == archive);
    }
}

#[test]
fn random_damage_is_mended_or_refused_and_never_passed_off() {
    let (rng, mut outcomes) = (&mut Rng::with_seed(2), [0, 0]);
    for _ in 0..300 {
        let options = at_level(1).parity(rng.u8(1..30)).block_size(rng.usize(500..50_000));
        let archive = compressed(&options, &samples::text(rng.usize(..100_000)));
        let mut damaged = archive.clone();
        for _ in 0..rng.usize(1..8) {
            let (start, length) = (rng.usize(..archive.len()), 1 << rng.u8(..13));
            rng.fill(&mut damaged[start..archive.len().min(start + length)]);
        }
        match repaired(&damaged) {
            Ok(mended) => assert!(mended == archive),
            Err(error) => assert!(matches!(error, Error::BeyondRepair { .. }), "{error}"),
        }
        outcomes[usize::from(repaired(&damaged).is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

#[test]
fn joined_archives_are_repaired_with_no_base() {
    let text = samples::text(200_000);
    let based = options().long(27).block_size(30_000).base(Base::new(text[..50_000].to_vec()));
    let nested = compressed(&options(), &compressed(&options(), &noise(50_000)));
    let parts =
        [compressed(&based, &text), huf::compress(&text), nested, compressed(&options(), b"")];
    let mut damaged = parts.clone();
    [0, 2, 3].iter().for_each(|&part| damaged[part][2..20].fill(0));
    assert!(repaired(&damaged.concat()).unwrap() == parts.concat());
    damaged[1][1000] ^= 1;
    assert!(matches!(repaired(&damaged.concat()), Err(Error::BeyondRepair { .. })));
    assert!(matches!(repaired(&damaged[1]), Err(Error::NoParity)));
}

#[test]
fn an_archive_joined_after_a_cut_is_never_taken_for_damage() {
    let first = compressed(&options(), &noise(MIB));
    for second in [compressed(&options(), b"second"), compressed(&options(), &noise(20_000))] {
        for (cut, place) in [10, 100, 5000, 25_000]
            .into_iter()
            .flat_map(|cut| [0, 4, 10, 40].map(|place| (cut, place)))
        {
            let mut damaged = [&first[..first.len() - cut], &second].concat();
            damaged[first.len() - cut + place] ^= 0x55;
            assert!(
                repaired(&damaged).unwrap() == [&first[..], &second].concat(),
                "{cut}, {place}"
            );
        }
    }
    let mut plain = compressed(&at_level(1).block_size(100), &noise(300));
    plain[0] ^= 0x55;
    assert!(repaired(&[&first[..first.len() - 5000], &plain].concat()).is_err());

    let mut archives = (0..).map(|number: u32| compressed(&options(), &number.to_le_bytes()));
    let ends_as_magic = archives.find(|archive| archive.ends_with(b"\x89")).unwrap();
    let joined = [&ends_as_magic[..ends_as_magic.len() - 1], &ends_as_magic].concat();
    assert!(repaired(&joined).unwrap() == ends_as_magic.repeat(2));
}

#[test]
fn a_recovery_repairs_what_it_can_and_saves_the_rest() {
    let ((archive, input), mut saved) = (&*LARGE, Cursor::new(Vec::new()));
    let mut damaged = archive.clone();
    damaged[MIB + 1000..3 * MIB].fill(0);
    damaged[40 * MIB] ^= 1;
    let recovery = Decompressor::new(&Options::new()).recover(&damaged[..], &mut saved).unwrap();
    assert_eq!((recovery.mended, &recovery.lost[..]), (1, &[MIB as u64..3 * MIB as u64; 1][..]));
    assert!(saved.get_ref()[3 * MIB..] == input[3 * MIB..]);
}

#[test]
fn writers_agree_and_readers_pass_the_parity() {
    let (archive, input) = &*LARGE;
    assert!(compressed(&options().threads(3), input) == *archive);
    let mut encoder = Encoder::with_options(Vec::new(), &options());
    encoder.write_all(input).unwrap();
    assert!(encoder.finish().unwrap() == *archive && passes_the_full_check(archive));
    let mut decoder = SeekDecoder::new(Cursor::new(archive)).unwrap();
    for start in [63 * MIB, 32 * MIB - 50, 33 * MIB, 0] {
        let mut read = [0; 100];
        decoder
            .seek(SeekFrom::Start(start as u64))
            .and_then(|_| decoder.read_exact(&mut read))
            .unwrap();
        assert_eq!(read, input[start..start + 100]);
    }
}
