//! Finding the fields of binary records: the way to cut them that makes a sample cheapest.

use super::prices::{COLUMN_PRICE, Price, Sample};
use crate::kernel::vectorized;
use crate::model::interface::{Bid, Confidence, Estimate, Kind, Survey};
use crate::model::models::fields::split::Cutting;
use std::ops::Range;

/// The widths of numbers. Wider fields come from joining neighbours.
const WIDTHS: [usize; 4] = [1, 2, 4, 8];

/// A sample is too short to pay for the dictionaries of its columns. Records of over 4 bits for
/// each byte have few of those, and get less of the discount.
const DISCOUNT: f32 = 0.86;

/// For each place in a record, the price of a number of each width that starts there.
type Prices = Vec<[Price; WIDTHS.len()]>;

/// A bid for that range of `block`, if it has enough records of that width to judge by.
pub(super) fn bid(survey: &Survey, range: Range<usize>, record: usize) -> Option<Bid> {
    let (kernel, block) = (survey.settings.kernel, survey.block);
    let mut sample = Sample::of(&block[range.clone()], record)?;
    let fields = vectorized!(kernel, || {
        let prices = price_numbers(&mut sample, record);
        let ways = (0..record.min(8)).map(|phase| cheapest_numbers(&prices, phase, range.start));
        let (_, numbers) = ways.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        join_neighbours(&mut sample, numbers)
    });
    let start = range.start + fields.first()?.0.start;
    let rows = (range.end - start) / record;
    let cutting = Cutting::Binary(fields.iter().map(|(field, _)| field.len()).collect());
    // A sample cannot tell a large pool of recurring numbers from noise, but far copies can.
    let is_pooled =
        matches!(record, 4 | 8) && survey.far.share(16) < 0.25 && survey.far.share(8) > 0.5;
    let confidence = if is_pooled { Confidence::Unknown } else { Confidence::Doubtful };
    let bid = Bid::new(start..start + rows * record, Kind::Table, confidence, cutting);
    let rate = fields.iter().map(|(_, price)| price.bits).sum::<f32>() / record as f32;
    Some(Bid { estimate: Estimate::BySample(DISCOUNT + (rate - 4.0).max(0.0) / 20.0), ..bid })
}

#[inline(always)]
fn price_numbers(sample: &mut Sample, record: usize) -> Prices {
    let mut prices = vec![[Price::default(); WIDTHS.len()]; record];
    for (place, prices) in prices.iter_mut().enumerate() {
        prices[0] = sample.number(place..place + 1, 8.0);
    }
    for place in 0..record {
        for (kind, width) in
            WIDTHS.into_iter().enumerate().skip(1).filter(|&(_, width)| width <= record)
        {
            // Planes serve the bytes of a number less well than columns of their own would.
            let in_planes = |byte: usize| (prices[byte % record][0].bits + 1.0).min(8.0);
            let apart = (place..place + width).map(in_planes).sum();
            prices[place][kind] = sample.number(place..place + width, apart);
        }
    }
    prices
}

/// The cheapest numbers to make up a record from `phase` on, and their bits. Where all else is
/// equal, they lie at multiples of their width from the block's start, which was `start` bytes ago.
fn cheapest_numbers(
    prices: &Prices,
    phase: usize,
    start: usize,
) -> (f32, Vec<(Range<usize>, Price)>) {
    let (record, end) = (prices.len(), phase + prices.len());
    // For each place, the bits of the cheapest way to the end, and its first step.
    let mut ways = vec![(0.0, 0); end + 1];
    for place in (phase..end).rev() {
        let way = |(kind, width): (usize, usize)| {
            let is_astray = record.is_multiple_of(width) && !(start + place).is_multiple_of(width);
            let bits =
                prices[place % record][kind].bits + if is_astray { COLUMN_PRICE } else { 0.0 };
            (bits + COLUMN_PRICE + ways[place + width].0, kind)
        };
        let steps = WIDTHS.into_iter().enumerate().filter(|&(_, width)| place + width <= end);
        ways[place] = steps.map(way).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    }
    let (mut numbers, mut place) = (Vec::new(), phase);
    while place < end {
        let kind = ways[place].1;
        numbers.push((place..place + WIDTHS[kind], prices[place % record][kind]));
        place += WIDTHS[kind];
    }
    (ways[phase].0, numbers)
}

#[inline(always)]
fn join_neighbours(
    sample: &mut Sample,
    numbers: Vec<(Range<usize>, Price)>,
) -> Vec<(Range<usize>, Price)> {
    let mut fields: Vec<(Range<usize>, Price)> = Vec::new();
    for number in numbers {
        if let Some(last) = fields.last_mut()
            && let Some(price) = sample.joined(last, &number)
        {
            (last.0.end, last.1) = (number.0.end, price);
        } else {
            fields.push(number);
        }
    }
    fields
}
