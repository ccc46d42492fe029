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
            dot.extend(root.all().into_iter().map(statements));
        }
        Ok(dot + "}\n")
    }
}

/// A node and the edges to its children. It is named by its path, so no label ever becomes a name.
fn statements(Node { path, weight, symbol, children }: &Node) -> String {
    let shape = if symbol.is_some() { "box" } else { "ellipse" };
    let lines =
        [symbol.map(|it| escape(&it.name())), weight.clone(), symbol.map(|it| it.codeword())];
    let label = lines.into_iter().flatten().collect::<Vec<String>>().join("\\n");
    let edge =
        |child: &Node| format!("  n{path} -> n{} [label=\"{}\"];\n", child.path, child.bit());
    let edges: String = children.iter().map(edge).collect();
    format!("  n{path} [shape={shape}, label=\"{label}\"];\n{edges}")
}

/// Graphviz expands HTML entities even inside a quoted label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
