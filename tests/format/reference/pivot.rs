//! "The pivot layout".

use std::collections::VecDeque;

use super::input::Input;
use super::{Lengths, Verdict};

const CHUNK: usize = 32_768;

struct Group {
    bytes: Vec<u8>,
    width: usize,
    depth: usize,
}

enum Node {
    Group(Group),
    Fork(Box<Node>, Box<Node>),
}

pub fn decode_pivot(input: &mut Input, lengths: &Lengths, count: usize) -> Verdict<Vec<u8>> {
    let root = subtree(&mut ordered_groups(lengths), 0);
    let mut symbols = Vec::new();
    while symbols.len() < count {
        symbols.extend(read_node(input, &root, CHUNK.min(count - symbols.len()))?);
    }
    Ok(symbols)
}

fn ordered_groups(lengths: &Lengths) -> VecDeque<Group> {
    let mut groups = Vec::new();
    for length in 1..=15 {
        let mut left: Vec<u8> =
            (0..=255).filter(|&byte| usize::from(lengths[usize::from(byte)]) == length).collect();
        while !left.is_empty() {
            let width = left.len().min(128).ilog2() as usize;
            let bytes = left.drain(..1 << width).collect();
            groups.push(Group { bytes, width, depth: length - width });
        }
    }
    // The sort is stable, so ties stay by length and then as they were cut.
    groups.sort_by_key(|group| group.depth);
    groups.into()
}

fn subtree(groups: &mut VecDeque<Group>, depth: usize) -> Node {
    if groups[0].depth == depth {
        return Node::Group(groups.pop_front().unwrap());
    }
    let left = subtree(groups, depth + 1);
    let right = subtree(groups, depth + 1);
    Node::Fork(Box::new(left), Box::new(right))
}

/// Reads the `count` symbols that reach `node`.
fn read_node(input: &mut Input, node: &Node, count: usize) -> Verdict<Vec<u8>> {
    match node {
        Node::Group(group) => input.bit_string(|bits| {
            (0..count).map(|_| Ok(group.bytes[bits.field(group.width)?])).collect()
        }),
        Node::Fork(left, right) => {
            let goes_right: Vec<bool> =
                input.bit_string(|bits| (0..count).map(|_| bits.bit()).collect())?;
            let right_count = goes_right.iter().filter(|&&bit| bit).count();
            let mut left = read_node(input, left, count - right_count)?.into_iter();
            let mut right = read_node(input, right, right_count)?.into_iter();
            let next = |bit: bool| if bit { right.next().unwrap() } else { left.next().unwrap() };
            Ok(goes_right.into_iter().map(next).collect())
        }
    }
}
