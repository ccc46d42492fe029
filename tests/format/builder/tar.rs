//! Tars, header by header.

pub const POSIX: &[u8] = b"ustar\x0000";
pub const GNU: &[u8] = b"ustar  \0";
pub const END: [u8; 512] = [0; 512];

#[derive(Clone)]
pub struct Header(pub [u8; 512]);

impl Header {
    pub fn new(kind: u8, name: &str, size: usize) -> Header {
        let header = Header([0; 512]).with(0, name.as_bytes()).with(100, b"0000644");
        header.with(124, format!("{size:011o}").as_bytes()).with(156, &[kind]).with(257, POSIX)
    }

    pub fn with(mut self, place: usize, bytes: &[u8]) -> Header {
        self.0[place..][..bytes.len()].copy_from_slice(bytes);
        self
    }

    /// The header with its checksum, and then the padded content.
    pub fn and(self, content: &[u8]) -> Vec<u8> {
        self.summed_as(i32::from, content)
    }

    pub fn summed_as(self, value: fn(u8) -> i32, content: &[u8]) -> Vec<u8> {
        let header = self.with(148, b"        ");
        let sum: i32 = header.0.into_iter().map(value).sum();
        let mut bytes = [&header.with(148, format!("{sum:06o}\0").as_bytes()).0, content].concat();
        bytes.resize(bytes.len().next_multiple_of(512), 0);
        bytes
    }
}

pub fn member(kind: u8, name: &str, content: &[u8]) -> Vec<u8> {
    Header::new(kind, name, content.len()).and(content)
}

pub fn file(name: &str, content: &[u8]) -> Vec<u8> {
    member(b'0', name, content)
}

pub fn hard_link(name: &str, target: &str) -> Vec<u8> {
    Header::new(b'1', name, 0).with(157, target.as_bytes()).and(&[])
}

/// An extension of kind `L` or `K`.
pub fn long(kind: u8, name: &str) -> Vec<u8> {
    let content = [name.as_bytes(), &[0]].concat();
    Header::new(kind, "././@LongLink", content.len()).with(257, GNU).and(&content)
}

/// A header of kind `x` or `g`, with records of the form `key=value`.
pub fn pax(kind: u8, records: &[&str]) -> Vec<u8> {
    let with_length = |record: &&str| {
        let line = |length: usize| format!("{length} {record}\n");
        (record.len()..).find(|&length| line(length).len() == length).map(line).unwrap()
    };
    member(kind, "pax", records.iter().map(with_length).collect::<String>().as_bytes())
}

/// A sparse file in GNU's old form, with so many blocks of its map before its content.
pub fn sparse(name: &str, blocks: usize, content: &[u8]) -> Vec<u8> {
    let header = Header::new(b'S', name, content.len()).with(257, GNU);
    let block = |number| Header([b'0'; 512]).with(504, &[u8::from(number < blocks)]).0;
    let map: Vec<u8> = (1..=blocks).flat_map(block).collect();
    header.with(482, &[u8::from(blocks > 0)]).and(&[&map, content].concat())
}
