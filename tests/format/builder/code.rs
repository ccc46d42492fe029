//! Code lengths, the two layouts, table files and bare messages.

use std::collections::BTreeMap;

use super::fields::{bit_string, field, with_crc};
use crate::reference::Lengths;

/// The code that gives each of `bytes` the length at the same place in `lengths`.
pub fn code(bytes: &[u8], lengths: &[u8]) -> Lengths {
    let mut code = [0; 256];
    for (&byte, &length) in bytes.iter().zip(lengths) {
        code[usize::from(byte)] = length;
    }
    code
}

pub fn gamma(value: usize) -> String {
    let z = value.ilog2() as usize;
    "0".repeat(z) + "1" + &field(value, z)
}

pub fn rice(value: usize, k: usize) -> String {
    "0".repeat(value >> k) + "1" + &field(value, k)
}

pub fn code_lengths(lengths: &Lengths, k: usize) -> Vec<u8> {
    let mut bits = field(k, 2);
    let mut skipped = 1;
    let mut previous = 8;
    for run in lengths.chunk_by(|a, b| (*a == 0) == (*b == 0)) {
        if run[0] == 0 {
            skipped += run.len();
            continue;
        }
        bits += &(gamma(skipped) + &gamma(run.len()));
        skipped = 0;
        for &length in run {
            let d = 2 * length.abs_diff(previous) - u8::from(length < previous);
            bits += &rice(usize::from(d), k);
            previous = length;
        }
    }
    bit_string(&bits)
}

/// Gives canonical codewords to items that come sorted by their lengths.
fn canonical<T>(items: Vec<(u8, T)>) -> impl Iterator<Item = (String, T)> {
    let mut space_used = 0;
    items.into_iter().map(move |(length, item)| {
        let codeword = format!("{space_used:015b}")[..usize::from(length)].to_owned();
        space_used += 1 << (15 - length);
        (codeword, item)
    })
}

fn bytes_by_length(lengths: &Lengths) -> Vec<(u8, u8)> {
    let mut bytes: Vec<(u8, u8)> = lengths.iter().copied().zip(0..=255).collect();
    bytes.retain(|&(length, _)| length != 0);
    bytes.sort();
    bytes
}

fn codewords(lengths: &Lengths, symbols: &[u8]) -> String {
    let by_byte: BTreeMap<u8, String> =
        canonical(bytes_by_length(lengths)).map(|(codeword, byte)| (byte, codeword)).collect();
    symbols.iter().map(|symbol| by_byte[symbol].as_str()).collect()
}

pub fn serial(lengths: &Lengths, symbols: &[u8]) -> Vec<u8> {
    bit_string(&codewords(lengths, symbols))
}

/// Unlike the reference decoder, this builds no tree: a node is named by its path, the groups'
/// paths are a canonical code, and sorted paths are in the order in which the nodes write.
pub fn pivot(lengths: &Lengths, symbols: &[u8]) -> Vec<u8> {
    let bytes = bytes_by_length(lengths);
    let mut groups = Vec::new();
    for mut left in bytes.chunk_by(|a, b| a.0 == b.0) {
        while !left.is_empty() {
            let width = left.len().ilog2().min(7) as u8;
            let group = left.split_off(..1 << width).unwrap();
            groups.push((group[0].0 - width, group));
        }
    }
    groups.sort_by_key(|&(depth, _)| depth);
    let mut routes = BTreeMap::new();
    for (path, group) in canonical(groups) {
        for (place, (_, byte)) in group.iter().enumerate() {
            routes.insert(byte, (path.clone(), field(place, group.len().ilog2() as usize)));
        }
    }

    let mut coded = Vec::new();
    for chunk in symbols.chunks(32_768) {
        let mut nodes: BTreeMap<&str, String> = BTreeMap::new();
        for (path, place) in chunk.iter().map(|symbol| &routes[symbol]) {
            for (depth, turn) in path.char_indices() {
                nodes.entry(&path[..depth]).or_default().push(turn);
            }
            nodes.entry(path).or_default().push_str(place);
        }
        coded.extend(nodes.values().flat_map(|bits| bit_string(bits)));
    }
    coded
}

pub fn table_file(version: u8, lengths: &Lengths) -> Vec<u8> {
    let bits: String = lengths.iter().map(|&length| field(usize::from(length), 4)).collect();
    with_crc(&[vec![0x89, 0x48, 0x54, 0x0A, version], bit_string(&bits)].concat())
}

pub fn bare_message(lengths: &Lengths, message: &[u8]) -> Vec<u8> {
    bit_string(&(codewords(lengths, message) + "1"))
}
