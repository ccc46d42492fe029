//! Reads one record from the middle of an archive, decoding only the block that holds it.
//!
//!     cargo run --example seek

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use huf::{Encoder, Options, SeekDecoder};

const RECORD_SIZE: usize = 14;

fn main() -> io::Result<()> {
    // Smaller blocks compress less, but leave less to decode for each read.
    let mut encoder = Encoder::with_options(Vec::new(), &Options::new().block_size(64 << 10));
    for number in 0..100_000 {
        writeln!(encoder, "record {number:06}")?;
    }
    let archive: Vec<u8> = encoder.finish()?;

    let mut decoder = SeekDecoder::new(Cursor::new(archive))?;
    let mut record = [0; RECORD_SIZE];
    decoder.seek(SeekFrom::Start(76_543 * RECORD_SIZE as u64))?;
    decoder.read_exact(&mut record)?;
    assert_eq!(&record, b"record 076543\n");
    io::stdout().write_all(&record)
}
