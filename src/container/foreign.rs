//! Saying what a file is when it is not an archive.

use super::record::MAGIC;
use crate::error::Error;

/// The bytes at a file's start that tell any of these formats apart.
pub(super) const SIGNATURE_SIZE: usize = 16;

const FORMATS: [(&[u8], &str); 12] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\x50\x2a\x4d\x18", "zstd"),
    (b"\xfd7zXZ\0", "xz"),
    (b"BZh", "bzip2"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"\x02\x21\x4c\x18", "lz4"),
    (b"PK\x03\x04", "zip"),
    (b"PK\x05\x06", "zip"),
    (b"7z\xbc\xaf\x27\x1c", "7z"),
    (b"LZIP", "lzip"),
    (b"\x89HT\n", "a huff code table"),
];

/// Whether `start`, the first four or more bytes of a file, are those of a `.huf` archive.
pub fn is_archive(start: &[u8]) -> bool {
    start.starts_with(&MAGIC)
}

/// The error for an input that begins with `start`, which is not a whole frame header.
pub(crate) fn identify(start: &[u8]) -> Error {
    let start = &start[..start.len().min(SIGNATURE_SIZE)];
    if start.is_empty() {
        return Error::Empty;
    }
    if MAGIC.starts_with(start) {
        return Error::Truncated { offset: start.len() as u64 };
    }
    let format = FORMATS.iter().find(|(magic, _)| start.starts_with(magic)).map(|&(_, name)| name);
    match mangling(start) {
        Some(change) => Error::Mangled { change },
        None => Error::Foreign { format },
    }
}

fn mangling(start: &[u8]) -> Option<&'static str> {
    // What the first byte became depends on the code page, but the rest of the magic number shows.
    let is_magic_in_text = |text: &[u8]| {
        let rest = text.iter().position(|&byte| byte == b'H').map(|at| text.split_at(at));
        rest.is_some_and(|(first, rest)| {
            (first == b"?" || !first.is_empty() && first.iter().all(|byte| !byte.is_ascii()))
                && (rest.starts_with(b"H\r\n") || rest.starts_with(b"H\n"))
        })
    };
    match start {
        [0x89, b'H', b'\r', b'\r', b'\n', ..] => Some("LF became CR LF"),
        [0x89, b'H', b'\n', ..] => Some("CR LF became LF"),
        [0x89, b'H', b'\r', b'\r', ..] => Some("LF became CR"),
        [0x09, b'H', b'\r', b'\n', ..] => Some("the high bit of each byte was cleared"),
        [0xff, 0xfe, _, _, b'H', 0, b'\r' | b'\n', 0, ..]
        | [0xfe, 0xff, _, _, 0, b'H', 0, b'\r' | b'\n', ..]
        | [_, _, b'H', 0, b'\r' | b'\n', 0, ..] => Some("the bytes became UTF-16"),
        _ if is_magic_in_text(start) => Some("the bytes went through a text encoding"),
        _ => None,
    }
}
