//! Test buffers with a page on each side that faults when touched.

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

/// The page between the fences. It stays mapped until the tests end.
pub(super) struct Fenced(&'static mut [u8]);

impl Fenced {
    pub fn new() -> Fenced {
        // SAFETY: a new private mapping aliases nothing, and only its middle page is opened.
        unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let pages = libc::mmap(std::ptr::null_mut(), 3 * PAGE, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(pages, libc::MAP_FAILED);
            let middle = pages.byte_add(PAGE);
            assert_eq!(libc::mprotect(middle, PAGE, libc::PROT_READ | libc::PROT_WRITE), 0);
            Fenced(std::slice::from_raw_parts_mut(middle.cast(), PAGE))
        }
    }

    /// A copy of `bytes` at that place in the page.
    pub fn hold(&mut self, bytes: &[u8], place: Place) -> &mut [u8] {
        let start = match place {
            Place::After(gap) => gap,
            Place::AtTheEnd => PAGE - bytes.len(),
        };
        let copy = &mut self.0[start..][..bytes.len()];
        copy.copy_from_slice(bytes);
        copy
    }
}
