//! The body of a block with a window: a notice, the body of its own bytes, and the list of its copies.

use super::WindowSize;
use crate::error::Fault;
use crate::version::Version;
use crate::wire::{MAX_COUNT, Sink, Source};

/// The first byte of the notice.
const NOTICE: u8 = 0x7e;

pub(crate) const MAX_NOTICE: usize = 2 + 2 * MAX_COUNT;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Notice {
    pub window: WindowSize,
    /// The original bytes that are copies.
    pub copied: usize,
    pub list_size: usize,
}

impl Notice {
    pub fn write(self, out: &mut Sink) {
        out.put(&[NOTICE, self.window.0]);
        out.put_count(self.copied);
        out.put_count(self.list_size);
    }

    /// Leaves `body` after the notice, if it has one.
    pub fn read(body: &mut Source, version: Version) -> Result<Option<Notice>, Fault> {
        if !has_notice(body.0, version) {
            return Ok(None);
        }
        let power = body.take(2)?[1];
        Fault::Size.unless(WindowSize::POWERS.contains(&power))?;
        Ok(Some(Notice {
            window: WindowSize(power),
            copied: body.count()?,
            list_size: body.count()?,
        }))
    }
}

pub(crate) fn has_notice(body: &[u8], version: Version) -> bool {
    version >= Version::Fourth && body.first() == Some(&NOTICE)
}

/// A body, taken apart. One with no window is all `own_body`.
pub(crate) struct Split<'a> {
    pub window: Option<WindowSize>,
    /// What the models made of the own bytes.
    pub own_body: &'a [u8],
    pub own_size: usize,
    pub(super) list: &'a [u8],
    pub copied: usize,
}

pub(crate) fn split(
    body: &[u8],
    version: Version,
    original_size: usize,
) -> Result<Split<'_>, Fault> {
    let mut rest = Source(body);
    let notice = Notice::read(&mut rest, version)?;
    let (copied, list_size) = notice.map_or((0, 0), |it| (it.copied, it.list_size));
    let own_size = original_size.checked_sub(copied).ok_or(Fault::Size)?;
    let own_body = rest.take(rest.0.len().checked_sub(list_size).ok_or(Fault::Overrun)?)?;
    Fault::Leftover
        .unless((own_size > 0 || own_body.is_empty()) && (copied > 0 || list_size == 0))?;
    Ok(Split { window: notice.map(|it| it.window), own_body, own_size, list: rest.0, copied })
}
