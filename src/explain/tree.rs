//! The tree that a code's codewords spell out.
//!
//! It is built from the codewords, not from the merges, so a drawing always agrees with the table.

use bitvec::prelude::BitVec;

use super::error::{Error, Problem};
use super::explanation::{Explanation, in_codeword_order};
use super::symbol::{Symbol, digits};

/// An alphabet with its punctuation. An upright tree of more leaves is too wide to read.
const MOST_UPRIGHT_LEAVES: usize = 40;

pub(super) struct Node<'a> {
    /// The sum of the weights beneath it.
    pub weight: u64,
    /// Set on leaves only.
    pub symbol: Option<&'a Symbol>,
    /// Where a 0 and a 1 lead.
    pub children: [Option<Box<Node<'a>>>; 2],
}

impl<'a> Node<'a> {
    /// `symbols` are prefix-free, in codeword order, and agree in their first `depth` bits.
    fn above(symbols: &[&'a Symbol], depth: usize) -> Self {
        let weight = symbols.iter().map(|symbol| symbol.weight).sum();
        if let [symbol] = symbols
            && symbol.codeword.len() == depth
        {
            return Self { weight, symbol: Some(symbol), children: [None, None] };
        }
        let (zeros, ones) = symbols.split_at(symbols.partition_point(|s| !s.codeword[depth]));
        let child = |side: &[_]| (!side.is_empty()).then(|| Box::new(Self::above(side, depth + 1)));
        Self { weight, symbol: None, children: [child(zeros), child(ones)] }
    }

    /// Each child, after the bit that leads to it.
    pub fn branches(&self) -> impl Iterator<Item = (usize, &Node<'a>)> {
        self.children.iter().enumerate().filter_map(|(bit, child)| Some((bit, child.as_deref()?)))
    }

    /// Whether pictures show it with its root at the top, rather than on its side.
    pub fn is_drawn_upright(&self) -> bool {
        self.leaf_count() <= MOST_UPRIGHT_LEAVES
    }

    fn leaf_count(&self) -> usize {
        self.branches().map(|(_, child)| child.leaf_count()).sum::<usize>().max(1)
    }

    pub fn inner_weights(&self) -> Vec<u64> {
        let below = self.branches().flat_map(|(_, child)| child.inner_weights());
        below.chain(self.symbol.is_none().then_some(self.weight)).collect()
    }

    /// The first path from here that leads to no symbol.
    fn vacancy(&self) -> Option<BitVec> {
        if self.symbol.is_some() {
            return None;
        }
        self.children.iter().zip([false, true]).find_map(|(child, bit)| {
            let mut path = child.as_deref().map_or(Some(BitVec::new()), Node::vacancy)?;
            path.insert(0, bit);
            Some(path)
        })
    }
}

impl Explanation {
    /// Whether the code is prefix-free and every inner node of its tree has two children.
    pub fn is_full(&self) -> bool {
        matches!(self.vacancy(), Ok(None))
    }

    /// Bits that no codeword starts with, unless the tree is full.
    pub(super) fn vacancy(&self) -> Result<Option<String>, Error> {
        Ok(self.whole_tree()?.vacancy().map(|path| digits(&path)))
    }

    pub(super) fn whole_tree(&self) -> Result<Node<'_>, Error> {
        self.tree_of(&self.alphabet)
    }

    /// The paths to the symbols that the summary lists, or `None` if there are none.
    pub(super) fn drawn_tree(&self) -> Result<Option<Node<'_>>, Error> {
        let root = self.tree_of(self.symbols())?;
        Ok((root.branches().count() > 0).then_some(root))
    }

    /// A node's weight as drawn: nothing if the code came without weights.
    pub(super) fn weight_captions(&self) -> impl Fn(&Node) -> Option<String> {
        let (is_weighted, denominator) = (self.total_weight() > 0, self.denominator);
        move |node| is_weighted.then(|| denominator.show(node.weight))
    }

    fn tree_of<'a>(
        &self,
        symbols: impl IntoIterator<Item = &'a Symbol>,
    ) -> Result<Node<'a>, Error> {
        let Some([first, second]) = self.clash() else {
            return Ok(Node::above(&in_codeword_order(symbols), 0));
        };
        let spell = |symbol: &Symbol| format!("{}={}", symbol.name(), symbol.codeword());
        let relation =
            if first.codeword == second.codeword { "the same as" } else { "a prefix of" };
        let clash = format!("{} is {relation} {}", spell(first), spell(second));
        Err(Error(Problem::NotPrefixFree { clash }))
    }
}
