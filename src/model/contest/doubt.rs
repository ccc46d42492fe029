//! Whether the runner-up is written too, once the favourite's real size is known.

use super::bracket::Entry;
use crate::model::interface::{Confidence, Settings};

/// Under this share of the input, an estimate is mostly the sample's headers and cannot rank models.
const NEGLIGIBLE: f32 = 0.005;

/// In a short block, two estimates within this ratio count as a tie. Its sample is mostly code
/// tables and first uses.
const CLOSE: f32 = 1.1;

/// Estimates and sizes are in bytes.
pub(super) struct Doubt {
    favourite: f32,
    runner_up: f32,
    /// Whether both sides were priced by writing the same sample, and so err alike.
    is_like_for_like: bool,
    /// Whether the estimates cannot rank the two sides, so that both are written.
    is_toss_up: bool,
    margin: f32,
}

impl Doubt {
    /// From the estimates for a bid and for its rivals.
    pub fn between(entry: &Entry, [own, rival]: [f32; 2], settings: Settings) -> Doubt {
        let (favourite, runner_up) = (own.min(rival), own.max(rival));
        let is_doubtful = entry.bid.confidence == Confidence::Doubtful;
        let is_like_for_like = is_doubtful && entry.rivals.iter().all(|it| !it.row.is_general);
        let is_toss_up = is_doubtful && runner_up < NEGLIGIBLE * entry.bid.range.len() as f32
            || is_like_for_like && !settings.is_hasty && runner_up < CLOSE * favourite;
        Doubt { favourite, runner_up, is_like_for_like, is_toss_up, margin: settings.effort.margin }
    }

    /// The favourite took `size` for that `share` of the range.
    pub fn remains(&self, size: usize, share: f32) -> bool {
        let size = size as f32 / share;
        // If the favourite's estimate was too low, the runner-up's is likely to be so too.
        let bar =
            if self.is_like_for_like { size.min(size.midpoint(self.favourite)) } else { size };
        self.is_toss_up || self.runner_up < self.margin * bar
    }
}
