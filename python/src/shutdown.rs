//! Working while the interpreter shuts down.

#[cfg(not(unix))]
use ffi::PyObject_CallObject;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

// PyO3 declares this function as one that never unwinds.
#[cfg(unix)]
unsafe extern "C-unwind" {
    fn PyObject_CallObject(
        function: *mut ffi::PyObject,
        arguments: *mut ffi::PyObject,
    ) -> *mut ffi::PyObject;
}

/// From then on only one thread runs Python, and PyO3 will not attach it again if it detaches.
pub fn has_begun() -> bool {
    // SAFETY: this may be called at any time.
    unsafe { ffi::Py_IsInitialized() == 0 }
}

/// Stops the thread that drops it, for good.
struct Halt;

impl Drop for Halt {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

/// Calls Python code. Before 3.14, Python ends a daemon thread at exit by unwinding it, which aborts
/// the process if it passes through Rust. Such a thread halts here instead, as it does inside PyO3.
pub fn call<'py>(
    function: &Py<PyAny>,
    arguments: &Bound<'py, PyTuple>,
) -> PyResult<Bound<'py, PyAny>> {
    let halt = Halt;
    // SAFETY: the thread is attached, both objects are alive, and the second is a tuple.
    let result = unsafe { PyObject_CallObject(function.as_ptr(), arguments.as_ptr()) };
    std::mem::forget(halt);
    // SAFETY: the call gives a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(arguments.py(), result) }
}
