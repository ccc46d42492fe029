//! An allocator with a say in what happens when it fails. Rust would abort.

use std::alloc::{GlobalAlloc, Layout};

use super::Memory;

pub struct Allocator {
    /// Ends the process. It cannot unwind, since a panic stops at an `extern "C"` function.
    pub on_failure: extern "C" fn() -> !,
}

impl Allocator {
    fn checked(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() { (self.on_failure)() } else { memory }
    }
}

// SAFETY: every call goes to `Memory` unchanged, its result comes back unchanged, and none unwinds.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.checked(unsafe { Memory.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        self.checked(unsafe { Memory.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and `memory` came from `Memory`.
        self.checked(unsafe { Memory.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `memory` came from `Memory`.
        unsafe { Memory.dealloc(memory, layout) }
    }
}
