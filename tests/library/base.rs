//! Coding against a base.

use crate::{MIB, at_level, compressed, models_of, samples};
use huf::{Base, Compressor, Decompressor, Error, Level, Model, Options, SeekDecoder};
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

fn against(base: &[u8]) -> Options {
    Options::new().base(Base::new(base.to_vec()))
}

fn decompressed(options: &Options, archive: &[u8]) -> Result<Vec<u8>, Error> {
    let mut restored = Vec::new();
    Decompressor::new(options).decompress(archive, &mut restored).map(|()| restored)
}

/// `old` with its pieces shuffled, and a few new bytes between them.
fn rearranged(old: &[u8]) -> Vec<u8> {
    let mut pieces: Vec<&[u8]> = old.chunks(100_003).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut pieces);
    pieces.join(&b"an edit"[..])
}

/// `old` with each number moved by a few steps.
fn tuned(old: &[u8], width: usize) -> Vec<u8> {
    let (mut rng, mut new) = (fastrand::Rng::with_seed(2), old.to_vec());
    for number in new.chunks_exact_mut(width) {
        let low = u16::from_le_bytes([number[0], number[1]]).wrapping_add_signed(rng.i16(-4..4));
        number[..2].copy_from_slice(&low.to_le_bytes());
    }
    new
}

#[test]
fn copies_come_from_anywhere_in_the_base_at_every_level() {
    let old = [samples::noise(9 * MIB), samples::weights(MIB, 4)].concat();
    let new = rearranged(&old);
    for level in [1, 3, 4, 6, 7] {
        let options = at_level(level).base(Base::new(old.clone()));
        let archive = compressed(&options, &new);
        assert!(archive.len() < new.len() / 500, "{} at {level}", archive.len());
        assert!(decompressed(&options, &archive).unwrap() == new);
    }
}

#[test]
fn changed_numbers_become_deltas_behind_a_header_of_another_length() {
    for (width, header) in [(2, 0), (2, 133), (4, 7), (4, 100_001), (8, 5003)] {
        let weights = samples::weights(3 * MIB, width);
        let old = [&samples::text(130)[..], &weights].concat();
        let new = [samples::text(header), tuned(&weights, width)].concat();
        let archive = compressed(&against(&old), &new);
        assert!(models_of(&archive).contains(&Model::Deltas), "{width}, {header}");
        // Each number has three bits of news.
        let bits = (archive.len() - header) as f64 * 8.0 / (weights.len() / width) as f64;
        assert!(bits < 3.3, "{width}, {header}: {bits}");
    }
}

#[test]
fn deltas_survive_a_neighbour_that_starts_or_ends_inside_a_number() {
    let weights = samples::weights(200_000, 4);
    for size in (0..8).map(|step| 300_000 + 37 * step) {
        let table = samples::table(size);
        let [old, new] =
            [weights.clone(), tuned(&weights, 4)].map(|it| [&table[..], &it, &table[9..]].concat());
        let archive = compressed(&against(&old), &new);
        assert!(models_of(&archive).contains(&Model::Deltas), "{size}");
        assert!(archive.len() < weights.len() / 4, "{size}: {}", archive.len());
    }
}

#[test]
fn an_input_that_repeats_itself_is_no_larger_for_a_base_that_has_a_part_of_it() {
    let noise = samples::noise(2 * MIB);
    let (old, new) = (&noise[MIB * 7 / 10..], noise[..MIB].chunks(MIB / 10).collect::<Vec<_>>());
    let new = [0, 7, 1, 2, 8, 3, 4, 9, 5, 6].map(|number| new[number]).concat().repeat(3);
    let size = compressed(&against(old), &new).len();
    assert!(size < MIB + 1000, "{size}");
}

#[test]
fn a_small_base_is_a_dictionary_for_small_inputs() {
    let log = samples::log(103_000);
    let (old, new) = log.split_at(100_000);
    assert!(compressed(&against(old), new).len() < huf::compress(new).len() * 9 / 10);
}

#[test]
fn a_message_leaves_nothing_in_the_tables_of_a_small_base() {
    let log = samples::log(80_000);
    let (old, new) = log.split_at(32_000);
    for level in [3, 5, 6, 7] {
        let options = against(old).level(Level::new(level).unwrap());
        let (mut reused, mut archive) = (Compressor::new(&options), Vec::new());
        for size in [1000, 48_000, 600, 4000, 0, 9000, 1000] {
            reused.compress(&new[..size], &mut archive);
            assert!(archive == compressed(&options, &new[..size]), "{size} at level {level}");
        }
    }
}

#[test]
fn a_base_with_nothing_in_common_costs_at_most_one_percent() {
    let unrelated = [Vec::new(), samples::noise(70_001), samples::weights(2 * MIB + 8, 4)];
    for (name, input) in [samples::all(10_000), samples::all(MIB)].concat() {
        let alone = huf::compress(&input).len();
        for base in &unrelated {
            let size = compressed(&against(base), &input).len();
            assert!(size * 100 <= alone * 101, "{name}: {size} against {alone}");
        }
    }
}

#[test]
fn a_base_that_only_shares_phrases_does_not_displace_a_better_model() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut record = |time: usize| {
        let [temperature, humidity, pressure] =
            [0..40, 0..100, 980..1030].map(|range| rng.u32(range));
        format!(
            "{{\"measured_temperature\":{temperature},\"relative_humidity\":{humidity},\
             \"pressure_in_hectopascals\":{pressure},\"time\":{time}}}\n"
        )
    };
    let [old, new] =
        [0..30_000, 30_000..60_000].map(|times| String::from_iter(times.map(&mut record)));
    let alone = huf::compress(new.as_bytes()).len();
    let size = compressed(&against(old.as_bytes()), new.as_bytes()).len();
    assert!(size * 100 <= alone * 101, "{size} against {alone}");
}

#[test]
fn a_missing_wrong_or_changed_base_is_named_as_the_cause() {
    let weights = samples::weights(MIB, 4);
    for (old, new) in [(&weights, rearranged(&weights)), (&weights, tuned(&weights, 4))] {
        let archive = compressed(&against(old), &new);
        let size = old.len() as u64;
        assert_eq!(huf::list(Cursor::new(&archive)).unwrap().base_size, Some(size));
        assert!(
            matches!(huf::decompress(&archive), Err(Error::MissingBase { size: it }) if it == size)
        );
        let mut changed = old.clone();
        changed[MIB / 2] ^= 1;
        for wrong in [&changed[..], &old[1..], &[&old[..], b"!"].concat()] {
            let outcome = decompressed(&against(wrong), &archive);
            assert!(matches!(outcome, Err(Error::WrongBase { .. })), "{:?}", outcome.err());
        }
    }
}

#[test]
fn a_base_that_cannot_be_read_is_an_error_both_ways() {
    let old = samples::noise(MIB);
    let failing = |_: &mut [u8], _| Err(io::ErrorKind::PermissionDenied.into());
    let broken = Options::new().base(Base::stored(failing, MIB as u64));
    let outcome = Compressor::new(&broken).compress_stream(&old[..], io::sink());
    assert!(matches!(outcome, Err(Error::ReadBase(_))), "{outcome:?}");
    let outcome = decompressed(&broken, &compressed(&against(&old), &old));
    assert!(matches!(outcome, Err(Error::ReadBase(_))), "{:?}", outcome.err());
}

#[test]
fn blocks_stay_independent_for_threads_ranges_and_rescue() {
    let (text, weights) = (samples::text(2 * MIB), samples::weights(2 * MIB, 2));
    let options = against(&[&weights[..], &text].concat()).block_size(MIB);
    let new = [tuned(&weights, 2), rearranged(&text)].concat();
    let mut archive = compressed(&options, &new);
    assert!(compressed(&options.clone().threads(3), &new) == archive);

    let (mut decoder, mut bytes) =
        (SeekDecoder::with_options(Cursor::new(&archive), &options).unwrap(), [0; 100]);
    decoder.seek(SeekFrom::Start(2 * MIB as u64 - 50)).unwrap();
    decoder.read_exact(&mut bytes).unwrap();
    assert_eq!(bytes, new[2 * MIB - 50..][..100]);

    archive[500] ^= 1;
    let mut saved = Cursor::new(Vec::new());
    let recovery = Decompressor::new(&options).recover(&archive[..], &mut saved).unwrap();
    assert_eq!((recovery.lost.len(), &recovery.lost[0]), (1, &(0..MIB as u64)));
    assert!(saved.get_ref()[MIB..] == new[MIB..]);
}

#[test]
fn one_failed_read_of_the_base_is_not_remembered() {
    let (old, has_failed) = (samples::noise(MIB), AtomicBool::new(false));
    let new = rearranged(&old);
    let flaky = move |buffer: &mut [u8], offset: u64| match has_failed.swap(true, Relaxed) {
        true => (&old[offset as usize..]).read(buffer),
        false => Err(io::ErrorKind::TimedOut.into()),
    };
    let mut compressor = Compressor::new(&Options::new().base(Base::stored(flaky, MIB as u64)));
    assert!(compressor.compress_stream(&new[..], io::sink()).is_err());
    assert!(compressor.compress_stream(&new[..], io::sink()).unwrap().compressed_size < 1000);
}

#[test]
fn threads_that_index_a_base_give_the_same_bytes_and_report_a_failed_read() {
    let (noise, has_failed) = (samples::noise(5 * MIB), AtomicBool::new(false));
    let old =
        [&noise[..], &rearranged(&noise), &samples::weights(15 * MIB, 4), &noise[MIB..]].concat();
    let (new, size) = (rearranged(&old[9 * MIB..27 * MIB]), old.len() as u64);
    let expected = compressed(&against(&old), &new);
    assert!(expected.len() < new.len() / 500, "{}", expected.len());

    let flaky = move |buffer: &mut [u8], offset: u64| {
        if offset == 12 * MIB as u64 && !has_failed.swap(true, Relaxed) {
            return Err(io::ErrorKind::TimedOut.into());
        }
        (&old[offset as usize..]).read(buffer)
    };
    let options = Options::new().threads(3).base(Base::stored(flaky, size));
    let outcome = Compressor::new(&options).compress_stream(&new[..MIB], io::sink());
    assert!(matches!(outcome, Err(Error::ReadBase(_))), "{outcome:?}");
    assert!(compressed(&options, &new) == expected);
}

#[test]
fn what_was_coded_against_the_bytes_of_an_archive_opens_with_it_unpacked() {
    let intact = huf::compress(&samples::text(MIB));
    for base in [&intact[..], &intact[..intact.len() - 9]] {
        let new = [b"no archive", base].concat();
        let archive = compressed(&against(base), &new);
        let unpacked = Base::new(base.to_vec()).unpacked(&Options::new());
        assert!(decompressed(&Options::new().base(unpacked), &archive).unwrap() == new);
    }
}

#[test]
fn an_archive_as_input_is_coded_against_the_original_of_the_base() {
    let (old, input) = (samples::text(MIB), huf::compress(&samples::text(MIB)));
    let unpacked = Base::new(input.clone()).unpacked(&Options::new());
    let archive = compressed(&Options::new().base(unpacked), &input);
    assert!(decompressed(&against(&old), &archive).unwrap() == input);
}

#[test]
fn a_base_that_no_block_used_is_not_needed() {
    let new = samples::text(100_000);
    let archive = compressed(&against(&samples::noise(5000)), &new);
    assert!(huf::decompress(&archive).unwrap() == new);
    assert!(decompressed(&against(b"another"), &archive).unwrap() == new);
}

#[test]
fn each_block_of_an_archive_is_read_once_however_its_content_has_moved() {
    let old = samples::noise(9 * MIB);
    let (packed, read) = (huf::compress(&old), Arc::new(AtomicUsize::new(0)));
    let (size, counter) = (packed.len(), Arc::clone(&read));
    let counting = move |buffer: &mut [u8], offset: u64| {
        counter.fetch_add(buffer.len(), Relaxed);
        (&packed[offset as usize..]).read(buffer)
    };
    let options =
        Options::new().base(Base::stored(counting, size as u64).unpacked(&Options::new()));
    let archive = compressed(&options.threads(2), &rearranged(&old));
    assert!(archive.len() < old.len() / 500);
    assert!(decompressed(&against(&old), &archive).unwrap() == rearranged(&old));
    assert!(read.load(Relaxed) < size + size / 100);
}

#[test]
fn threads_share_an_archive_as_the_base_and_pass_by_its_damaged_end() {
    let old = samples::text(6 * MIB);
    let (small_blocks, new) = (Options::new().block_size(128 << 10), &old[..5 * MIB]);
    let archive = compressed(&against(&old).block_size(256 << 10), new);
    let mut packed = compressed(&small_blocks, &old);
    let first_spare = compressed(&small_blocks, &old[..5 * MIB + (128 << 10)]).len();
    packed[first_spare + 1000] ^= 1;
    for _ in 0..10 {
        let base = Base::new(packed.clone()).unpacked(&Options::new());
        assert!(decompressed(&Options::new().threads(4).base(base), &archive).unwrap() == new);
    }
}

#[test]
fn a_joined_base_is_read_past_a_damaged_magic_number_in_any_order() {
    let old = samples::text(6 * MIB);
    let [first, mut second] = [&old[..2 * MIB], &old[2 * MIB..]]
        .map(|half| compressed(&Options::new().block_size(128 << 10), half));
    second[1] ^= 1;
    let base = Base::new([first, second].concat()).unpacked(&Options::new());
    let archive = compressed(&against(&old), &old);
    assert!(decompressed(&Options::new().threads(1).base(base), &archive).unwrap() == old);
}

#[test]
fn an_edit_costs_little_in_content_that_the_base_has_twice() {
    let (text, mut rng) = (samples::text(2 * MIB), fastrand::Rng::with_seed(3));
    let mut edited = |bytes: &[u8], edits: usize| {
        let mut bytes = bytes.to_vec();
        (0..edits).for_each(|_| *rng.choice(&mut bytes).unwrap() = b'#');
        bytes
    };
    let old = [edited(&text, 200), edited(&text, 200)].concat();
    let size = compressed(&against(&old), &edited(&old, 1000)).len();
    assert!(size < 5000, "{size}");
}

#[test]
fn common_content_is_copied_from_its_own_place_though_its_neighbours_have_grown() {
    let noise = samples::noise(2 * MIB);
    let (common, unique) = noise.split_at(32 << 10);
    let files: Vec<&[u8]> = unique.chunks(32 << 10).collect();
    let (old, new) = (files.join(common), files[40..].join(&[common, &[b'+'; 600]].concat()[..]));
    let (archive, size) = (compressed(&against(&old), &new), old.len() as u64);
    assert!(archive.len() < 2000, "{}", archive.len());
    let later_part = move |buffer: &mut [u8], offset: u64| {
        assert!(offset as usize >= 2 * MIB, "read at {offset}");
        (&old[offset as usize..]).read(buffer)
    };
    let options = Options::new().base(Base::stored(later_part, size));
    assert!(decompressed(&options, &archive).unwrap() == new);
}

#[test]
fn content_that_the_base_has_many_times_is_copied_from_its_own_place() {
    let noise = samples::noise(2 * MIB);
    let (common, unique) = noise.split_at(32 << 10);
    let old = unique.chunks(32 << 10).collect::<Vec<_>>().join(common);
    let (start, size) = (old.len() / 2 - (16 << 10), old.len() as u64);
    let new = old[start..][..MIB + (32 << 10)].to_vec();
    let archive = compressed(&against(&old), &new);
    let later_half = move |buffer: &mut [u8], offset: u64| {
        assert!(offset as usize >= start - (1 << 10), "read at {offset}");
        (&old[offset as usize..]).read(buffer)
    };
    let options = Options::new().base(Base::stored(later_half, size));
    assert!(decompressed(&options, &archive).unwrap() == new);
}
