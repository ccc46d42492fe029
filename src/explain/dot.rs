//! The tree in Graphviz's DOT language.

use super::error::Error;
use super::explanation::Explanation;
use super::tree::Node;

const PREAMBLE: &str = r#"digraph code {
  ordering=out;
  node [fontname="monospace"];
  edge [fontname="monospace", arrowhead=none];
"#;
/// A large tree lies on its side, so that it grows long and its text need not shrink.
const SIDEWAYS: &str = r#"  rankdir=LR;
  nodesep=0.06;
  ranksep=0.1;
  node [fontsize=10, width=0.3, height=0.2, margin="0.04,0.02"];
  edge [fontsize=10, headport=w];
"#;

impl Explanation {
    /// The tree in Graphviz's DOT language.
    ///
    /// # Errors
    ///
    /// If the code is not prefix-free.
    pub fn tree_dot(&self) -> Result<String, Error> {
        let mut dot = PREAMBLE.to_owned();
        if let Some(root) = self.drawn_tree()? {
            dot += if root.is_drawn_upright() { "" } else { SIDEWAYS };
            draw(&root, "n", &self.weight_captions(), &mut dot);
        }
        Ok(dot + "}\n")
    }
}

/// A node's `id` is `n` and the bits that lead to it, so no label ever becomes a name.
fn draw(node: &Node, id: &str, weight: &impl Fn(&Node) -> Option<String>, dot: &mut String) {
    let (shape, lines) = match node.symbol {
        Some(leaf) => {
            ("box", vec![Some(escape(&leaf.name())), weight(node), Some(leaf.codeword())])
        }
        None => ("ellipse", vec![weight(node)]),
    };
    let label = lines.into_iter().flatten().collect::<Vec<String>>().join("\\n");
    *dot += &format!("  {id} [shape={shape}, label=\"{label}\"];\n");
    for (bit, child) in node.branches() {
        *dot += &format!("  {id} -> {id}{bit} [label=\"{bit}\"];\n");
        draw(child, &format!("{id}{bit}"), weight, dot);
    }
}

/// Graphviz expands HTML entities even inside a quoted label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
