//! Shows what Huffman coding does to an input: the code, its cost, the merges and the tree.
//!
//! The counter, the tree builder and the canonical code are those that compression uses.
//! The reports and drawings are for people: their wording and layout may change in any release.
//!
//! ```
//! use huf::explain::{Codewords, Explanation, Weights};
//!
//! let weights = Weights::new([("a", 45), ("b", 13), ("c", 12), ("d", 16), ("e", 9), ("f", 5)])?;
//! let explanation = Explanation::huffman(weights.clone());
//! assert_eq!(explanation.costs().huffman, 224);
//! assert_eq!(explanation.encode(b"abc")?, "0100101");
//! assert_eq!(explanation.decode("0100101")?, b"abc");
//! println!("{}\n{}", explanation.summary_text(), explanation.tree_text()?);
//!
//! let as_in_a_textbook = Explanation::new(weights, Codewords::Tree);
//! assert_eq!(as_in_a_textbook.encode(b"abc")?, "0101100");
//! # Ok::<(), huf::explain::Error>(())
//! ```

mod codewords;
mod columns;
mod costs;
mod dot;
mod error;
mod explanation;
mod message;
mod names;
mod readings;
mod steps;
mod svg;
mod symbol;
mod text;
mod tree;
mod weights;

pub use codewords::Codewords;
pub use costs::Costs;
pub use error::Error;
pub use explanation::Explanation;
pub use symbol::Symbol;
pub use weights::Weights;
