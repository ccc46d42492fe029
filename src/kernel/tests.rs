//! Every kernel, the portable one too, against the plainest statement of each routine: at every
//! length and alignment, and between guard pages, so that a stray access kills the test.

use super::copies::{Progress, copy_sequences, join_spans, spread_spans};
use super::fenced::{Fenced, Place};
use super::lanes::{chunk_at, chunk_at_mut, equal_bytes, places_of, places_where, portable};
use super::{Kernel, MARGIN, MAX_INDEX_BITS, MAX_LAG, STEP, packed_room};
use crate::error::Error;
use fastrand::Rng;

struct Case {
    kernel: Kernel,
    len: usize,
    place: Place,
    rng: Rng,
}

impl Case {
    fn noise(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.rng.u8(..)).collect()
    }

    /// A bitmap whose share of 1s may be anything, and often is none or all.
    fn choices(&mut self) -> Vec<bool> {
        let share = self.rng.i32(-3..13);
        (0..self.len).map(|_| self.rng.i32(0..10) < share).collect()
    }
}

fn for_each_case(step: usize, steps: usize, mut check: impl FnMut(&mut Case, &mut [Fenced; 4])) {
    let mut buffers = std::array::from_fn(|_| Fenced::new());
    for kernel in Kernel::available() {
        println!("{kernel:?}");
        for len in (0..=steps).map(|steps| steps * step) {
            for (seed, place) in (0..).zip((0..STEP).map(Place::After).chain([Place::AtTheEnd; 8]))
            {
                let rng = Rng::with_seed(seed << 32 | len as u64);
                check(&mut Case { kernel, len, place, rng }, &mut buffers);
            }
        }
    }
}

fn bit_string(bits: impl Iterator<Item = bool>) -> Vec<u8> {
    let byte = |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
    bits.collect::<Vec<_>>().chunks(8).map(byte).collect()
}

#[test]
fn map_looks_up_each_byte() {
    for_each_case(1, 200, |case, [input, out, ..]| {
        let table: [u8; 256] = std::array::from_fn(|_| case.rng.u8(..));
        // Steps of text take a path of their own.
        let mut bytes = case.noise(case.len);
        bytes.iter_mut().take(case.rng.usize(..=2 * case.len)).for_each(|byte| *byte &= 127);
        let out = out.hold(&bytes, case.place);
        case.kernel.map(&table, input.hold(&bytes, case.place), out);
        let expected: Vec<u8> = bytes.iter().map(|&byte| table[usize::from(byte)]).collect();
        assert_eq!(out, expected);
    });
}

#[test]
fn find_outside_gives_the_first_stranger() {
    for_each_case(1, 200, |case, [input, ..]| {
        let mut set: [u8; 32] = std::array::from_fn(|_| case.rng.u8(..));
        set[0] |= 1;
        let is_member = |byte: u8| set[usize::from(byte / 8)] >> (byte % 8) & 1 == 1;
        let mut bytes = case.noise(case.len);
        for byte in bytes.iter_mut().take(case.rng.usize(..=case.len + 20)) {
            *byte *= u8::from(is_member(*byte));
        }
        let found = case.kernel.find_outside(&set, input.hold(&bytes, case.place));
        assert_eq!(found, bytes.iter().position(|&byte| !is_member(byte)));
    });
}

#[test]
fn count_ones_counts() {
    for_each_case(3, 200, |case, [input, ..]| {
        let bytes = case.noise(case.len);
        let expected: u32 = bytes.iter().map(|byte| byte.count_ones()).sum();
        assert_eq!(case.kernel.count_ones(input.hold(&bytes, case.place)), expected as usize);
    });
}

#[test]
fn partition_keeps_the_order_on_both_sides() {
    for_each_case(STEP, 10, |case, [ranks, right, bits, _]| {
        let (threshold, keep_left) = (case.rng.u8(1..), case.rng.bool());
        let choices = case.choices();
        let rank =
            |&is_right| if is_right { case.rng.u8(threshold..) } else { case.rng.u8(..threshold) };
        let bytes: Vec<u8> = choices.iter().map(rank).collect();
        let (ranks, right) = (ranks.hold(&bytes, case.place), right.hold(&bytes, case.place));
        let bits = bits.hold(&bytes[..case.len / 8], case.place);
        let rights = case.kernel.partition(ranks, threshold, keep_left, right, bits);

        let (high, low): (Vec<u8>, Vec<u8>) = bytes.iter().partition(|&&rank| rank >= threshold);
        assert_eq!(bits, bit_string(choices.into_iter()));
        assert_eq!(right[..rights], high);
        assert!(!keep_left || ranks[..low.len()] == low);
    });
}

#[test]
fn merge_follows_the_bitmap() {
    for_each_case(STEP, 10, |case, [bits, left, right, out]| {
        let (choices, lefts, rights) = (case.choices(), case.noise(case.len), case.noise(case.len));
        let bits = bits.hold(&bit_string(choices.iter().copied()), case.place);
        let after_margin = |side: &[u8]| [&[0xa5; MARGIN], side].concat();
        let (right, out) =
            (right.hold(&after_margin(&rights), case.place), out.hold(&lefts, case.place));
        let merged = |lefts: &[u8]| -> Vec<u8> {
            let mut sides = [lefts.iter(), rights.iter()];
            choices.iter().map(|&side| *sides[usize::from(side)].next().unwrap()).collect()
        };
        // The hint may point anywhere, here into the guard page or past the buffer.
        let soon = out.as_ptr_range().end;
        case.kernel.merge(bits, left.hold(&after_margin(&lefts), case.place), right, out, soon);
        assert_eq!(out, merged(&lefts));
        let symbol = case.rng.u8(..);
        case.kernel.merge_symbol(bits, symbol, right, out);
        assert_eq!(out, merged(&vec![symbol; case.len]));
    });
}

#[test]
fn pack_and_unpack_use_the_low_bits_first() {
    for_each_case(STEP, 6, |case, [ranks, packed, out, _]| {
        for width in 1..=MAX_INDEX_BITS {
            let first = case.rng.usize(..=256 - (1 << width)) as u8;
            let indexes: Vec<u8> = (0..case.len).map(|_| case.rng.u8(..1 << width)).collect();
            let bytes: Vec<u8> = indexes.iter().map(|index| first + index).collect();
            let packed = packed.hold(&case.noise(packed_room(case.len, width)), case.place);
            case.kernel.pack(ranks.hold(&bytes, case.place), first, width, packed);
            let bits =
                indexes.iter().flat_map(|index| (0..width).map(move |bit| index >> bit & 1 == 1));
            assert!(packed.starts_with(&bit_string(bits)));

            let symbols: [u8; 128] = std::array::from_fn(|_| case.rng.u8(..));
            let out = out.hold(&bytes, case.place);
            case.kernel.unpack(packed, width, &symbols, out);
            let expected: Vec<u8> =
                indexes.iter().map(|&index| symbols[usize::from(index)]).collect();
            assert_eq!(out, expected);
        }
    });
}

#[test]
fn running_sum_adds_within_each_channel() {
    for_each_case(1, 200, |case, [bytes, ..]| {
        let (lag, mut expected) = (case.rng.usize(1..=MAX_LAG), case.noise(case.len));
        let bytes = bytes.hold(&expected, case.place);
        case.kernel.running_sum(bytes, lag);
        for at in lag..case.len {
            expected[at] = expected[at].wrapping_add(expected[at - lag]);
        }
        assert_eq!(bytes, expected, "lag {lag}");
    });
}

#[test]
fn planes_split_and_join() {
    for_each_case(1, 140, |case, [elements, planes, ..]| {
        let width = case.rng.choice([1, 2, 3, 4, 8]).unwrap();
        let bytes = case.noise(case.len * width);
        let (elements, planes) =
            (elements.hold(&bytes, case.place), planes.hold(&bytes, case.place));
        case.kernel.split_planes(elements, width, planes);
        let plane = |place| bytes.iter().copied().skip(place).step_by(width);
        assert_eq!(planes, (0..width).flat_map(plane).collect::<Vec<u8>>());
        elements.fill(0);
        case.kernel.join_planes(planes, width, elements);
        assert_eq!(elements, bytes);
    });
}

#[test]
#[should_panic(expected = "out of range")]
fn an_entry_refuses_a_short_buffer() {
    let side = [0; MARGIN + STEP];
    Kernel::best().merge(&[0; 8], &side, &side[1..], &mut [0; STEP], std::ptr::null());
}

#[test]
fn kernels_are_found_by_name() {
    for kernel in Kernel::available() {
        assert_eq!(Kernel::named(kernel.name()).unwrap(), kernel);
    }
    assert!(matches!(Kernel::named("mmx"), Err(Error::NoSuchKernel { .. })));
    // Every little-endian 64-bit ARM has NEON, so there the tests above must have covered it.
    let is_arm = cfg!(all(target_arch = "aarch64", target_endian = "little"));
    assert_eq!(Kernel::named("neon").is_ok(), is_arm);
}

#[test]
fn lanes_find_equal_bytes_and_stay_inside_their_slice() {
    for_each_case(1, 70, |case, [input, ..]| {
        let bytes: Vec<u8> = case.noise(case.len).into_iter().map(|byte| byte & 0x81).collect();
        let bytes = input.hold(&bytes, case.place);
        for at in (0..=case.len).chain([usize::MAX]) {
            let expected = bytes.get(at..).and_then(<[u8]>::first_chunk::<64>).copied();
            assert_eq!(chunk_at(bytes, at).copied(), expected);
            assert_eq!(chunk_at_mut(bytes, at).copied(), expected);
            if let Some(chunk) = expected {
                let places = bit_string(chunk.iter().map(|&byte| byte == 0x80));
                assert_eq!(places_of(0x80, &chunk).to_le_bytes()[..], places);
                let (row, other) = (chunk.first_chunk().unwrap(), chunk.last_chunk().unwrap());
                assert_eq!(equal_bytes(row, other), portable::equal(row, other).into());
                assert_eq!(places_where(&chunk, |byte| byte == 0x80).to_le_bytes()[..], places);
                let flags = row.map(|byte| if byte == 0x80 { 0xff } else { 0 });
                assert_eq!(portable::gather(&flags).to_le_bytes(), places[..2]);
            }
        }
    });
}

#[test]
fn sequences_are_copied_until_one_needs_care() {
    sequences_are_copied::<1>();
    sequences_are_copied::<4>();
}

fn sequences_are_copied<const W: usize>() {
    let mut copied = 0;
    for_each_case(37 * W, 30, |case, [literals, out, ..]| {
        let mut scaled = || case.rng.u8(..) >> case.rng.u32(..6);
        let [runs, lengths] = [(); 2].map(|()| [(); 20].map(|()| scaled()));
        let offsets = [(); 20].map(|()| 1 + u32::from(scaled()));
        let (bytes, mut expected) = (case.noise(case.len / 2), case.noise(case.len));
        let (literals, out) = (literals.hold(&bytes, case.place), out.hold(&expected, case.place));
        let mut progress = Progress { sequences: 0, literals: 0, position: case.len / 4 };
        expected.truncate(progress.position);
        copy_sequences::<W>((&runs, &lengths, &offsets), literals, out, &mut progress);
        let mut rest = bytes.iter();
        for next in 0..progress.sequences {
            expected.extend(rest.by_ref().take(W * usize::from(runs[next])));
            (0..W * usize::from(lengths[next]))
                .for_each(|_| expected.push(expected[expected.len() - W * offsets[next] as usize]));
        }
        assert_eq!(out[..progress.position], expected);
        assert_eq!(progress.literals, bytes.len() - rest.len());
        copied += progress.sequences;
    });
    assert!(copied > 1000);
}

#[test]
fn spans_are_joined_if_they_lie_in_the_pool_and_fit() {
    for_each_case(41, 30, |case, [pool, out, ..]| {
        let (bytes, max_length) = (case.noise(case.len), case.rng.u32(1..100));
        let span = |_| {
            let start = case.rng.u32(..=case.len as u32 / 2);
            [start, (start + case.rng.u32(..max_length)).min(case.len as u32)]
        };
        let spans: Vec<_> = (0..20).map(span).collect();
        let joined = spans.iter().flat_map(|&[start, end]| &bytes[start as usize..end as usize]);
        let (joined, pool) = (Vec::from_iter(joined.copied()), pool.hold(&bytes, case.place));
        let room = out.hold(&vec![0; joined.len() + case.rng.usize(..100)], case.place);
        assert_eq!(join_spans(&spans, pool, room), Some(joined.len()));
        assert_eq!(room[..joined.len()], joined);
        for bad in [[1, 0], [case.len as u32, case.len as u32 + 1]] {
            assert_eq!(join_spans(&[bad], pool, room), None);
        }
        if let Some(short) = joined.len().checked_sub(1) {
            assert_eq!(join_spans(&spans, pool, &mut room[..short]), None);
        }
    });
}

#[test]
fn spans_are_spread_and_an_index_without_one_is_refused() {
    let mut spans = [[0; 2]; 3];
    spread_spans(&[1, 4, 9], &[1, 0], &mut spans, 2);
    assert_eq!(spans, [[4, 9], [0, 0], [1, 4]]);
    assert!(std::panic::catch_unwind(|| spread_spans(&[1, 4, 9], &[2], &mut [[0; 2]], 1)).is_err());
}
