//! Finding the members in a tar that arrives in pieces of any size. Only headers are looked at.

use super::{Member, RECORD};
use crate::error::{Error, Result};
use ::tar::{EntryType, Header};

/// The most bytes in a long name or a pax header. One with more is not taken for a tar's.
const MAX_EXTENSION: u64 = 2 << 20;

/// Where a block of an old GNU sparse map says that another follows.
const SPARSE_CONTINUES: usize = 504;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Due {
    #[default]
    Header,
    /// The content, of so many bytes, of a header that describes the next one.
    Extension(EntryType, usize),
    /// A block of an old GNU sparse map, for a member with so many bytes of content.
    SparseMap(u64),
    /// The tar has ended, or what is at the member's start is no header.
    Nothing { is_valid: bool },
}

#[derive(Debug, Default)]
pub(crate) struct Parser {
    /// The offset of the next byte that is needed.
    pub position: u64,
    due: Due,
    /// What has arrived of that.
    partial: Vec<u8>,
    /// The next member, and its size, as far as extensions have told them.
    member: Member,
    size: Option<u64>,
    has_sparse_name: bool,
}

impl Parser {
    /// For a member that starts at `offset`.
    pub fn at(offset: u64) -> Parser {
        let member = Member { extent: offset..offset, ..Member::default() };
        Parser { position: offset, member, ..Parser::default() }
    }

    pub fn is_done(&self) -> bool {
        matches!(self.due, Due::Nothing { .. })
    }

    /// Whether the last record was the zeros that end a tar.
    pub fn is_at_zeros(&self) -> bool {
        self.due == Due::Nothing { is_valid: true }
    }

    /// Checks that the members so far are all those of a tar of `size` bytes. As for GNU tar, the trailer may be missing.
    pub fn finish(&self, size: u64) -> Result<()> {
        let offset = self.member.extent.start;
        let is_whole = self.is_at_zeros() || offset == size && size > 0;
        if is_whole { Ok(()) } else { Err(Error::BadTar { offset: offset.min(size) }) }
    }

    /// Takes the `bytes` at `offset`, which must not be after the [`position`](Parser::position).
    pub fn feed(&mut self, bytes: &[u8], offset: u64, each: &mut dyn FnMut(Member)) {
        while !self.is_done() && self.position - offset < bytes.len() as u64 {
            let wanted = match self.due {
                Due::Extension(_, size) => size.next_multiple_of(RECORD),
                _ => RECORD,
            };
            let rest = &bytes[(self.position - offset) as usize..];
            let taken = rest.len().min(wanted - self.partial.len());
            self.position += taken as u64;
            self.partial.extend_from_slice(&rest[..taken]);
            if self.partial.len() == wanted {
                let mut whole = std::mem::take(&mut self.partial);
                self.due = self.take(&whole, each).unwrap_or(Due::Nothing { is_valid: false });
                whole.clear();
                self.partial = whole;
            }
        }
    }

    /// Takes the bytes that were due, and gives what is due next. `None` if they are invalid.
    fn take(&mut self, bytes: &[u8], each: &mut dyn FnMut(Member)) -> Option<Due> {
        let content_size = match self.due {
            Due::SparseMap(_) if bytes[SPARSE_CONTINUES] != 0 => return Some(self.due),
            Due::SparseMap(size) => size,
            Due::Extension(kind, size) => {
                return self.take_extension(kind, &bytes[..size]).map(|()| Due::Header);
            }
            _ if bytes.iter().all(|&byte| byte == 0) => {
                return Some(Due::Nothing { is_valid: true });
            }
            _ => {
                let header = checked_header(bytes.first_chunk()?)?;
                let (kind, size) = (header.entry_type(), size_in(&header.as_old().size)?);
                if kind.is_gnu_longname()
                    || kind.is_gnu_longlink()
                    || kind.is_pax_local_extensions()
                {
                    return (size <= MAX_EXTENSION).then_some(Due::Extension(kind, size as usize));
                }
                let size = self.take_header(header, size);
                if kind.is_gnu_sparse() && header.as_gnu().is_some_and(|gnu| gnu.isextended != [0])
                {
                    return Some(Due::SparseMap(size));
                }
                size
            }
        };
        let end =
            self.position.checked_add(content_size.checked_next_multiple_of(RECORD as u64)?)?;
        let Parser { member, .. } = std::mem::replace(self, Parser::at(end));
        each(Member { extent: member.extent.start..end, ..member });
        Some(Due::Header)
    }

    /// Gives the size of the member's content. As for GNU tar, a hard link and a folder have none, whatever they say.
    fn take_header(&mut self, header: &Header, size: u64) -> u64 {
        let (kind, member) = (header.entry_type(), &mut self.member);
        member.is_global = kind.is_pax_global_extensions();
        if member.name.is_empty() {
            member.name = header.path_bytes().into_owned();
        }
        let target = member.link_target.take();
        if kind.is_hard_link() {
            member.link_target =
                target.or_else(|| Some(header.link_name_bytes().unwrap_or_default().into_owned()));
        }
        match kind {
            EntryType::Directory => 0,
            EntryType::Link => self.size.unwrap_or(0),
            _ => self.size.unwrap_or(size),
        }
    }

    fn take_extension(&mut self, kind: EntryType, mut content: &[u8]) -> Option<()> {
        let text =
            |bytes: &[u8]| bytes.split(|&byte| byte == 0).next().unwrap_or_default().to_vec();
        match kind {
            EntryType::GNULongName => self.member.name = text(content),
            EntryType::GNULongLink => self.member.link_target = Some(text(content)),
            // Each pax record is "LENGTH KEY=VALUE\n". The crate's reader is not used, since a value may hold a line break.
            _ => {
                while content.first().is_some_and(|&byte| byte != 0) {
                    let digits = content.iter().position(|&byte| byte == b' ')?;
                    let record = content
                        .split_off(..usize::try_from(number(&content[..digits], 10)?).ok()?)?;
                    let pair = record.get(digits + 1..)?.strip_suffix(b"\n")?;
                    let (key, value) =
                        pair.split_at(pair.iter().position(|&byte| byte == b'=')? + 1);
                    match key {
                        b"path=" if !self.has_sparse_name => self.member.name = text(value),
                        b"GNU.sparse.name=" => {
                            (self.member.name, self.has_sparse_name) = (text(value), true)
                        }
                        b"linkpath=" => self.member.link_target = Some(text(value)),
                        b"size=" => self.size = Some(number(value, 10)?),
                        _ => {}
                    }
                }
            }
        }
        Some(())
    }
}

/// The crate's readers are not used, since they take signs and drop high bits, and the format fixes what is valid.
fn number(digits: &[u8], radix: u32) -> Option<u64> {
    let text = str::from_utf8(digits).ok().filter(|text| !text.starts_with('+'))?;
    u64::from_str_radix(text, radix).ok()
}

fn octal(field: &[u8]) -> Option<u64> {
    let text = str::from_utf8(field.split(|&byte| byte == 0).next()?).ok()?;
    number(text.trim_matches(' ').as_bytes(), 8)
}

/// A size is octal, or in GNU's base 256.
fn size_in(field: &[u8; 12]) -> Option<u64> {
    match field {
        [0x80, 0, 0, 0, bytes @ ..] => Some(u64::from_be_bytes(*bytes)),
        _ => octal(field),
    }
}

/// The header in `record`, if its checksum is right. Some old programs summed the bytes as signed.
pub(super) fn checked_header(record: &[u8; RECORD]) -> Option<&Header> {
    const CHECKSUM: std::ops::Range<usize> = 148..156;
    let header = Header::from_byte_slice(record);
    let sum_of = |bytes: &[u8]| bytes.iter().map(|&byte| u32::from(byte)).sum::<u32>();
    let unsigned = sum_of(record) - sum_of(&record[CHECKSUM]) + 8 * u32::from(b' ');
    let signed = || {
        unsigned.wrapping_sub(256 * record.iter().filter(|byte| !byte.is_ascii()).count() as u32)
    };
    let stated = octal(&record[CHECKSUM])?;
    (stated == unsigned.into() || stated == signed().into()).then_some(header)
}
