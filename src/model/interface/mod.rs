//! What passes between a model and the rest: its bids, its jobs, and what it writes and reads with.

mod bid;
mod coder;
pub(super) mod nested;
mod observer;
pub(super) mod part;
mod scratch;
#[cfg(test)]
pub(super) mod testing;

pub(super) use bid::{
    Bid, Confidence, End, Estimate, Job, Kind, Plan, SLICE, Survey, UNRIVALLED, slices,
};
pub(super) use coder::{
    BaseAccess, Content, Decoding, Encoding, Guide, Input, Output, Read, Settings, Visit,
};
pub(crate) use observer::Observer;
pub use observer::Share;
pub(super) use scratch::{Depth, Scratch};
