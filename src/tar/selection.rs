//! Which members of a tar some names select: those of that name, all under a folder, and the targets of hard links.

use super::Member;
use crate::error::{Error, Result};
use std::collections::HashMap;
use std::ops::Range;

/// Only a forged tar has hard links to hard links so many deep.
const MAX_PASSES: usize = 16;

/// A hard link comes after its target, so the members may have to be gone through more than once.
#[derive(Default)]
pub(crate) struct Selection {
    /// Whether each name has matched.
    names: HashMap<Vec<u8>, bool>,
    max_name: usize,
    /// The offset of the last selected hard link to each target.
    targets: HashMap<Vec<u8>, u64>,
    /// Whether a target has come to light that this pass may have gone by.
    needs_another_pass: bool,
    passes: usize,
    /// The selected parts of the tar, in order.
    pub extents: Vec<Range<u64>>,
}

impl Selection {
    pub fn new(names: &[impl AsRef<[u8]>]) -> Selection {
        let max_name = names.iter().map(|name| name.as_ref().len()).max().unwrap_or(0);
        let names = names.iter().map(|name| (plain(name.as_ref()).to_vec(), false)).collect();
        Selection { names, max_name, needs_another_pass: true, ..Selection::default() }
    }

    /// Whether all the members must be offered, or offered again.
    pub fn begin_pass(&mut self) -> Result<bool> {
        if !std::mem::take(&mut self.needs_another_pass) {
            return Ok(false);
        }
        self.passes += 1;
        let offset = std::mem::take(&mut self.extents).last().map_or(0, |last| last.start);
        if self.passes > MAX_PASSES { Err(Error::BadTar { offset }) } else { Ok(true) }
    }

    pub fn offer(&mut self, member: Member) {
        let (name, Range { start, end }) = (plain(&member.name), member.extent.clone());
        let mut is_selected =
            member.is_global || self.targets.get(name).is_some_and(|&link| start < link);
        for folder in with_folders(name, self.max_name).filter(|_| !member.is_global) {
            if let Some(has_matched) = self.names.get_mut(folder) {
                (*has_matched, is_selected) = (true, true);
            }
        }
        if !is_selected {
            return;
        }
        if let Some(target) = member.link_target.as_deref().map(plain)
            && !with_folders(target, self.max_name).any(|folder| self.names.contains_key(folder))
            && self.targets.get(target).is_none_or(|&link| link < start)
        {
            self.targets.insert(target.to_vec(), start);
            self.needs_another_pass = true;
        }
        let joined = self.extents.pop_if(|last| last.end == start);
        self.extents.push(joined.map_or(start, |last| last.start)..end);
    }

    pub fn has_matched(&self, name: &[u8]) -> bool {
        self.names.get(plain(name)) == Some(&true)
    }
}

/// A path without the `/` and `./` that may start it, or the `/` that may end it.
fn plain(mut path: &[u8]) -> &[u8] {
    while let Some(rest) =
        path.strip_prefix(b"./").or(path.strip_prefix(b"/")).or(path.strip_suffix(b"/"))
    {
        path = rest;
    }
    if path == b"." { &[] } else { path }
}

/// The path and each folder that it is under, the empty one for the top included. None is longer than
/// `max_size`, since hashing each of a very deep path would take quadratic time.
fn with_folders(path: &[u8], max_size: usize) -> impl Iterator<Item = &[u8]> {
    (0..=path.len().min(max_size))
        .filter(|&end| end == 0 || path.get(end).is_none_or(|&byte| byte == b'/'))
        .map(|end| &path[..end])
}
