//! How a code was built, step by step, for a terminal.

use unicode_width::UnicodeWidthStr;

use super::codewords::Codewords;
use super::columns::Align::{Left, Right};
use super::columns::table;
use super::explanation::{Explanation, Origin};
use super::symbol::Symbol;
use crate::huffman::tree::Merge;

/// These keep a row within about 100 columns.
const MAX_QUEUE_WIDTH: usize = 56;
const MAX_GROUP_WIDTH: usize = 30;

impl Explanation {
    /// A table of the merges that Huffman's algorithm makes, each with the queue that it leaves.
    /// For a Shannon-Fano code, a table of its splits.
    pub fn steps_text(&self) -> String {
        let has_splits = self.origin == Origin::Built(Codewords::ShannonFano);
        if self.occurring().count() < 2 {
            let verb = if has_splits { "split" } else { "merge" };
            return format!("There is nothing to {verb}: fewer than two symbols occur.\n");
        }
        if has_splits { self.split_table() } else { self.merge_table() }
    }

    fn merge_table(&self) -> String {
        let merges = self.huffman_merges();
        // Each node as the table names it, and more briefly for the queue.
        let leaf = |symbol: &Symbol| {
            let (name, weight) = (symbol.name(), self.show(symbol.weight));
            (format!("{name} ({weight})"), format!("{name}:{weight}"))
        };
        let (mut nodes, mut brief): (Vec<String>, Vec<String>) = self.occurring().map(leaf).unzip();
        let rows = merges.iter().zip(1..).map(|(merge, step)| {
            let [lighter, heavier] = [merge.lighter, merge.heavier].map(|node| nodes[node].clone());
            let weight = self.show(merge.weight);
            nodes.push(format!("step {step} ({weight})"));
            brief.push(format!("({weight})"));
            vec![format!("{step}"), lighter, heavier, weight, queue(&brief, &merges[step..])]
        });
        let taken = [("step", Right), ("lightest", Left), ("next lightest", Left)];
        let mut text =
            table(&[&taken[..], &[("merged", Right), ("queue afterwards", Left)]].concat(), rows);
        if self.origin == Origin::Built(Codewords::Canonical) {
            text += "\nThe merges fix each symbol's code length. The canonical code keeps the \
                     lengths but\nregroups the symbols, so its tree may have other inner weights. \
                     `--codewords tree` does not.\n";
        }
        text
    }

    fn split_table(&self) -> String {
        let rows = self.splits().into_iter().zip(1..).map(|([zeros, ones], step)| {
            let (zero, one) = (zeros[0].codeword(), ones[0].codeword());
            let shared = zero.bytes().zip(one.bytes()).take_while(|(a, b)| a == b).count();
            vec![format!("{step}"), zero[..shared].into(), self.group(&zeros), self.group(&ones)]
        });
        table(&[("step", Right), ("prefix", Left), ("0 side", Left), ("1 side", Left)], rows)
    }

    fn group(&self, symbols: &[&Symbol]) -> String {
        let weight = self.show(symbols.iter().map(|symbol| symbol.weight).sum::<u64>());
        let names: Vec<String> = symbols.iter().map(|symbol| symbol.name()).collect();
        match (&names[..], names.join(" ")) {
            ([first, _, .., last], all) if all.width() > MAX_GROUP_WIDTH => {
                format!("{first} … {last}, {} symbols ({weight})", names.len())
            }
            (_, all) => format!("{all} ({weight})"),
        }
    }
}

/// Of the `nodes` made so far, those that wait for the `later` merges, lightest first.
fn queue(nodes: &[String], later: &[Merge]) -> String {
    if later.is_empty() {
        return nodes[nodes.len() - 1].clone();
    }
    // Merges take nodes in the order in which they stand in the queue.
    let taken = later.iter().flat_map(|merge| [merge.lighter, merge.heavier]);
    let waiting = taken.filter_map(|node| nodes.get(node).map(String::as_str));
    let listed = (later.len() < MAX_QUEUE_WIDTH).then(|| waiting.collect::<Vec<&str>>().join(" "));
    let readable = listed.filter(|listed| listed.width() <= MAX_QUEUE_WIDTH);
    readable.unwrap_or_else(|| format!("{} nodes", later.len() + 1))
}
