//! Input that Python hands over when it is asked to.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Read};

/// For threads, this many bytes are kept in stock, and asked for a quarter at a time.
const STOCK: usize = 16 << 20;

/// A reader that gives `WouldBlock` until it is supplied. A decoder lends it out only as shared.
pub struct Supply(RefCell<Stock>);

struct Stock {
    bytes: VecDeque<u8>,
    /// The size of the read that found no bytes.
    lacking: usize,
    reads_ahead: bool,
    has_ended: bool,
}

impl Supply {
    pub fn new(reads_ahead: bool) -> Supply {
        Supply(Stock { bytes: VecDeque::new(), lacking: 0, reads_ahead, has_ended: false }.into())
    }

    /// How many bytes to ask the file for.
    pub fn wanted(&self) -> usize {
        match &*self.0.borrow() {
            Stock { has_ended: true, .. } => 0,
            Stock { reads_ahead: true, bytes, .. } if bytes.len() < STOCK => STOCK / 4,
            stock => stock.lacking,
        }
    }

    /// No bytes mean the end of the input.
    pub fn add(&self, bytes: &[u8]) {
        let stock = &mut *self.0.borrow_mut();
        stock.bytes.extend(bytes);
        (stock.lacking, stock.has_ended) = (0, bytes.is_empty());
    }
}

impl Read for Supply {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let stock = self.0.get_mut();
        if stock.bytes.is_empty() && !stock.has_ended {
            stock.lacking = buffer.len();
            return Err(io::ErrorKind::WouldBlock.into());
        }
        let size = buffer.len().min(stock.bytes.len());
        stock.bytes.read_exact(&mut buffer[..size]).map(|()| size)
    }
}
