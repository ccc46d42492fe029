//! The reports for a terminal.

use std::cmp::Ordering;

use super::codewords::Codewords;
use super::columns::Align::{Left, Right};
use super::columns::Columns;
use super::error::Error;
use super::explanation::{Explanation, Origin};
use super::tree::Node;
use crate::huffman::MAX_LENGTH;

impl Explanation {
    /// A table of the symbols, a table of the costs, and remarks on the code.
    pub fn summary_text(&self) -> String {
        if self.alphabet.is_empty() {
            return "The input is empty: there are no symbols to code.\n".to_owned();
        }
        let remarks = self.remarks().into_iter().map(|remark| remark + "\n").collect();
        let mut sections = vec![self.symbol_table(), self.cost_table(), remarks];
        sections.retain(|section| !section.is_empty());
        sections.join("\n")
    }

    /// The tree in box-drawing characters, with weights in parentheses and bits on the edges.
    ///
    /// # Errors
    ///
    /// If the code is not prefix-free.
    pub fn tree_text(&self) -> Result<String, Error> {
        let Some(root) = self.drawn_tree()? else {
            return Ok("There is no tree: no symbol occurs.\n".to_owned());
        };
        let weight = self.weight_captions();
        let caption = |node: &Node| match (node.symbol, weight(node)) {
            (Some(leaf), Some(weight)) => {
                format!("{} ({weight})  {}", leaf.name(), leaf.codeword())
            }
            (Some(leaf), None) => format!("{}  {}", leaf.name(), leaf.codeword()),
            (None, Some(weight)) => format!("({weight})"),
            (None, None) => "•".to_owned(),
        };
        let mut text = String::new();
        draw(&root, "", &caption, &mut text);
        Ok(text)
    }

    fn symbol_table(&self) -> String {
        let total = self.total_weight();
        let amount = if self.denominator.get() == 1 { "count" } else { "weight" };
        let (length, codeword) = (("length", Right), ("codeword", Left));
        let mut table = if total > 0 {
            Columns::new(&[("symbol", Left), (amount, Right), ("share", Right), length, codeword])
        } else {
            Columns::new(&[("symbol", Left), length, codeword])
        };
        for symbol in self.symbols() {
            let mut row = vec![symbol.name()];
            if total > 0 {
                row.push(self.denominator.show(symbol.weight));
                row.push(format!("{:.2}%", 100.0 * symbol.weight as f64 / total as f64));
            }
            row.push(symbol.codeword.len().to_string());
            row.push(if symbol.codeword.is_empty() {
                "none".to_owned()
            } else {
                symbol.codeword()
            });
            table.rows.push(row);
        }
        table.render()
    }

    fn cost_table(&self) -> String {
        let total = self.total_weight() as f64;
        if total == 0.0 {
            return String::new();
        }
        let costs = self.costs();
        let codes = [
            ("8-bit bytes", costs.bytes),
            ("fixed-length", Some(costs.fixed)),
            ("Shannon-Fano", Some(costs.shannon_fano)),
            ("your code", (self.origin == Origin::Person).then_some(costs.explained)),
            ("shared table", (self.origin == Origin::Table).then_some(costs.explained)),
            ("Huffman", Some(costs.huffman)),
        ];
        let mut table =
            Columns::new(&[("code", Left), ("total bits", Right), ("bits per symbol", Right)]);
        let mut add = |name: &str, shown: String, bits: f64| {
            table.rows.push(vec![name.to_owned(), shown, format!("{:.3}", bits / total)]);
        };
        for (name, bits) in codes {
            if let Some(bits) = bits {
                add(name, self.denominator.show(bits), bits as f64);
            }
        }
        let entropy = costs.entropy / self.denominator.get() as f64;
        add("entropy bound", format!("{entropy:.2}"), costs.entropy);
        table.render()
    }

    fn remarks(&self) -> Vec<String> {
        let mut remarks = match self.origin {
            Origin::Built(Codewords::ShannonFano) if self.total_weight() > 0 => {
                [self.remarks_on_symbols(), self.cost_against_optimum()].concat()
            }
            Origin::Built(_) => self.remarks_on_symbols(),
            Origin::Person => [self.verdict(), self.cost_against_optimum()].concat(),
            Origin::Table if self.total_weight() == 0 => Vec::new(),
            Origin::Table => {
                let caveat =
                    "The optimum leaves out the cost of sending a code, which a table saves.";
                [self.cost_against_optimum(), vec![caveat.to_owned()]].concat()
            }
        };
        // Probabilities that miss 1 are often mistyped.
        let (total, one) = (self.total_weight(), self.denominator.get());
        if one > 1 && total != one && self.alphabet.iter().all(|symbol| symbol.weight < one) {
            let sum = self.denominator.show(total);
            remarks.push(format!("The weights add up to {sum}, not 1. Shares are of that sum."));
        }
        remarks
    }

    fn remarks_on_symbols(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if self.alphabet.iter().any(|symbol| symbol.weight == 0) {
            remarks.push("A symbol of weight 0 never occurs, so it gets no codeword.".to_owned());
        }
        if self.occurring().count() == 1 {
            remarks.push(
                "A lone symbol is shown with one bit. Compression stores it just once.".to_owned(),
            );
        }
        if self.occurring().any(|symbol| matches!(symbol.label[..], [0x80..=0xFF])) {
            let remark = if self.are_characters {
                "Some bytes are not UTF-8. Each of those is a symbol by itself."
            } else {
                "Symbols are bytes, as in compression. A character outside ASCII may be several."
            };
            remarks.push(remark.to_owned());
        }
        let depth = self.occurring().map(|symbol| symbol.codeword.len()).max().unwrap_or(0);
        if depth > MAX_LENGTH as usize {
            remarks.push(format!(
                "This code is {depth} bits deep. Compression limits codewords to {MAX_LENGTH} bits."
            ));
        }
        remarks
    }

    fn verdict(&self) -> Vec<String> {
        let fullness = match self.vacancy() {
            Ok(None) => "Its tree is full: every inner node has two children.".to_owned(),
            Ok(Some(bits)) => format!("Its tree is not full: no codeword starts with {bits}."),
            Err(not_prefix_free) => return vec![format!("Warning: {not_prefix_free}.")],
        };
        vec!["The code is prefix-free.".to_owned(), fullness]
    }

    fn cost_against_optimum(&self) -> Vec<String> {
        if self.total_weight() == 0 {
            return vec!["There are no weights, so the code's cost is not known.".to_owned()];
        }
        let costs = self.costs();
        let [cost, optimum] = [costs.explained, costs.huffman].map(|b| self.denominator.show(b));
        let percent = 100.0 * costs.explained.abs_diff(costs.huffman) as f64 / costs.huffman as f64;
        let comparison = match costs.explained.cmp(&costs.huffman) {
            Ordering::Greater => format!("{percent:.2}% more than the optimum of {optimum}"),
            Ordering::Equal if self.clash().is_none() => "which is optimal".to_owned(),
            _ => format!("but the optimum for a prefix-free code is {optimum}"),
        };
        vec![format!("The code costs {cost} bits, {comparison}.")]
    }
}

fn draw(node: &Node, indent: &str, caption: &impl Fn(&Node) -> String, text: &mut String) {
    *text += &(caption(node) + "\n");
    for (bit, child) in node.branches() {
        let is_last = bit == 1 || node.children[1].is_none();
        let (corner, rail) = if is_last { ('└', ' ') } else { ('├', '│') };
        *text += &format!("{indent}{corner}─{bit}─ ");
        draw(child, &format!("{indent}{rail}    "), caption, text);
    }
}
