//! Copies from a base. Some ranges of it are put before the part as a dictionary, and the ordinary
//! LZ77 matches reach into that.
//!
//! Each part names its ranges, with their checksum. So blocks stay independent, memory stays
//! bounded, and a wrong base is caught before use.

mod ranges;
mod window;

use crate::base::hits::{self, Hit};
use crate::error::{Fault, Refusal};
use crate::model::interface::{
    Bid, Confidence, Content, Decoding, Encoding, End, Input, Job, Kind, Output, Plan, Scratch,
    Survey, UNRIVALLED,
};
use crate::model::probe::copies::LONG_COPY;
use crate::wire::{Sink, Source};
use ranges::{MAX_RANGES, MAX_SIZE};
use std::ops::Range;
use window::Window;

/// The bytes in a part. The less a dictionary holds, the surer the match finder is to find the
/// right place in it.
const PART: usize = 1 << 20;

/// A base up to this size is the dictionary, whole, for any input that is as small.
const SMALL: usize = 512 << 10;

/// In a shorter input, the specialised models seldom beat copies from a small base.
const RIVALLED_FROM: usize = 8 << 10;

/// Input with no hit for this many bytes is left to the other models.
const GAP: usize = 256 << 10;

/// With a smaller share of the bytes near a hit, the base is not tried.
const MIN_COVERED: f32 = 0.03;

/// If this share of the bytes is near a hit that is not ambiguous, the other models are not tried.
const SURELY_COVERED: f32 = 0.85;

/// Copies probably win if that share is this much larger than the one that a rival contests.
const LIKELY_COVERED: f32 = 0.2;

/// A short input must take this share of its bytes from the base, or the base is not used.
const MIN_COPIED: f32 = 0.02;

struct Copies {
    /// Those in a block, or none for the whole of a small base.
    hits: Option<Vec<Hit>>,
    /// Whether a specialised model has bid. Only long copies can beat that, and a brief search finds those.
    is_outsider: bool,
}

/// The certain bids come before those of the specialised models, which then need not look there.
pub(crate) fn detect_certain(survey: &Survey, scratch: &mut Scratch) -> Vec<Bid> {
    let mut bids = detect(survey, scratch);
    bids.retain(|bid| bid.confidence == Confidence::Certain);
    bids
}

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let (Some(access), kernel) = (survey.base, survey.settings.kernel) else { return Vec::new() };
    if (1..=SMALL as u64).contains(&access.base.size()) && survey.range.len() <= SMALL {
        // Copies within the input come with it, so only the specialised models may do better.
        let is_plain =
            survey.earlier.iter().all(|bid| matches!(bid.kind, Kind::Unknown | Kind::Repetitive));
        let confidence = match survey.bid_at(survey.range.start).kind {
            Kind::InBase => return Vec::new(),
            _ if !is_plain => Confidence::Unknown,
            _ if UNRIVALLED.contains(&survey.range.len()) => Confidence::Certain,
            _ => Confidence::Likely,
        };
        let is_outsider = !is_plain && survey.range.len() >= RIVALLED_FROM;
        let copies = Copies { hits: None, is_outsider };
        return vec![Bid::new(survey.range.clone(), Kind::InBase, confidence, copies)];
    }
    let mut bids = Vec::new();
    for Range { start: first, end: last } in survey
        .ranges_of(|bid| !matches!(bid.kind, Kind::Numbers { is_in_base: true, .. } | Kind::InBase))
    {
        // The few bytes around an array of numbers are not worth reading the whole base for.
        if last - first < survey.range.len().min(GAP) {
            continue;
        }
        let Some(index) = access.checked(access.base.index(kernel, access.threads)) else { break };
        let (bytes, offset) = (&survey.block[first..last], access.offset + first as u64);
        let found = hits::find(kernel, (access.base, index), bytes, offset);
        let Some(mut hits) = access.checked(found) else { break };
        hits.iter_mut().for_each(|hit| hit.at += first);
        for hits in hits.chunk_by(|a, b| b.at - a.at <= GAP) {
            let (start, end) = (hits[0].at, hits[hits.len() - 1].at);
            let start = if start - first <= GAP { first } else { start - GAP / 4 };
            let end = if last - end <= GAP { last } else { end + GAP / 4 };
            // Padding and regular records have few anchors, so a gap counts unless one in it missed.
            let near = |pair: &[Hit]| {
                (pair[1].at - pair[0].at).min(if pair[1].follows_miss {
                    4 * index.spacing()
                } else {
                    GAP / 8
                })
            };
            let share = |bytes: usize| bytes as f32 / (end - start) as f32;
            let covered = share(hits.windows(2).map(near).sum());
            // Ambiguous hits may be mere phrases that any two logs of one kind share.
            let placed =
                share(hits.windows(2).filter(|pair| !pair[1].is_ambiguous).map(near).sum());
            let confidence = match placed {
                SURELY_COVERED.. => Confidence::Certain,
                _ if placed - contested_share(survey, start..end) > LIKELY_COVERED => {
                    Confidence::Likely
                }
                _ => Confidence::Unknown,
            };
            // Columns are far smaller than copies, and a bid that loses has still cut them apart.
            let has_columns = survey.bid_at(start.midpoint(end)).plan.overhead() > 0;
            if covered >= MIN_COVERED && (!has_columns || placed > LIKELY_COVERED) {
                let copies = Copies { hits: Some(hits.to_vec()), is_outsider: false };
                bids.push(Bid::new(start..end, Kind::InBase, confidence, copies));
            }
        }
    }
    bids
}

/// The share of `range` where a rival can be far better: where a specialised model has bid, or where the
/// input repeats itself, since parts with a base cannot copy from each other.
fn contested_share(survey: &Survey, range: Range<usize>) -> f32 {
    let suited = survey
        .ranges_of(|bid| !matches!(bid.kind, Kind::Unknown | Kind::Repetitive | Kind::MachineCode));
    let overlaps = suited
        .map(|suited| suited.end.min(range.end).saturating_sub(suited.start.max(range.start)));
    let repeated =
        survey.far.sure_shares(&survey.block[range.clone()], LONG_COPY).iter().sum::<f32>();
    overlaps.sum::<usize>() as f32 / range.len() as f32 + repeated
}

impl Plan for Copies {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let Some(access) = coder.base else { return job.range.start };
        let count = job.range.len().div_ceil(PART);
        let effort = &mut coder.settings.effort;
        effort.search =
            if self.hits.is_some() { effort.large_base_search } else { effort.small_base_search };
        if self.is_outsider && !effort.is_thorough() {
            (effort.search.entered, effort.search.good_saving) = (1, 0);
        } else if job.range.len() < UNRIVALLED.end && !effort.is_thorough() {
            // A short message seldom copies from the middle of its own matches.
            (effort.search.entered, effort.search.good_saving) = (3, effort.search.good_saving / 2);
        }
        for number in 0..count {
            let [start, end] = [number, number + 1].map(|n| {
                job.range.start + (job.range.len() as u64 * n as u64 / count as u64) as usize
            });
            let ranges = match &self.hits {
                Some(hits) => ranges::around(hits, start..end, access.base.size()),
                None => Vec::from_iter(Some(0..access.base.size())),
            };
            let size = ranges::size(&ranges);
            let loaded = scratch.get::<Window>().load(access.base, &ranges, end - start);
            let Some((window, checksum)) = access.checked(loaded) else { return start };
            window[size..].copy_from_slice(&job.block[start..end]);
            access.whole.set(self.hits.is_none().then_some(checksum));
            let hits = self.hits.as_deref().unwrap_or_default();
            access.guides.replace(ranges::guides(hits, start..end, &ranges, window));
            access.copied.set(0);
            let before = out.len();
            job.part(start..end, out, |out| {
                out.require(ranges.len() <= MAX_RANGES && size <= MAX_SIZE);
                ranges::write(&ranges, out);
                out.put_int(checksum.into(), 4);
                coder.parts(Input { block: window, start: size, content: Content::NoNumbers }, out);
            });
            // Such a part could win by its deeper search alone, and need the base for nothing.
            if (access.copied.get() as f32) < MIN_COPIED * (end - start) as f32
                && job.range.len() <= SMALL
            {
                out.truncate(before);
                return start;
            }
        }
        job.range.end
    }
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let (scratch, out) = (out.scratch, &mut out.block[out.start..]);
    let base = coder.base.ok_or(Fault::BaseRange)?;
    let (ranges, size) = ranges::read(source, base.size())?;
    let expected = source.int(4)?;
    let (window, checksum) = scratch.get::<Window>().load(base, &ranges, out.len())?;
    base.expect_checksum(checksum, expected)?;
    coder.parts(source.take_rest(), window, size)?;
    out.copy_from_slice(&window[size..]);
    Ok(())
}
