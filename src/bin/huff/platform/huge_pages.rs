//! Large buffers on huge pages. Without them, a file of a few megabytes spends a third of its time
//! in page faults, and many Linux systems give them only to memory that asks.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous, munmap};

const HUGE_PAGE: usize = 2 << 20;
const LARGE: usize = HUGE_PAGE * 7 / 8;

/// So much at the front stays on small pages, since it is all that a small input touches. It is a
/// multiple of any size that those have.
const FRONT: usize = 192 << 10;
const SMALL_PAGE: usize = 4 << 10;

pub struct HugePages;

/// The length of the mapping for a large buffer.
fn mapped_length(layout: Layout) -> Option<usize> {
    let is_large = layout.size() >= LARGE && layout.align() <= SMALL_PAGE;
    // A last huge page is worth its memory only if most of it is wanted.
    is_large.then(|| {
        let whole = (layout.size() + HUGE_PAGE / 4 - FRONT) / HUGE_PAGE * HUGE_PAGE;
        (FRONT + whole).max(layout.size().next_multiple_of(FRONT))
    })
}

/// Zeroed memory that reaches the edge of a huge page after its front, or null.
fn map(length: usize) -> *mut u8 {
    let (access, roomy) = (ProtFlags::READ | ProtFlags::WRITE, length.saturating_add(HUGE_PAGE));
    // SAFETY: the mapping is new, and the calls after the first touch only whole pages of it.
    // If one of them fails, the `length` bytes are usable all the same.
    unsafe {
        let Ok(first) = mmap_anonymous(null_mut(), roomy, access, MapFlags::PRIVATE) else {
            return null_mut();
        };
        let skipped = (first.addr() + FRONT).wrapping_neg() % HUGE_PAGE;
        let start = first.byte_add(skipped);
        _ = munmap(first, skipped);
        _ = munmap(start.byte_add(length), HUGE_PAGE - skipped);
        _ = madvise(start.byte_add(FRONT), length - FRONT, Advice::LinuxHugepage);
        start.cast()
    }
}

// SAFETY: a layout alone says whether its memory is a mapping or the system allocator's, so each
// is freed as it was made. A mapping is long enough, and starts on a page.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        mapped_length(layout).map_or_else(|| unsafe { System.alloc(layout) }, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        mapped_length(layout).map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: `memory` was made for this layout, and the caller has done with it.
        unsafe {
            match mapped_length(layout) {
                Some(length) => _ = munmap(memory.cast(), length),
                None => System.dealloc(memory, layout),
            }
        }
    }
}
