//! The tree that a code's codewords spell out.
//!
//! It is built from the codewords, not from the merges, so a drawing always agrees with the table.

use super::error::Error;
use super::explanation::{Explanation, in_codeword_order};
use super::symbol::{Symbol, digits};

/// An alphabet with its punctuation. An upright tree of more leaves is too wide to read.
const MAX_UPRIGHT_LEAVES: usize = 40;

pub(super) struct Node<'a> {
    /// The bits that lead to it.
    pub path: String,
    /// The sum of the weights beneath it, as shown. `None` if the code came without weights.
    pub weight: Option<String>,
    /// Set on leaves only.
    pub symbol: Option<&'a Symbol>,
    /// The 0 side comes first.
    pub children: Vec<Node<'a>>,
}

impl Node<'_> {
    /// The last bit of its path.
    pub fn bit(&self) -> usize {
        self.path.ends_with('1').into()
    }

    /// It and all the nodes beneath it, each before its children.
    pub fn all(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::all)).collect()
    }

    /// Whether pictures show it with its root at the top, rather than on its side.
    pub fn is_drawn_upright(&self) -> bool {
        self.all().iter().filter(|node| node.symbol.is_some()).count() <= MAX_UPRIGHT_LEAVES
    }
}

impl Explanation {
    /// Whether the code is prefix-free and every inner node of its tree has two children.
    pub fn is_full(&self) -> bool {
        matches!(self.vacancy(), Ok(None))
    }

    /// Bits that no codeword starts with, unless the tree is full.
    pub(super) fn vacancy(&self) -> Result<Option<String>, Error> {
        self.check_prefix_free()?;
        let root = self.node(&in_codeword_order(&self.alphabet), 0, false);
        let open = root.all().into_iter().find(|it| it.symbol.is_none() && it.children.len() < 2);
        let free_bit = |node: &Node| node.children.first().map_or(0, |child| 1 - child.bit());
        Ok(open.map(|node| format!("{}{}", node.path, free_bit(node))))
    }

    /// The paths to the symbols that the summary lists, or `None` if there are none.
    pub(super) fn drawn_tree(&self) -> Result<Option<Node<'_>>, Error> {
        self.check_prefix_free()?;
        let leaves = in_codeword_order(self.symbols());
        Ok((!leaves.is_empty()).then(|| self.node(&leaves, 0, self.total_weight() > 0)))
    }

    pub(super) fn check_prefix_free(&self) -> Result<(), Error> {
        let Some([first, second]) = self.clash() else { return Ok(()) };
        let relation =
            if first.codeword == second.codeword { "the same as" } else { "a prefix of" };
        let [first, second] = [first, second].map(|it| format!("{}={}", it.name(), it.codeword()));
        Err(Error(format!("the code is not prefix-free: {first} is {relation} {second}")))
    }

    /// `leaves` are prefix-free, in codeword order, and agree in their first `depth` bits.
    fn node<'a>(&self, leaves: &[&'a Symbol], depth: usize, is_weighted: bool) -> Node<'a> {
        let symbol = leaves.first().copied().filter(|leaf| leaf.codeword.len() == depth);
        let sides = leaves.chunk_by(|a, b| a.codeword[..=depth] == b.codeword[..=depth]);
        let sides = sides.filter(|_| symbol.is_none());
        Node {
            path: leaves.first().map_or(String::new(), |leaf| digits(&leaf.codeword[..depth])),
            weight: is_weighted.then(|| self.show(leaves.iter().map(|it| it.weight).sum::<u64>())),
            symbol,
            children: sides.map(|side| self.node(side, depth + 1, is_weighted)).collect(),
        }
    }
}
