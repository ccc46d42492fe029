//! Buffers packed side by side on huge pages. Memory on small pages takes up to twenty times as long
//! to touch for the first time, which is a third of the work on a file of a few megabytes. Many
//! Linux systems give huge pages only to memory that asks.
//!
//! Each buffer takes the free extent where it touches the least new memory. Memory goes back to the
//! system only when a large buffer is freed.

use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::BTreeMap;
use std::ptr::{null_mut, with_exposed_provenance_mut};
use std::sync::{Mutex, OnceLock, PoisonError};

use rustix::mm::{Advice, MapFlags, ProtFlags, madvise, mmap_anonymous};
use rustix::process::{Resource, getrlimit};

const HUGE_PAGE: usize = 2 << 20;

/// Smaller allocations are too many for one list, and larger ones too much to keep once they are
/// freed. Both go to the system.
const SIZES: std::ops::Range<usize> = 8 << 10..64 << 20;

/// Memory is mapped at least this many bytes at a time.
const CHUNK: usize = 16 << 20;

/// So much at the front of a mapping stays on small pages, since it is all that a small input
/// touches. It is a multiple of any size that those have.
const FRONT: usize = 128 << 10;

/// Buffers start and end on cache lines, so that no two threads share one.
const ALIGNMENT: usize = 64;

/// A freed buffer of at least this size gives its pages back, since little else would fill its hole.
/// The default level's block buffers are smaller, and are soon used again.
const RELEASED: usize = 5 << 20;

/// Free addresses. Those from `zeros` on have never been written.
#[derive(Clone, Copy)]
struct Extent {
    start: usize,
    zeros: usize,
    end: usize,
}

/// The free extents, by their starts. No two touch. The map's own nodes are under [`SIZES`], so
/// they come from the system and need no lock.
struct Free(BTreeMap<usize, Extent>);

static FREE: Mutex<Free> = Mutex::new(Free(BTreeMap::new()));

impl Free {
    fn take(&mut self, size: usize) -> Option<Extent> {
        let fitting = self.0.values().filter(|extent| extent.end - extent.start >= size);
        let best = fitting.min_by_key(|it| (it.start + size).saturating_sub(it.zeros))?;
        self.take_at(best.start, size)
    }

    /// Takes the `size` bytes from `start` on, if they are free.
    fn take_at(&mut self, start: usize, size: usize) -> Option<Extent> {
        let (extent, end) =
            (*self.0.get(&start).filter(|it| it.end - start >= size)?, start + size);
        self.0.remove(&start);
        if end < extent.end {
            self.0.insert(end, Extent { start: end, zeros: extent.zeros.max(end), ..extent });
        }
        Some(Extent { end, ..extent })
    }

    fn give(&mut self, extent: Extent) {
        let last = self.0.remove(&extent.end).unwrap_or(extent);
        let before =
            self.0.range(..extent.start).next_back().filter(|(_, it)| it.end == extent.start);
        let start = before.map_or(extent.start, |(&start, _)| start);
        self.0.insert(start, Extent { start, ..last });
    }
}

/// At least `size` new bytes, which reach the edge of a huge page after their front.
fn map(size: usize) -> Option<Extent> {
    let length = size.max(CHUNK).next_multiple_of(HUGE_PAGE);
    let (access, roomy) = (ProtFlags::READ | ProtFlags::WRITE, FRONT + length + HUGE_PAGE);
    // SAFETY: the mapping is new, and the advice covers only whole pages of it. If the advice
    // fails, the memory is usable all the same.
    unsafe {
        let first = mmap_anonymous(null_mut(), roomy, access, MapFlags::PRIVATE).ok()?;
        let skipped = (first.addr() + FRONT).wrapping_neg() % HUGE_PAGE;
        _ = madvise(first.byte_add(skipped + FRONT), length, Advice::LinuxHugepage);
        let start = first.expose_provenance() + skipped;
        Some(Extent { start, zeros: start, end: start + FRONT + length })
    }
}

/// The bytes that a buffer takes here, or nothing if it is the system's.
fn size_here(layout: Layout) -> Option<usize> {
    // Under a limit on address space, a chunk mapped ahead of need could starve a thread's stack.
    static IS_UNLIMITED: OnceLock<bool> = OnceLock::new();
    let is_unlimited =
        || [Resource::As, Resource::Data].iter().all(|&it| getrlimit(it).current.is_none());
    let is_here = SIZES.contains(&layout.size())
        && layout.align() <= ALIGNMENT
        && *IS_UNLIMITED.get_or_init(is_unlimited);
    is_here.then(|| layout.size().next_multiple_of(ALIGNMENT))
}

/// A buffer or null, and how much of its front may be other than zero.
fn allocate(size: usize) -> (*mut u8, usize) {
    let mut free = FREE.lock().unwrap_or_else(PoisonError::into_inner);
    let extent = free.take(size).or_else(|| {
        let new = map(size)?;
        free.give(Extent { start: new.start + size, zeros: new.start + size, ..new });
        Some(new)
    });
    extent.map_or((null_mut(), 0), |Extent { start, zeros, .. }| {
        (with_exposed_provenance_mut(start), size.min(zeros - start))
    })
}

pub struct HugePages;

// SAFETY: `size_here` always gives the same answer for a layout, so memory is freed as it was made.
// An extent is mapped, aligned, long enough, and given to one caller at a time.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        size_here(layout).map_or_else(|| unsafe { System.alloc(layout) }, |size| allocate(size).0)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        let Some(size) = size_here(layout) else { return unsafe { System.alloc_zeroed(layout) } };
        let (memory, used) = allocate(size);
        // SAFETY: the buffer has at least `used` bytes, and those are 0 if it is null.
        unsafe { memory.write_bytes(0, used) };
        memory
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the new size makes a valid layout.
        let new = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        match (size_here(layout), size_here(new)) {
            // SAFETY: the system made `memory` for this layout.
            (None, None) => return unsafe { System.realloc(memory, layout, size) },
            (Some(old), Some(new)) if new >= old => {
                let mut free = FREE.lock().unwrap_or_else(PoisonError::into_inner);
                if free.take_at(memory.addr() + old, new - old).is_some() {
                    return memory;
                }
            }
            _ => {}
        }
        // SAFETY: the buffers are apart, and both have the bytes that are copied.
        unsafe {
            let moved = self.alloc(new);
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(memory, size.min(layout.size()));
                self.dealloc(memory, layout);
            }
            moved
        }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        let Some(size) = size_here(layout) else {
            // SAFETY: the system made `memory` for this layout, and the caller has done with it.
            return unsafe { System.dealloc(memory, layout) };
        };
        if size >= RELEASED {
            let skipped = memory.addr().wrapping_neg() % HUGE_PAGE;
            let length = (size - skipped) / HUGE_PAGE * HUGE_PAGE;
            // SAFETY: the pages lie inside the buffer, which nothing uses now, and they stay mapped.
            _ = unsafe { madvise(memory.add(skipped).cast(), length, Advice::LinuxDontNeed) };
        }
        let (start, end) = (memory.addr(), memory.addr() + size);
        FREE.lock().unwrap_or_else(PoisonError::into_inner).give(Extent { start, zeros: end, end });
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn buffers_never_overlap_and_come_zeroed_when_memory_is_used_again() {
        let (mut rng, mut buffers) = (fastrand::Rng::with_seed(1), vec![Vec::new(); 40]);
        for _ in 0..1000 {
            let (index, size) = (rng.usize(..buffers.len()), rng.usize(..7 << 20) >> rng.u32(..12));
            assert!(buffers[index].iter().all(|&byte| byte == index as u8 + 1));
            buffers[index] = vec![0; size];
            assert!(std::hint::black_box(&buffers[index]).iter().all(|&byte| byte == 0));
            buffers[index].fill(index as u8 + 1);
        }
    }
}
