//! Finding the layout that makes a sample smallest.

use super::layout::{Layout, MAX_WIDTH, Transform, WIDTHS};
use super::probe::SAMPLE;
use super::transform;
use crate::huffman::entropy::bits_per_byte;
use crate::kernel::{Kernel, MAX_LAG};

/// Planes take time, and estimates err in their favour. So their bits count this much more.
const HANDICAP: f32 = 1.025;

/// The bytes at one place of two neighbouring numbers differ by fewer bits than this.
const MAX_CONTRAST: f32 = 2.5;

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
            Some(layout) => mean(&self.weigh_planes(sample, layout)[..layout.width]),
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
        let fits = |width: &usize| stride.is_multiple_of(*width) && stride / width <= MAX_LAG;
        let mut wider: Option<(usize, [f32; MAX_WIDTH])> = None;
        for width in WIDTHS.into_iter().rev().filter(fits) {
            // Narrower numbers would show as a pattern that repeats within the wider planes.
            let repeats = |(wide, bits): (usize, [f32; MAX_WIDTH])| {
                (width..wide).all(|place| (bits[place] - bits[place - width]).abs() < MAX_CONTRAST)
            };
            if wider.is_none_or(|it| it.0 % width != 0 || repeats(it)) {
                wider = Some((width, self.try_width(sample, width, stride / width, &mut best)));
            }
        }
        if let Some(first) = best.1.filter(|layout| layout.transform == Transform::Difference) {
            // Channels that resemble each other make the stride look shorter than it is.
            let more = [2, 3].map(|factor| first.channels * factor);
            for channels in more.into_iter().filter(|&channels| channels <= MAX_LAG) {
                self.challenge(sample, Layout { channels, ..first }, &mut best);
            }
            self.challenge(
                sample,
                Layout { transform: Transform::SecondDifference, ..best.1? },
                &mut best,
            );
        }
        best.1
    }

    fn challenge(&mut self, sample: &[u8], layout: Layout, best: &mut (f32, Option<Layout>)) {
        let bits = self.weigh(sample, Some(layout));
        if bits < best.0 {
            *best = (bits, Some(layout));
        }
    }

    /// Challenges `best` with the likely layouts of that width. Gives the bits of its plain planes.
    fn try_width(
        &mut self,
        sample: &[u8],
        width: usize,
        channels: usize,
        best: &mut (f32, Option<Layout>),
    ) -> [f32; MAX_WIDTH] {
        let transform = Transform::None;
        let plain = Layout { width, lead: 0, channels: 1, big_endian: false, transform };
        let difference = Layout { channels, transform: Transform::Difference, ..plain };
        if width == 1 {
            self.challenge(sample, difference, best);
            return [0.0; MAX_WIDTH];
        }
        let bits = self.weigh_planes(sample, plain);
        if channels == 1 && mean(&bits[..width]) < best.0 {
            *best = (mean(&bits[..width]), Some(plain));
        }
        // Disorder falls from a number's low byte to its high one, and leaps at the next number.
        let leap = |place: &usize| bits[*place] - bits[(place + width - 1) % width];
        let by_leap = |a: &usize, b: &usize| leap(a).total_cmp(&leap(b));
        let starts = [((0..width).max_by(by_leap), false), ((0..width).min_by(by_leap), true)];
        // A lone sample is from a short array, which mostly starts with a whole number.
        let is_aligned =
            sample.len() <= SAMPLE && starts.iter().any(|start| start.0 == Some(0)) && width > 2;
        for (lead, big_endian) in
            starts.into_iter().filter(|start| !is_aligned || start.0 == Some(0))
        {
            let lead = lead.unwrap_or(0);
            self.challenge(sample, Layout { lead, big_endian, ..difference }, best);
            if channels == 1 {
                self.challenge(
                    sample,
                    Layout { lead, big_endian, transform: Transform::Rotate, ..plain },
                    best,
                );
            }
        }
        bits
    }
}

fn mean(planes: &[f32]) -> f32 {
    planes.iter().sum::<f32>() / planes.len() as f32 * HANDICAP
}
