//! Finding the next intact header after a damaged one.

use super::record::{HEADER, Header, MAGIC};
use crate::error::Result;
use crate::version::Version;
use crate::wire::read_up_to;
use std::io::Read;

/// Damage that goes on for longer is work for a rescue.
const FURTHEST: usize = 2 * Version::LATEST.max_body();

/// Slides `window` along `input` until it holds a header, and gives that and how far it slid.
///
/// It reads nothing past that header, since a pipe cannot take bytes back.
pub(super) fn next_header(
    input: &mut impl Read,
    window: &mut [u8; HEADER],
) -> Result<Option<(Header, u64)>> {
    let mut distance = 0;
    while distance < FURTHEST {
        let step = (1..HEADER).find(|&at| window[at] == MAGIC[0]).unwrap_or(HEADER);
        window.copy_within(step.., 0);
        if read_up_to(input, &mut window[HEADER - step..])? < step {
            break;
        }
        distance += step;
        if let Ok(header) = Header::read(window) {
            return Ok(Some((header, distance as u64)));
        }
    }
    Ok(None)
}
