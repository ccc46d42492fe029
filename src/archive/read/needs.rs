//! Which base an archive needs, from one of its blocks.

use crate::archive::repair::RepairReader;
use crate::container::FrameReader;
use crate::container::backward::Needs;
use crate::container::scanner::{Find, Scanner};
use crate::input::{PeekReader, Stored, Stream};
use crate::version::Version;
use std::io;

impl Needs {
    /// What the first block says in the `front` of an archive, which no checksum vouches for. `None` if
    /// its headers are damaged.
    pub fn at_front(front: &[u8]) -> Option<Needs> {
        let block = FrameReader::new(Stream(front)).next_block().ok()?;
        let needs =
            block.map(|it| Needs::of(Some(it.version), &front[it.body_position as usize..]));
        Some(needs.unwrap_or_default())
    }

    /// What the first block says that is intact, or that the parity repairs.
    pub fn of_intact_block(
        read_at: impl Fn(&mut [u8], u64) -> io::Result<usize>,
        size: u64,
    ) -> Option<Needs> {
        let stored = Stored::new(read_at, size);
        let (mut input, mut scanner) =
            (PeekReader::new(RepairReader::new(&stored)), Scanner::default());
        loop {
            let (position, find) = scanner.next(&mut input).ok()??;
            if let Find::Block { bytes: Some(body), .. } = find {
                return Some(Needs::of(Some(Version::LATEST), body));
            }
            input.consume((scanner.position - position) as usize);
        }
    }
}
