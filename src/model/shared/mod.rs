//! What the models are built from. Nothing here knows any model.

pub(super) mod bid;
pub(super) mod cells;
pub(super) mod columns;
pub(super) mod context;
pub(super) mod copies;
pub(super) mod effort;
pub(super) mod estimate;
pub(super) mod level;
pub(super) mod lz;
pub(super) mod nested;
pub(super) mod part;
pub(super) mod scratch;
pub(super) mod segmenter;
#[cfg(test)]
pub(super) mod testing;
