//! "Scanning a tar".

use std::ops::Range;

use super::input::Input;
use super::{Refusal, Verdict, must};

const MAX_EXTENSION: u64 = 2_097_152;
const POSIX_MAGIC: &[u8] = b"ustar\x0000";
const GNU_MAGIC: &[u8] = b"ustar  \0";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Plain,
    /// With the name of its target.
    HardLink(Vec<u8>),
    Global,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    pub name: Vec<u8>,
    pub kind: Kind,
    pub extent: Range<u64>,
}

pub struct Members {
    /// Those before the first that is invalid.
    pub valid: Vec<Member>,
    pub verdict: Verdict<()>,
}

/// What the extensions of a member have given so far.
#[derive(Default)]
struct Extensions<'a> {
    name: Option<&'a [u8]>,
    has_sparse_name: bool,
    target: Option<&'a [u8]>,
    size: Option<u64>,
}

pub fn scan(tar: &[u8]) -> Members {
    scan_from(tar, 0)
}

pub fn scan_from(tar: &[u8], start: u64) -> Members {
    let (mut input, mut members) = (Input::new(tar), Vec::new());
    if let Err(refusal) = input.take(start as usize) {
        return Members { valid: members, verdict: Err(refusal) };
    }
    while input.left() > 0 || input.position() == 0 {
        match read_member(&mut input) {
            Ok(Some(member)) => members.push(member),
            Ok(None) => break,
            Err(refusal) => return Members { valid: members, verdict: Err(refusal) },
        }
    }
    Members { valid: members, verdict: Ok(()) }
}

/// Gives nothing at the zeros that end the tar.
fn read_member(input: &mut Input) -> Verdict<Option<Member>> {
    let (start, mut given) = (input.position() as u64, Extensions::default());
    let (header, size) = loop {
        let header = input.take(512)?;
        if header == [0; 512] {
            return Ok(None);
        }
        check_sum(header)?;
        let size = size_of(&header[124..136])?;
        if !b"LKx".contains(&header[156]) {
            break (header, size);
        }
        must(size <= MAX_EXTENSION, "an extension is within the limit")?;
        let content = content(input, size)?;
        match header[156] {
            b'L' => given.name = Some(content),
            b'K' => given.target = Some(content),
            _ => given.apply_records(content)?,
        }
    };
    let magic = &header[257..265];
    if header[156] == b'S' && magic == GNU_MAGIC && header[482] != 0 {
        while input.take(512)?[504] != 0 {}
    }
    let (kind, size) = match header[156] {
        b'1' => {
            let target = until_zero(given.target.unwrap_or(&header[157..257]));
            (Kind::HardLink(target.to_vec()), given.size.unwrap_or(0))
        }
        b'5' => (Kind::Plain, 0),
        b'g' => (Kind::Global, given.size.unwrap_or(size)),
        _ => (Kind::Plain, given.size.unwrap_or(size)),
    };
    content(input, size)?;
    let (name, prefix) = (until_zero(&header[..100]), until_zero(&header[345..500]));
    let name = match given.name.map(until_zero).filter(|name| !name.is_empty()) {
        Some(name) => name.to_vec(),
        None if magic == POSIX_MAGIC && !prefix.is_empty() => [prefix, b"/", name].concat(),
        None => name.to_vec(),
    };
    Ok(Some(Member { name, kind, extent: start..input.position() as u64 }))
}

impl<'a> Extensions<'a> {
    fn apply_records(&mut self, mut records: &'a [u8]) -> Verdict<()> {
        while records.first().is_some_and(|&byte| byte != 0) {
            let digits = split_at(records, b' ')?.0;
            let mut input = Input::new(records);
            let record = input.take(number(digits, 10)? as usize)?;
            must(record.ends_with(b"\n"), "a record ends with a line feed")?;
            let (key, value) = split_at(split_at(&record[..record.len() - 1], b' ')?.1, b'=')?;
            match key {
                b"path" if !self.has_sparse_name => self.name = Some(value),
                b"GNU.sparse.name" => (self.name, self.has_sparse_name) = (Some(value), true),
                b"linkpath" => self.target = Some(value),
                b"size" => self.size = Some(number(value, 10)?),
                _ => {}
            }
            records = input.rest();
        }
        Ok(())
    }
}

fn split_at(bytes: &[u8], separator: u8) -> Verdict<(&[u8], &[u8])> {
    let place = bytes.iter().position(|&byte| byte == separator);
    let place = place.ok_or(Refusal::Rejected("a record has a length, a key and a value"))?;
    Ok((&bytes[..place], &bytes[place + 1..]))
}

fn content<'a>(input: &mut Input<'a>, size: u64) -> Verdict<&'a [u8]> {
    let content = input.take(size as usize)?;
    input.take(content.len().next_multiple_of(512) - content.len())?;
    Ok(content)
}

fn check_sum(header: &[u8]) -> Verdict<()> {
    let bytes = || header[..148].iter().chain(b"        ").chain(&header[156..]);
    let unsigned: i64 = bytes().map(|&byte| i64::from(byte)).sum();
    let signed: i64 = bytes().map(|&byte| i64::from(byte as i8)).sum();
    let stated = octal(&header[148..156])? as i64;
    must(stated == unsigned || stated == signed, "a header matches its checksum")
}

fn size_of(field: &[u8]) -> Verdict<u64> {
    if field[0] < 0x80 {
        return octal(field);
    }
    must(field[..4] == [0x80, 0, 0, 0], "a size in base 256 is from 0 to 2^64 - 1")?;
    Ok(u64::from_be_bytes(field[4..].try_into().unwrap()))
}

fn octal(field: &[u8]) -> Verdict<u64> {
    number(String::from_utf8_lossy(until_zero(field)).trim_matches(' ').as_bytes(), 8)
}

fn number(digits: &[u8], radix: u32) -> Verdict<u64> {
    let value = str::from_utf8(digits).ok().and_then(|text| u64::from_str_radix(text, radix).ok());
    let value = value.filter(|_| digits.iter().all(u8::is_ascii_digit));
    value.ok_or(Refusal::Rejected("a number has digits and nothing else"))
}

fn until_zero(bytes: &[u8]) -> &[u8] {
    bytes.split(|&byte| byte == 0).next().unwrap()
}
