//! The library's options, with the coders that one call on a buffer leaves for the next.

use crate::buffer::{Bytes, Room};
use crate::errors::raised;
use crate::signals::{interruptible, should_stop};
use crate::source::Source;
use huf::{Compressor, Decompressor, Level, Options, SeekDecoder};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::{Cursor, Read};
use std::sync::{Arc, Mutex};

#[pyclass(frozen, module = "huf._native")]
pub struct Base(huf::Base);

#[pymethods]
impl Base {
    /// `source` is a buffer or a path. If it is an archive, it is read with `context`.
    #[new]
    fn new(source: &Bound<'_, PyAny>, context: &Context) -> PyResult<Base> {
        let base = match source.extract::<Bytes>() {
            Ok(bytes) => huf::Base::new(bytes),
            Err(_) => Source::open(source).map(|it| huf::Base::stored(it.read_at, it.size))?,
        };
        Ok(Base(base.unpacked(&context.options)))
    }
}

#[pyclass(frozen, module = "huf._native")]
pub struct Context {
    pub options: Options,
    pub has_threads: bool,
    repaired: Arc<Mutex<Option<u64>>>,
    /// Locked only with the GIL, so never at a fork.
    idle: Mutex<Vec<(Compressor, Decompressor)>>,
}

#[pymethods]
impl Context {
    /// The numbers have been checked. A `long` of 0 is no window.
    #[new]
    fn new(
        threads: usize,
        base: Option<&Base>,
        writing: (u8, Option<u32>, u8, Option<usize>),
        reading: (u64, u64, bool),
    ) -> Context {
        let (level, long, parity, block_size) = writing;
        let (max_output, max_window, checks_parity) = reading;
        let repaired = Arc::new(Mutex::new(None));
        let noted = Arc::clone(&repaired);
        let mut options = Options::new().threads(threads).parity(parity).max_output(max_output);
        options = options.max_window(max_window).check_parity(checks_parity);
        options = options.scratch_file(tempfile::tempfile);
        options = options.on_repair(move |offset| *noted.lock().unwrap() = Some(offset));
        options = Level::new(level).into_iter().fold(options, Options::level);
        options = block_size.into_iter().fold(options, Options::block_size);
        options = base.map(|base| base.0.clone()).into_iter().fold(options, Options::base);
        options = match long {
            None => options,
            Some(0) => options.no_long(),
            Some(power) => options.long(power),
        };
        Context { options, has_threads: threads != 1, repaired, idle: Mutex::default() }
    }

    /// The offset of damage that has been repaired in memory since the last call, if any.
    fn take_repaired(&self) -> Option<u64> {
        self.repaired.lock().unwrap().take()
    }

    fn compress(&self, py: Python<'_>, data: &[u8]) -> PyResult<Vec<u8>> {
        let mut out = Vec::new();
        self.run(py, |coder, _| coder.try_compress(data, &mut out)).map(|()| out)
    }

    fn decompress(&self, py: Python<'_>, data: &[u8]) -> PyResult<Vec<u8>> {
        let mut out = Vec::new();
        self.run(py, |_, coder| coder.decompress(data, &mut out)).map(|()| out)
    }

    fn compress_bound(&self, size: usize) -> usize {
        self.options.compress_bound(size)
    }

    fn compress_into(&self, object: &Bound<'_, PyAny>, mut room: Room) -> PyResult<u64> {
        let (data, is_fixed) = (object.extract::<Bytes>()?, object.is_instance_of::<PyBytes>());
        let mut out = Cursor::new(room.on_huge_pages());
        self.run(object.py(), |coder, _| match is_fixed {
            true => coder.compress_into(data.as_ref(), out.get_mut()).map(|size| size as u64),
            false => coder.compress_stream(data.as_ref(), out).map(|it| it.compressed_size),
        })
    }

    fn original_size(&self, py: Python<'_>, data: Bytes) -> PyResult<u64> {
        let decoder = py.detach(|| SeekDecoder::with_options(Cursor::new(&data), &self.options));
        decoder.map(|decoder| decoder.original_size()).map_err(raised)
    }

    /// Decoding in place is the quickest, but only reading by offset copies the input and repairs damage.
    fn decompress_into(&self, object: &Bound<'_, PyAny>, mut room: Room) -> PyResult<u64> {
        let (data, is_fixed) = (object.extract::<Bytes>()?, object.is_instance_of::<PyBytes>());
        let (data, out) = (data.as_ref(), room.on_huge_pages());
        let read_at = |to: &mut _, offset| data.get(offset as usize..).unwrap_or(&[]).read(to);
        self.run(object.py(), |_, coder| match is_fixed.then(|| coder.decompress_into(data, out)) {
            Some(Ok(size)) => Ok(size as u64),
            Some(Err(error @ (huf::Error::Cancelled | huf::Error::WindowTooLarge { .. }))) => {
                Err(error)
            }
            _ => coder.decompress_at(read_at, data.len() as u64, out).map(|it| it.original_size),
        })
    }
}

impl Context {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Compressor, &mut Decompressor) -> huf::Result<T> + Send,
    ) -> PyResult<T> {
        let mut coders = self.idle.lock().unwrap().pop().unwrap_or_else(|| {
            let options = self.options.clone().cancel_if(should_stop);
            (Compressor::new(&options), Decompressor::new(&options))
        });
        let outcome = interruptible(py, || work(&mut coders.0, &mut coders.1))?.map_err(raised)?;
        self.idle.lock().unwrap().push(coders);
        Ok(outcome)
    }
}
