//! The reports for a terminal.

use std::cmp::Ordering;

use super::codewords::Codewords;
use super::columns::Align::{Left, Right};
use super::columns::table;
use super::error::Error;
use super::explanation::{Explanation, Origin};
use super::symbol::Symbol;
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
        let no_tree = || "There is no tree: no symbol occurs.\n".to_owned();
        Ok(self.drawn_tree()?.map_or_else(no_tree, |root| draw(&root, "")))
    }

    fn symbol_table(&self) -> String {
        let total = self.total_weight();
        let amount = if self.denominator == 1 { "count" } else { "weight" };
        let mut headings = vec![("symbol", Left), ("length", Right), ("codeword", Left)];
        if total > 0 {
            headings.splice(1..1, [(amount, Right), ("share", Right)]);
        }
        let row = |symbol: &Symbol| {
            let codeword = if symbol.codeword.is_empty() { "none" } else { &symbol.codeword() };
            let mut row = vec![symbol.name(), symbol.codeword.len().to_string(), codeword.into()];
            if total > 0 {
                let share = format!("{:.2}%", 100.0 * symbol.weight as f64 / total as f64);
                row.splice(1..1, [self.show(symbol.weight), share]);
            }
            row
        };
        table(&headings, self.symbols().into_iter().map(row))
    }

    fn cost_table(&self) -> String {
        let (total, costs) = (self.total_weight() as f64, self.costs());
        if total == 0.0 {
            return String::new();
        }
        let codes = [
            ("8-bit bytes", costs.bytes),
            ("fixed-length", Some(costs.fixed)),
            ("Shannon-Fano", Some(costs.shannon_fano)),
            ("your code", (self.origin == Origin::Person).then_some(costs.explained)),
            ("shared table", (self.origin == Origin::Table).then_some(costs.explained)),
            ("Huffman", Some(costs.huffman)),
        ];
        let row =
            |name: &str, shown, bits: f64| vec![name.into(), shown, format!("{:.3}", bits / total)];
        let rows = codes
            .into_iter()
            .filter_map(|(name, bits)| Some(row(name, self.show(bits?), bits? as f64)));
        let entropy = format!("{:.2}", costs.entropy / self.denominator as f64);
        let headings = [("code", Left), ("total bits", Right), ("bits per symbol", Right)];
        table(&headings, rows.chain([row("entropy bound", entropy, costs.entropy)]))
    }

    fn remarks(&self) -> Vec<String> {
        let (total, one) = (self.total_weight(), self.denominator);
        let mut remarks = match self.origin {
            Origin::Built(_) => self.remarks_on_symbols(),
            Origin::Person => self.verdict(),
            Origin::Table => Vec::new(),
        };
        match self.origin {
            Origin::Person if total == 0 => {
                remarks.push("There are no weights, so the code's cost is not known.".to_owned())
            }
            Origin::Built(Codewords::Canonical | Codewords::Tree) => {}
            _ => remarks.extend((total > 0).then(|| self.cost_against_optimum())),
        }
        if self.origin == Origin::Table && total > 0 {
            remarks.push(
                "The optimum leaves out the cost of sending a code, which a table saves.".into(),
            );
        }
        // Probabilities that miss 1 are often mistyped.
        if one > 1 && total != one && self.alphabet.iter().all(|symbol| symbol.weight < one) {
            let sum = self.show(total);
            remarks.push(format!("The weights add up to {sum}, not 1. Shares are of that sum."));
        }
        remarks
    }

    fn remarks_on_symbols(&self) -> Vec<String> {
        let has_high_byte =
            self.occurring().any(|symbol| matches!(symbol.label[..], [0x80..=0xFF]));
        let on_bytes = match self.are_characters {
            true => "Some bytes are not UTF-8. Each of those is a symbol by itself.",
            false => {
                "Symbols are bytes, as in compression. A character outside ASCII may be several."
            }
        };
        let (count, lengths) =
            (self.occurring().count(), self.occurring().map(|it| it.codeword.len()));
        let depth = lengths.max().unwrap_or(0);
        let on_depth = format!(
            "This code is {depth} bits deep. Compression limits codewords to {MAX_LENGTH} bits."
        );
        let remarks = [
            (
                count < self.alphabet.len(),
                "A symbol of weight 0 never occurs, so it gets no codeword.",
            ),
            (count == 1, "A lone symbol is shown with one bit. Compression stores it just once."),
            (has_high_byte, on_bytes),
            (depth > MAX_LENGTH as usize, &on_depth),
        ];
        remarks.iter().filter(|(applies, _)| *applies).map(|&(_, remark)| remark.into()).collect()
    }

    fn verdict(&self) -> Vec<String> {
        let fullness = match self.vacancy() {
            Ok(None) => "Its tree is full: every inner node has two children.".to_owned(),
            Ok(Some(bits)) => format!("Its tree is not full: no codeword starts with {bits}."),
            Err(not_prefix_free) => return vec![format!("Warning: {not_prefix_free}.")],
        };
        vec!["The code is prefix-free.".to_owned(), fullness]
    }

    fn cost_against_optimum(&self) -> String {
        let costs = self.costs();
        let [cost, optimum] = [costs.explained, costs.huffman].map(|b| self.show(b));
        let percent = 100.0 * costs.explained.abs_diff(costs.huffman) as f64 / costs.huffman as f64;
        let comparison = match costs.explained.cmp(&costs.huffman) {
            Ordering::Greater => format!("{percent:.2}% more than the optimum of {optimum}"),
            Ordering::Equal if self.clash().is_none() => "which is optimal".to_owned(),
            _ => format!("but the optimum for a prefix-free code is {optimum}"),
        };
        format!("The code costs {cost} bits, {comparison}.")
    }
}

fn draw(node: &Node, indent: &str) -> String {
    let mut text = match (node.symbol, &node.weight) {
        (Some(leaf), Some(weight)) => format!("{} ({weight})  {}\n", leaf.name(), leaf.codeword()),
        (Some(leaf), None) => format!("{}  {}\n", leaf.name(), leaf.codeword()),
        (None, Some(weight)) => format!("({weight})\n"),
        (None, None) => "•\n".to_owned(),
    };
    for (child, count) in node.children.iter().zip(1..) {
        let (corner, rail) =
            if count == node.children.len() { ('└', ' ') } else { ('├', '│') };
        let below = draw(child, &format!("{indent}{rail}    "));
        text += &format!("{indent}{corner}─{}─ {below}", child.bit());
    }
    text
}
