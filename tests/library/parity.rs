//! Parity, and repair by it.

use crate::samples::{self, noise};
use crate::{MIB, at_level, compressed};
use fastrand::Rng;
use huf::{Base, Decompressor, Encoder, Error, Options, SeekDecoder};
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::LazyLock;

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
    Decompressor::new(&Options::new().verify(true))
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
fn a_rescue_mends_what_it_can_and_saves_the_rest() {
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
