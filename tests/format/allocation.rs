//! A number that is past its limit is refused before any memory is set aside for it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use huf::Fault::{self, BaseRange, Size};

use crate::builder::base::with_notice;
use crate::builder::fields::varint;
use crate::builder::frame::full_in;
use crate::builder::part::{Part, UNKNOWN_MODEL, nested};
use crate::library::Decoders;
use crate::limits::{
    LARGEST_BLOCK, LARGEST_DELTAS, LARGEST_DICTIONARY, LARGEST_SKELETON, MOST_TOKENS, MOST_VALUES,
    MOST_WORDS, assert_fault, run,
};

const LARGEST_COUNT: usize = (1 << 28) - 1;
const BASE_SIZE: usize = LARGEST_DICTIONARY + 1;

thread_local! {
    // The other tests run at the same time, on their own threads.
    static REQUESTED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(size: usize) {
    REQUESTED.set(REQUESTED.get().wrapping_add(size));
}

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size());
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size);
        // SAFETY: the caller keeps the same contract.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn archive(model: u8, size: usize, content: &[u8]) -> Vec<u8> {
    let part = Part { model, original: vec![0; size], content: content.to_vec() };
    full_in(3, &[with_notice(BASE_SIZE, &[part])])
}

/// The bytes that new decoders ask for while they read `archive`, and those decoders.
fn requested(archive: &[u8]) -> (usize, Decoders) {
    let mut decoders = Decoders::with_base(None, &vec![0; BASE_SIZE]);
    let before = REQUESTED.get();
    decoders.on_every_kernel(archive);
    (REQUESTED.get().wrapping_sub(before), decoders)
}

fn counts(counts: &[usize]) -> Vec<u8> {
    counts.iter().copied().flat_map(varint).collect()
}

fn slots(k: usize, rows: usize) -> Vec<u8> {
    [b"$\x01".to_vec(), counts(&[k, rows]), run(0, k)].concat()
}

/// Runs follow the numbers, so a decoder that checked too late would have bytes to expand.
fn claims() -> Vec<(&'static str, u8, usize, Vec<u8>, Fault)> {
    let words = |n: usize, v: usize| [counts(&[n, v]), run(1, v), run(b'a', v)].concat();
    let vocabulary = || [vec![4, 1], nested(&[1]), nested(b"a"), vec![0x81, 0]].concat();
    let streams =
        |five: [usize; 5]| [vocabulary(), counts(&five), vec![0], [0x81, 0].repeat(6)].concat();
    // Predictor 1, and the same `length` for each of the streams by context.
    let by_context = |five: [usize; 5], contexts: usize, length: usize| {
        let lengths = counts(&vec![length; contexts]);
        [counts(&five), vec![1], lengths, [0x81, 0].repeat(contexts + 5)].concat()
    };
    let word_contexts = [vocabulary(), by_context([1, 0, 0, 0, 0], 8, LARGEST_COUNT)].concat();
    let (block, most) = (LARGEST_BLOCK, LARGEST_COUNT);
    vec![
        ("tokens", 6, block, words(MOST_TOKENS + 1, MOST_WORDS), Size),
        ("words", 6, block, words(MOST_TOKENS, MOST_WORDS + 1), Size),
        ("literals", 6, 4, streams([most, 0, 0, 0, 0]), Size),
        ("sequences", 6, 4, streams([1, most, 0, 0, 0]), Size),
        ("runs", 6, 4, streams([1, 1, most, 0, 0]), Size),
        ("lengths", 6, 4, streams([1, 1, 0, most, 0]), Size),
        ("long numbers", 6, 4, streams([1, 1, 1, 1, most]), Size),
        ("contexts of words", 6, 4, word_contexts, Size),
        ("skeleton", 7, block, slots(LARGEST_SKELETON + 1, 1), Size),
        ("skeleton of a small part", 7, 4, slots(LARGEST_SKELETON, 1), Size),
        ("values", 7, block, slots(LARGEST_SKELETON, MOST_VALUES + 1), Size),
        ("ranges", 9, 4, counts(&[most, 0, 1]), Size),
        ("dictionary", 9, 4, counts(&[1, 0, LARGEST_DICTIONARY + 1]), Size),
        ("range outside the base", 9, 4, counts(&[1, 2, LARGEST_DICTIONARY]), BaseRange),
        ("deltas", 10, block, vec![2, 0], Size),
        (
            "deltas outside the base",
            10,
            LARGEST_DELTAS,
            counts(&[2, BASE_SIZE - 1, 0, 0, 0, 0]),
            BaseRange,
        ),
        ("predicted literals", 11, 4, by_context([1 << 20, 0, 0, 0, 0], 64, 1 << 14), Size),
        ("predicted sequences", 11, 4, by_context([0, 1 << 20, 0, 0, 0], 64, 0), Size),
        ("contexts", 11, 4, by_context([4, 0, 0, 0, 0], 64, most), Size),
        ("contexts that each fit", 11, block, by_context([1 << 14, 0, 0, 0, 0], 64, 1 << 14), Size),
    ]
}

#[test]
fn a_claim_past_a_limit_of_version_3_costs_no_more_than_an_unknown_model() {
    for (name, model, size, content, fault) in claims() {
        let (for_the_block, _) = requested(&archive(UNKNOWN_MODEL, size, &content));
        let claim = archive(model, size, &content);
        let (bytes, mut decoders) = requested(&claim);
        assert!(bytes <= for_the_block + 200_000, "{name}: {bytes} against {for_the_block}");
        assert_fault(&mut decoders, name, &claim, fault);
    }
}

#[test]
fn the_count_sees_what_a_decoder_sets_aside_within_the_limits() {
    let content = slots(LARGEST_SKELETON, 1);
    let [unknown, known] =
        [UNKNOWN_MODEL, 7].map(|model| requested(&archive(model, LARGEST_BLOCK, &content)).0);
    assert!(known >= unknown + LARGEST_SKELETON, "{known} against {unknown}");
}
