//! Putting headers and an end record around bodies.

use super::ledger::Ledger;
use super::record::{self, Body, COMPACT_LIMITS, FOOTER, FRAME_HEADER, HEADER, Header};
use crate::version::Version;
use crate::wire::Sink;

/// The most that goes before a body.
pub(crate) const HEADROOM: usize = FRAME_HEADER + HEADER;

/// A lone block shorter than this gets the compact form. A longer one hardly notices the full
/// form, which is quicker to find from the end of a file and easier to rescue.
const COMPACT_BELOW: usize = 64 << 10;

/// Frames one input.
#[derive(Debug)]
pub(crate) struct Framer {
    version: Version,
    ledger: Ledger,
    bytes: Sink,
}

impl Framer {
    pub fn new(version: Version) -> Framer {
        Framer { version, ledger: Ledger::new(), bytes: Sink::default() }
    }

    /// What goes before the next body. `is_last` says that the input is known to end with it.
    pub fn before(&mut self, body: Body, is_last: bool) -> &[u8] {
        self.bytes.truncate(0);
        let is_first = self.ledger.is_empty();
        // No input may grow by more than 0.01% and 32 bytes.
        let full_size = HEADROOM + body.size + HEADER + FOOTER;
        let grows = full_size > body.original_size + body.original_size / 10_000 + 32;
        let may_be_compact = is_first && is_last && body.within(COMPACT_LIMITS).is_ok();
        if may_be_compact && (body.original_size < COMPACT_BELOW || grows) {
            body.write_compact(self.version, &mut self.bytes);
        } else if body.original_size > 0 {
            if is_first {
                record::write_frame_header(self.version, &mut self.bytes);
            }
            Header::Block(self.ledger.add(body)).write(&mut self.bytes);
        }
        self.bytes.bytes()
    }

    /// What goes after the last body.
    pub fn after_all(&mut self) -> &[u8] {
        self.bytes.truncate(0);
        if !self.ledger.is_empty() {
            self.ledger.write_end_record(&mut self.bytes);
        }
        self.bytes.bytes()
    }
}
