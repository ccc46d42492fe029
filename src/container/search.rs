//! Finding the next intact header after a damaged one.

use super::intake::Intake;
use super::record::{HEADER, Header, MAGIC};
use crate::error::Result;
use crate::version::Version;

use std::io::Read;

/// Damage that goes on for longer is work for a rescue.
const FURTHEST: usize = 2 * Version::LATEST.max_body();

/// Moves `intake` from a damaged header to the next intact one.
///
/// It reads nothing past that header, since a pipe cannot take bytes back.
pub(super) fn next_header(intake: &mut Intake<impl Read>) -> Result<Option<Header>> {
    let limit = intake.position + FURTHEST as u64;
    while intake.position < limit
        && let bytes = intake.peek(HEADER)?
        && bytes.len() == HEADER
    {
        if let Ok(header) = Header::read(bytes) {
            return Ok(Some(header));
        }
        let step = (1..HEADER).find(|&at| bytes[at] == MAGIC[0]).unwrap_or(HEADER);
        intake.skip(step);
    }
    Ok(None)
}
