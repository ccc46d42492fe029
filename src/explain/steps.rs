//! How a code was built, step by step, for a terminal.

use unicode_width::UnicodeWidthStr;

use super::codewords::Codewords;
use super::columns::Align::{Left, Right};
use super::columns::Columns;
use super::explanation::{Explanation, Origin};
use super::symbol::Symbol;
use crate::huffman::tree::Merge;

/// These keep a row within about 100 columns.
const WIDEST_QUEUE: usize = 56;
const WIDEST_GROUP: usize = 30;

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
        let show = |weight: u64| self.denominator.show(weight);
        // Each node as the table names it, and more briefly for the queue.
        let leaf = |symbol: &Symbol| {
            let (name, weight) = (symbol.name(), show(symbol.weight));
            (format!("{name} ({weight})"), format!("{name}:{weight}"))
        };
        let (mut nodes, mut brief): (Vec<String>, Vec<String>) = self.occurring().map(leaf).unzip();
        let mut table = Columns::new(&[
            ("step", Right),
            ("lightest", Left),
            ("next lightest", Left),
            ("merged", Right),
            ("queue afterwards", Left),
        ]);
        for (merge, step) in merges.iter().zip(1..) {
            let [lighter, heavier] = [merge.lighter, merge.heavier].map(|node| nodes[node].clone());
            let weight = show(merge.weight);
            nodes.push(format!("step {step} ({weight})"));
            brief.push(format!("({weight})"));
            let queue = queue(&brief, &merges[step..]);
            table.rows.push(vec![format!("{step}"), lighter, heavier, weight, queue]);
        }
        let mut text = table.render();
        if self.origin == Origin::Built(Codewords::Canonical) && self.tree_differs_from(&merges) {
            text += "\nThe merges fix each symbol's code length. The canonical code keeps the \
                     lengths but\nregroups the symbols, so its tree has other inner weights. \
                     `--codewords tree` does not.\n";
        }
        text
    }

    fn tree_differs_from(&self, merges: &[Merge]) -> bool {
        let mut drawn = self.whole_tree().map(|root| root.inner_weights()).unwrap_or_default();
        drawn.sort_unstable();
        !drawn.into_iter().eq(merges.iter().map(|merge| merge.weight))
    }

    fn split_table(&self) -> String {
        let mut table =
            Columns::new(&[("step", Right), ("prefix", Left), ("0 side", Left), ("1 side", Left)]);
        for ([zeros, ones], step) in self.splits().iter().zip(1..) {
            let (zero, one) = (zeros[0].codeword(), ones[0].codeword());
            let shared = zero.chars().zip(one.chars()).take_while(|(a, b)| a == b);
            let path = shared.map(|(bit, _)| bit).collect();
            table.rows.push(vec![format!("{step}"), path, self.group(zeros), self.group(ones)]);
        }
        table.render()
    }

    fn group(&self, symbols: &[&Symbol]) -> String {
        let weight = self.denominator.show(symbols.iter().map(|symbol| symbol.weight).sum::<u64>());
        let names: Vec<String> = symbols.iter().map(|symbol| symbol.name()).collect();
        match (&names[..], names.join(" ")) {
            ([first, _, .., last], all) if all.width() > WIDEST_GROUP => {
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
    let listed = (later.len() < WIDEST_QUEUE).then(|| waiting.collect::<Vec<&str>>().join(" "));
    let readable = listed.filter(|listed| listed.width() <= WIDEST_QUEUE);
    readable.unwrap_or_else(|| format!("{} nodes", later.len() + 1))
}
