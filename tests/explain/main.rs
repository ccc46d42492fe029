//! `huff explain`, through the real binary.

mod known_answers;
mod support;
