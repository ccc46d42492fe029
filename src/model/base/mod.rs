//! The two models that use a base. Each part names the ranges of the base that it needs, with their
//! checksum. So blocks stay independent, memory stays bounded, and a wrong base is caught before use.

pub(super) mod deltas;
pub(super) mod dictionary;
mod ranges;
mod shift;
