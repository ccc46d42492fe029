//! Borrowing the bytes of a Python object.

use pyo3::prelude::*;
use pyo3::{Borrowed, ffi};
use std::ptr::NonNull;

/// Any C-contiguous buffer, whatever its items. PyO3's own type asks for their format, which an
/// array of dates cannot give.
pub struct Buffer<const IS_WRITABLE: bool>(Box<ffi::Py_buffer>);

pub type Bytes = Buffer<false>;
pub type Room = Buffer<true>;

// SAFETY: the exporter keeps the memory in place until the release, which attaches to Python first.
unsafe impl<const IS_WRITABLE: bool> Send for Buffer<IS_WRITABLE> {}
// SAFETY: a shared reference only reads.
unsafe impl<const IS_WRITABLE: bool> Sync for Buffer<IS_WRITABLE> {}

impl<const IS_WRITABLE: bool> FromPyObject<'_, '_> for Buffer<IS_WRITABLE> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        let flags = if IS_WRITABLE { ffi::PyBUF_WRITABLE } else { ffi::PyBUF_SIMPLE };
        // SAFETY: the thread is attached, the object is alive, and the box keeps the view in one place.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, flags) } {
            0 => Ok(Buffer(view)),
            _ => Err(PyErr::fetch(object.py())),
        }
    }
}

impl<const IS_WRITABLE: bool> Buffer<IS_WRITABLE> {
    fn memory(&self) -> NonNull<[u8]> {
        // An empty buffer may have no address.
        let start = NonNull::new(self.0.buf.cast()).unwrap_or(NonNull::dangling());
        NonNull::slice_from_raw_parts(start, self.0.len as usize)
    }
}

impl Room {
    /// Asks for huge pages, as NumPy does. Touching small ones for the first time can take as long as the coding.
    pub fn on_huge_pages(&mut self) -> &mut [u8] {
        #[cfg(target_os = "linux")]
        {
            const HUGE_PAGE: usize = 2 << 20;
            let skipped = self.as_mut().as_ptr().addr().wrapping_neg() % HUGE_PAGE;
            let pages = self.as_mut().get_mut(skipped..).unwrap_or_default();
            let size = pages.len() / HUGE_PAGE * HUGE_PAGE;
            if size > 0 {
                // SAFETY: the advice covers only memory of the buffer, and changes none of its content.
                unsafe { libc::madvise(pages.as_mut_ptr().cast(), size, libc::MADV_HUGEPAGE) };
            }
        }
        self.as_mut()
    }
}

impl AsRef<[u8]> for Bytes {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the view holds so many bytes until it is released. Another thread can change them
        // unless the object is a `bytes`, so any other is only copied from, and never coded in place.
        unsafe { self.memory().as_ref() }
    }
}

impl AsMut<[u8]> for Room {
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: as for reading, and the exporter has agreed to writes.
        unsafe { self.memory().as_mut() }
    }
}

impl<const IS_WRITABLE: bool> Drop for Buffer<IS_WRITABLE> {
    fn drop(&mut self) {
        // SAFETY: the view was filled, and is released once. After Python has ended it is just left.
        Python::try_attach(|_| unsafe { ffi::PyBuffer_Release(&mut *self.0) });
    }
}

/// `memoryview` refuses some buffers, such as arrays of dates.
#[pyfunction]
pub fn size_of_buffer(data: Bytes) -> usize {
    data.as_ref().len()
}
