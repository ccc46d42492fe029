//! The contest among made-up models, each of which writes a fixed share of its input.

use super::Contest;
use crate::model::id::{Id, Models};
use crate::model::interface::testing::encoding;
use crate::model::interface::{
    Bid, Confidence, Content, Encoding, Estimate, Input, Job, Kind, Plan, Scratch, Survey, part,
};
use crate::model::probe::copies::CopyProbe;
use crate::model::registry::{BYTES, Row, known_to};
use crate::version::Version;
use crate::wire::{Sink, Source};
use Confidence::{Certain, Doubtful, Likely, Unknown};
use std::cell::{Cell, RefCell};
use std::ops::Range;

const SIZE: usize = 1 << 20;
const ALL: Range<usize> = 0..SIZE;

/// The made-up models borrow these numbers, in the order of bidding.
const PLAIN: Id = Id::Bytes;
const FIRST: Id = Id::Fields;
const SECOND: Id = Id::Words;

#[derive(Clone, Copy)]
struct MadeUp {
    percent: usize,
    stops_at: usize,
}

thread_local! {
    static BIDS: RefCell<Vec<(Id, Bid)>> = const { RefCell::new(Vec::new()) };
    /// The bytes that all the models have been given to write, samples included.
    static WORK: Cell<usize> = const { Cell::new(0) };
}

impl Plan for MadeUp {
    fn write(&self, job: &Job, _: &mut Scratch, _: &mut Encoding, out: &mut Sink) -> usize {
        let range = job.range.start..job.range.end.min(self.stops_at);
        WORK.set(WORK.get() + range.len());
        job.part(range.clone(), out, |out| out.append(range.len() * self.percent / 100).fill(0));
        range.end
    }
}

fn detect<const ID: u8>(_: &Survey, _: &mut Scratch) -> Vec<Bid> {
    BIDS.with_borrow(|bids| {
        bids.iter().filter(|(id, _)| *id as u8 == ID).map(|(_, bid)| bid.clone()).collect()
    })
}

const ROWS: &[Row] = &[
    Row { detect: detect::<{ PLAIN as u8 }>, ..BYTES },
    Row { id: FIRST, is_general: false, detect: detect::<{ FIRST as u8 }>, ..BYTES },
    Row { id: SECOND, is_general: false, detect: detect::<{ SECOND as u8 }>, ..BYTES },
];

fn bid(range: Range<usize>, confidence: Confidence, percent: usize) -> Bid {
    Bid::new(range, Kind::Unknown, confidence, MadeUp { percent, stops_at: SIZE })
}

/// The parts that win against plain bytes at 50%, and the times that the block was written in all.
fn settle(level: u8, allowed: Models, bids: &[(Id, Bid)]) -> (Vec<(u8, Range<usize>)>, usize) {
    let plain = Bid { estimate: Estimate::Rate(4.0), ..bid(ALL, Certain, 50) };
    BIDS.set([&[(PLAIN, plain)], bids].concat());
    WORK.set(0);
    let (block, mut out, mut parts) = (vec![0; SIZE], Sink::default(), Vec::new());
    encoding(level, |coder| {
        (coder.allowed, coder.settings.is_hasty) = (allowed, true);
        let far = CopyProbe::of(&block);
        Contest::new(ROWS, Input::of(&block, Content::Unknown), &far, coder).write(coder, &mut out);
    });
    part::for_each(Source(out.bytes()), ALL, Ok, |id, range, _| {
        parts.push((id, range));
        Ok(())
    })
    .unwrap();
    (parts, (WORK.get() + SIZE / 2) / SIZE)
}

fn by_default(bids: &[(Id, Bid)]) -> (Vec<(u8, Range<usize>)>, usize) {
    settle(4, Models::ALL, bids)
}

fn alone(winner: Id, writes: usize) -> (Vec<(u8, Range<usize>)>, usize) {
    (vec![(winner as u8, ALL)], writes)
}

#[test]
fn a_certain_bid_is_written_without_a_comparison() {
    assert_eq!(by_default(&[(FIRST, bid(ALL, Certain, 90))]), alone(FIRST, 1));
}

#[test]
fn a_likely_bid_is_compared_with_its_rivals_only_above_the_default_level() {
    assert_eq!(by_default(&[(FIRST, bid(ALL, Likely, 70))]), alone(FIRST, 1));
    assert_eq!(settle(5, Models::ALL, &[(FIRST, bid(ALL, Likely, 30))]), alone(FIRST, 1));
    assert_eq!(settle(5, Models::ALL, &[(FIRST, bid(ALL, Likely, 70))]), alone(PLAIN, 2));
}

#[test]
fn a_sample_decides_a_doubtful_bid_so_that_one_side_is_written() {
    assert_eq!(by_default(&[(FIRST, bid(ALL, Doubtful, 30))]), alone(FIRST, 1));
    assert_eq!(by_default(&[(FIRST, bid(ALL, Doubtful, 90))]), alone(PLAIN, 1));
}

#[test]
fn a_bid_that_belies_its_estimate_is_compared_with_its_rivals() {
    let boast = Bid { estimate: Estimate::Rate(1.0), ..bid(ALL, Doubtful, 60) };
    assert_eq!(by_default(&[(FIRST, boast)]), alone(PLAIN, 2));
}

#[test]
fn with_no_estimate_the_rivals_are_written_too_unless_they_look_far_larger() {
    assert_eq!(by_default(&[(FIRST, bid(ALL, Unknown, 60))]), alone(PLAIN, 2));
    assert_eq!(by_default(&[(FIRST, bid(ALL, Unknown, 30))]), alone(FIRST, 2));
    assert_eq!(by_default(&[(FIRST, bid(ALL, Unknown, 15))]), alone(FIRST, 1));
}

#[test]
fn a_higher_level_checks_a_close_runner_up_but_not_a_distant_one() {
    assert_eq!(settle(9, Models::ALL, &[(FIRST, bid(ALL, Likely, 40))]), alone(FIRST, 2));
    assert_eq!(settle(9, Models::ALL, &[(FIRST, bid(ALL, Likely, 30))]), alone(FIRST, 1));
}

#[test]
fn a_bid_that_loses_hands_over_to_the_best_of_its_rivals() {
    let bids = [(FIRST, bid(ALL, Likely, 20)), (SECOND, bid(ALL, Doubtful, 40))];
    assert_eq!(by_default(&bids), alone(FIRST, 1));
}

#[test]
fn the_rivals_get_what_a_bid_or_its_plan_leaves() {
    let plan = MadeUp { percent: 10, stops_at: 700_000 };
    let parts = by_default(&[(FIRST, Bid::new(1000..SIZE, Kind::Unknown, Certain, plan))]).0;
    let [plain, first] = [PLAIN as u8, FIRST as u8];
    assert_eq!(parts, [(plain, 0..1000), (first, 1000..700_000), (plain, 700_000..SIZE)]);
}

#[test]
fn a_small_bid_does_not_cut_up_a_model_with_inner_parts() {
    let bids = [(FIRST, bid(ALL, Certain, 20)), (SECOND, bid(5000..90_000, Certain, 1))];
    assert_eq!(by_default(&bids), alone(FIRST, 1));
}

#[test]
fn a_model_bids_only_from_its_level_and_its_format_version() {
    let bids = [(FIRST, bid(ALL, Certain, 20)), (SECOND, bid(ALL, Certain, 10))];
    assert_eq!(by_default(&bids), alone(SECOND, 1));
    assert_eq!(settle(3, Models::ALL, &bids), alone(FIRST, 1));
    assert_eq!(settle(4, known_to(Version::Second), &bids), alone(FIRST, 1));
    assert_eq!(settle(4, known_to(Version::First), &bids), alone(PLAIN, 1));
}

#[test]
fn a_part_of_a_model_that_may_not_stand_there_is_flagged() {
    for (version, is_flagged) in [(Version::Second, true), (Version::Third, false)] {
        let (allowed, mut out) = (known_to(version), Sink::default());
        let job =
            Job { block: &[0], range: 0..1, origin: 0, is_first: true, model: SECOND, allowed };
        job.part(0..1, &mut out, |_| {});
        assert_eq!(out.take_broke_limit(), is_flagged);
    }
}

#[test]
fn the_registry_has_a_row_for_each_number() {
    let mut numbers = Vec::from_iter(super::ROWS.iter().map(|row| row.id as usize));
    numbers.sort_unstable();
    numbers.dedup();
    assert_eq!(numbers, Vec::from_iter(0..numbers.len()));
}
