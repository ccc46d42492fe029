//! Far copies, which `--long` adds: a block takes long stretches from earlier blocks.
//!
//! Such a block is a list of copies and its *own bytes*, which are all the rest and go through the
//! models. A copy names only own bytes, never another copy. So own bytes decode in parallel, a range
//! needs only its block and that block's sources, and damage spreads one step at most.

mod body;
mod finder;
mod list;
mod runs;
mod table;
mod window;

pub(crate) use body::{MAX_NOTICE, Notice, Split, has_notice, split};
pub(crate) use finder::{Finder, Found};
pub(crate) use list::{List, Reference};
pub(crate) use window::{Own, Window, WindowSize, weight_of};

/// About one place in so many is an anchor. Half as many anchors make archives 1% larger.
const ANCHOR_SPACING: usize = 128;
