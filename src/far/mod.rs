//! Far copies: a block takes long stretches from earlier blocks in a window, or from a base.
//!
//! Such a block is a list of copies and its *own bytes*, which are all the rest and go through the
//! models. A copy from a window names only own bytes, never another copy. So own bytes decode in
//! parallel, a range needs only its block and that block's sources, and damage spreads one step at most.

mod assemble;
mod base_finder;
mod body;
mod finder;
mod list;
mod own;
mod runs;
mod table;
mod window;

pub(crate) use assemble::Wanted;
pub(crate) use base_finder::find_in_base;
pub(crate) use body::{MAX_NOTICE, Notice, Reach, Split, split};
pub(crate) use finder::{Finder, Found};
pub(crate) use list::{List, Reference};
pub(crate) use own::Own;
pub(crate) use window::{Window, WindowSize, weight_of};

/// About one place in so many is an anchor. Half as many anchors make archives 1% larger.
const ANCHOR_SPACING: usize = 128;
