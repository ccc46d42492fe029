//! Test buffers with a page on each side that faults when touched.

use std::ops::{Deref, DerefMut};

/// A multiple of every page size in use.
const PAGE: usize = 64 << 10;

/// Where in its page a buffer lies.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    /// This many bytes after the fence before it.
    After(usize),
    /// Against the fence after it.
    AtTheEnd,
}

pub(super) struct Fenced {
    pages: *mut u8,
    start: usize,
    len: usize,
}

impl Fenced {
    pub fn new() -> Fenced {
        // SAFETY: a new private mapping aliases nothing, and only its middle page is opened.
        unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let pages = libc::mmap(std::ptr::null_mut(), 3 * PAGE, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(pages, libc::MAP_FAILED);
            let access = libc::PROT_READ | libc::PROT_WRITE;
            assert_eq!(libc::mprotect(pages.byte_add(PAGE), PAGE, access), 0);
            Fenced { pages: pages.cast(), start: 0, len: 0 }
        }
    }

    /// Makes the buffer a copy of `bytes`.
    pub fn hold(&mut self, bytes: &[u8], place: Place) -> &mut [u8] {
        self.len = bytes.len();
        self.start = match place {
            Place::After(gap) => gap,
            Place::AtTheEnd => PAGE - bytes.len(),
        };
        self.copy_from_slice(bytes);
        self
    }
}

impl Deref for Fenced {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: the middle page is mapped, zeroed and ours for as long as `self` lives.
        let page = unsafe { std::slice::from_raw_parts(self.pages.add(PAGE), PAGE) };
        &page[self.start..][..self.len]
    }
}

impl DerefMut for Fenced {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`, and `self` is borrowed exclusively.
        let page = unsafe { std::slice::from_raw_parts_mut(self.pages.add(PAGE), PAGE) };
        &mut page[self.start..][..self.len]
    }
}

impl Drop for Fenced {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and no borrow of it outlives `self`.
        unsafe { libc::munmap(self.pages.cast(), 3 * PAGE) };
    }
}
