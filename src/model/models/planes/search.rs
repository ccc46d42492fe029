//! Finding the layout that makes a sample smallest.

use super::layout::{Layout, MAX_WIDTH, Transform, WIDTHS};
use super::transform;
use crate::kernel::{Kernel, MAX_LAG};
use crate::model::probe::entropy::bits_per_byte;

/// Planes take time, and estimates err in their favour. So their bits count this much more.
const HANDICAP: f32 = 1.025;

/// Prices samples under layouts.
pub(super) struct Scales<'a> {
    pub kernel: Kernel,
    pub scratch: &'a mut Vec<u8>,
}

impl Scales<'_> {
    /// The bits per byte of `sample` in planes, or as plain bytes for no layout.
    pub fn weigh(&mut self, sample: &[u8], layout: Option<Layout>) -> f32 {
        match layout {
            None => bits_per_byte(self.kernel, sample),
            Some(layout) => {
                self.weigh_planes(sample, layout).iter().sum::<f32>() / layout.width as f32
                    * HANDICAP
            }
        }
    }

    fn weigh_planes(&mut self, sample: &[u8], layout: Layout) -> [f32; MAX_WIDTH] {
        let elements = &sample[layout.whole_elements(sample.len())];
        let planes = transform::forward(self.kernel, layout, elements, self.scratch);
        let mut bits = [0.0; MAX_WIDTH];
        for (bits, plane) in bits.iter_mut().zip(planes.chunks(planes.len() / layout.width)) {
            // The first differences have nothing to start from, and would hide a constant plane.
            *bits = bits_per_byte(self.kernel, &plane[2 * layout.channels..]);
        }
        bits
    }

    /// The best layout for a sample that repeats every `stride` bytes, if it beats plain bytes.
    pub fn search(&mut self, sample: &[u8], stride: usize) -> Option<Layout> {
        let mut best = (self.weigh(sample, None), None);
        for width in WIDTHS {
            let channels = stride / width;
            if stride.is_multiple_of(width) && channels <= MAX_LAG {
                for layout in self.candidates(sample, width, channels) {
                    self.challenge(sample, layout, &mut best);
                }
            }
        }
        if let Some(first) = best.1.filter(|layout| layout.transform == Transform::Difference) {
            // Channels that resemble each other make the stride look shorter than it is.
            let more = [2, 3].map(|factor| first.channels * factor);
            for channels in more.into_iter().filter(|&channels| channels <= MAX_LAG) {
                self.challenge(sample, Layout { channels, ..first }, &mut best);
            }
            self.challenge(sample, best.1?.other_difference()?, &mut best);
        }
        best.1
    }

    fn challenge(&mut self, sample: &[u8], layout: Layout, best: &mut (f32, Option<Layout>)) {
        let bits = self.weigh(sample, Some(layout));
        if bits < best.0 {
            *best = (bits, Some(layout));
        }
    }

    fn candidates(&mut self, sample: &[u8], width: usize, channels: usize) -> Vec<Layout> {
        let transform = Transform::None;
        let plain = Layout { width, lead: 0, channels: 1, big_endian: false, transform };
        let difference = Layout { channels, transform: Transform::Difference, ..plain };
        if width == 1 {
            return vec![difference];
        }
        // Disorder falls from a number's low byte to its high one, and leaps at the next number.
        let bits = self.weigh_planes(sample, plain);
        let leap = |place: &usize| bits[*place] - bits[(place + width - 1) % width];
        let by_leap = |a: &usize, b: &usize| leap(a).total_cmp(&leap(b));
        let starts = [((0..width).max_by(by_leap), false), ((0..width).min_by(by_leap), true)];
        let mut candidates = Vec::from_iter((channels == 1).then_some(plain));
        for (lead, big_endian) in starts {
            let lead = lead.unwrap_or(0);
            candidates.push(Layout { lead, big_endian, ..difference });
            if channels == 1 {
                candidates.push(Layout { lead, big_endian, transform: Transform::Rotate, ..plain });
            }
        }
        candidates
    }
}
