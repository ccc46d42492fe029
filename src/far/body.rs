//! The outer layers of a body: the identity of its base, and any notice and list of far copies
//! around the body of its own bytes.

use super::WindowSize;
use crate::error::Fault;
use crate::version::Version;
use crate::wire::{MAX_COUNT, Sink, Source};

/// The first bytes of the notices: of copies from a window, of a base's identity, and of copies from a base.
const WINDOW: u8 = 0x7e;
const IDENTITY: u8 = 0x7d;
const BASE: u8 = 0x7c;

/// The most bytes in those notices together.
pub(crate) const MAX_NOTICE: usize = 9 + 10 + 2 * MAX_COUNT;

/// Where the far copies of a block come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    Window(WindowSize),
    /// A base of this size.
    Base(u64),
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Notice {
    /// The identity of the base, if that was an archive.
    pub base_identity: Option<u64>,
    /// Without it, the block is all own bytes.
    pub reach: Option<Reach>,
    /// The original bytes that are copies.
    pub copied: usize,
    pub list_size: usize,
}

impl Notice {
    pub fn write(self, out: &mut Sink) {
        if let Some(identity) = self.base_identity {
            out.put_byte(IDENTITY);
            out.put_int(identity, 8);
        }
        match self.reach {
            None => return,
            Some(Reach::Window(size)) => out.put(&[WINDOW, size.0]),
            Some(Reach::Base(size)) => {
                out.put_byte(BASE);
                out.put_position(size);
            }
        }
        out.put_count(self.copied);
        out.put_count(self.list_size);
    }

    /// Leaves `body` after the notices, if it has any.
    pub fn read(body: &mut Source, version: Version) -> Result<Notice, Fault> {
        let starts = |body: &mut Source, byte, since| {
            version >= since && body.0.first() == Some(&byte) && body.byte().is_ok()
        };
        let base_identity =
            starts(body, IDENTITY, Version::Fifth).then(|| body.int(8)).transpose()?;
        let reach = if starts(body, WINDOW, Version::Fourth) {
            let power = body.byte()?;
            Fault::Size.unless(WindowSize::POWERS.contains(&power))?;
            Some(Reach::Window(WindowSize(power)))
        } else if starts(body, BASE, Version::Fifth) {
            Some(Reach::Base(body.position()?))
        } else {
            return Ok(Notice { base_identity, ..Notice::default() });
        };
        Ok(Notice { base_identity, reach, copied: body.count()?, list_size: body.count()? })
    }

    pub fn window(&self) -> Option<WindowSize> {
        if let Some(Reach::Window(size)) = self.reach { Some(size) } else { None }
    }

    /// The size of the base, if the copies come from one.
    pub fn base_size(&self) -> Option<u64> {
        if let Some(Reach::Base(size)) = self.reach { Some(size) } else { None }
    }
}

/// A body, taken apart.
pub(crate) struct Split<'a> {
    pub notice: Notice,
    /// What the models made of the own bytes.
    pub own_body: &'a [u8],
    pub own_size: usize,
    pub(super) list: &'a [u8],
}

pub(crate) fn split(
    body: &[u8],
    version: Version,
    original_size: usize,
) -> Result<Split<'_>, Fault> {
    let mut rest = Source(body);
    let notice @ Notice { copied, list_size, .. } = Notice::read(&mut rest, version)?;
    let own_size = original_size.checked_sub(copied).ok_or(Fault::Size)?;
    let own_body = rest.take(rest.0.len().checked_sub(list_size).ok_or(Fault::Overrun)?)?;
    Fault::Leftover
        .unless((own_size > 0 || own_body.is_empty()) && (copied > 0 || list_size == 0))?;
    Ok(Split { notice, own_body, own_size, list: rest.0 })
}
