//! Dividing a block into regions, each with the layout that suits it or with none.
//!
//! Probes at even distances suggest layouts. Where they disagree, every sample is priced under
//! every layout, and the cheapest way through the block fixes the regions.

use super::layout::Layout;
use super::probe::{PERIOD, SAMPLE, Shape, probe};
use super::search::Scales;
use crate::model::probe::copies::has_near_copies;
use crate::model::probe::instructions::arm64_phase;
use crate::model::probe::path::cheapest_path;
use crate::model::probe::sampler::spread;
use std::ops::Range;

/// The greatest distance between probes. A choosy search doubles it.
const SPACING: usize = 32 << 10;

/// A short block still gets this many probes, if they fit.
const MIN_PROBES: usize = 8;

/// The most samples that one search is given.
const POOLED: usize = 6;

/// At levels 3 and 4, the search for a layout takes one sample for this many bytes of the block.
const BYTES_PER_SAMPLE: usize = 32 << 10;

/// Numbers are scattered, or rare, if under these shares of the probes hit them.
const SCATTERED: f32 = 0.75;
const RARE: f32 = 0.15;

/// The most searches in a block.
const SEARCHES: usize = 4;

/// A choosy search gives a block of up to this size one layout. It is mostly one array, or a column's dictionary.
const MAX_UNDIVIDED: usize = 16 << 10;

/// What a change of layout must save, in bits per byte of one sample.
const CHANGE_PRICE: f32 = 0.25;

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub range: Range<usize>,
    /// As seen from the start of the block.
    pub layout: Option<Layout>,
}

/// If it `is_choosy`, machine code is left to other models. So are scattered numbers that repeat, and
/// rare ones: the search would take up to a sixth of the time for a tar of programs.
pub(super) fn regions(scales: &mut Scales, block: &[u8], is_choosy: bool) -> Vec<Region> {
    let whole = |layout| vec![Region { range: 0..block.len(), layout }];
    let Some(last) = block.len().checked_sub(SAMPLE + PERIOD) else { return whole(None) };
    let is_undivided = is_choosy && block.len() <= MAX_UNDIVIDED;
    let fewest = if is_undivided { MIN_PROBES / 2 } else { MIN_PROBES };
    let gaps = last.div_ceil(SPACING << u8::from(is_choosy)).max(fewest - 1).min(last / SAMPLE);
    let points: Vec<usize> = (0..=gaps).map(|gap| on_period(last * gap / gaps.max(1))).collect();
    let mut shapes: Vec<Option<Shape>> =
        points.iter().map(|&at| probe(scales.kernel, &block[at..])).collect();

    let share = shapes.iter().flatten().count() as f32 / shapes.len() as f32;
    let mut pooled = POOLED;
    if is_choosy {
        if share < RARE && shapes.len() > MIN_PROBES {
            return whole(None);
        }
        let is_scattered = share < SCATTERED;
        pooled = (block.len() / BYTES_PER_SAMPLE).clamp(1, if is_scattered { 2 } else { POOLED });
        for (shape, &at) in shapes.iter_mut().zip(&points) {
            let sample = &block[at..at + SAMPLE];
            shape.take_if(|shape| {
                shape.stride % 4 == 0 && !is_undivided && arm64_phase(sample).is_some()
                    || is_scattered && has_near_copies(sample)
            });
        }
    }
    let searches = if is_undivided { 1 } else { SEARCHES };
    let layouts = suggest(scales, block, &points, &shapes, [searches, pooled]);
    if layouts.len() == 1 || is_undivided || shapes.iter().all(|&shape| shape == shapes[0]) {
        return whole(layouts[layouts.len() - 1]);
    }
    // A short plane looks cheaper than it is, so wide elements need longer samples.
    let widest = layouts.iter().flatten().map(|layout| layout.width).max().unwrap_or(1);
    let length = (SAMPLE * widest.div_ceil(2)).min(on_period(block.len()));
    let mut weigh = |at: usize, layout| {
        let start = (at + SAMPLE / 2).saturating_sub(length / 2).min(block.len() - length);
        scales.weigh(&block[on_period(start)..][..length], layout)
    };
    let path = cheapest_path(points.len(), layouts.len(), CHANGE_PRICE, |point, choice| {
        weigh(points[point], layouts[choice])
            * layouts[choice].map_or(1.0, |layout| doubt(layout, &shapes, point))
    });

    let mut regions = whole(layouts[path[0]]);
    for (points, choices) in points.windows(2).zip(path.windows(2)) {
        let (mut low, mut high) = (points[0], points[1]);
        let (old, new) = (layouts[choices[0]], layouts[choices[1]]);
        if old == new {
            continue;
        }
        while high - low > SAMPLE / 2 {
            let middle = on_period(low.midpoint(high));
            *if weigh(middle, old) <= weigh(middle, new) { &mut low } else { &mut high } = middle;
        }
        let change = low.midpoint(high) + SAMPLE / 2;
        regions.iter_mut().last().into_iter().for_each(|region| region.range.end = change);
        regions.push(Region { range: change..block.len(), layout: new });
    }
    regions
}

/// What a layout's bits are multiplied by where the probes do not bear it out. Short samples
/// flatter wide layouts, and counters in records of another width flatter any.
fn doubt(layout: Layout, shapes: &[Option<Shape>], point: usize) -> f32 {
    let nearby = &shapes[point.saturating_sub(1)..shapes.len().min(point + 2)];
    let strides = nearby.iter().flatten().map(|shape| shape.stride);
    match strides.max() {
        None => 1.15,
        Some(_) if shapes[point].is_none() => 1.08,
        Some(stride) if stride < layout.width => 1.05,
        Some(_) => 1.0,
    }
}

fn on_period(offset: usize) -> usize {
    offset / PERIOD * PERIOD
}

/// No layout, and then the best for each of the commonest shapes: so many `searches`, of `pooled` samples each.
fn suggest(
    scales: &mut Scales,
    block: &[u8],
    points: &[usize],
    shapes: &[Option<Shape>],
    [searches, pooled]: [usize; 2],
) -> Vec<Option<Layout>> {
    let seen = shapes.iter().zip(points).filter_map(|(&shape, &at)| Some((shape?, at)));
    let mut seen: Vec<(Shape, usize)> = seen.collect();
    seen.sort_unstable();
    let mut alike: Vec<&[(Shape, usize)]> = seen.chunk_by(|a, b| a.0 == b.0).collect();
    alike.sort_by_key(|alike| std::cmp::Reverse(alike.len()));

    let mut layouts = vec![None];
    for alike in alike.into_iter().take(searches) {
        let picks = pooled.min(alike.len());
        // Where the shape is rare, the samples grow instead, as far as the block allows.
        let end = on_period(block.len());
        let length = end.min(pooled / picks * SAMPLE);
        let mut pool = Vec::with_capacity(pooled * SAMPLE);
        for at in spread(alike.len(), picks).map(|pick| alike[pick].1) {
            pool.extend_from_slice(&block[at.min(end - length)..][..length]);
        }
        // Codes adapt from place to place, so plain bytes do better than the pool suggests.
        let wins_apart = |scales: &mut Scales, layout| {
            let mut saving = |pick| scales.weigh(pick, None) - scales.weigh(pick, Some(layout));
            picks == 1 || pool.chunks(length).map(&mut saving).sum::<f32>() > 0.0
        };
        let layout =
            scales.search(&pool, alike[0].0.stride).filter(|&found| wins_apart(scales, found));
        if !layouts.contains(&layout) {
            layouts.push(layout);
        }
    }
    layouts
}
