//! Cheap looks at data, from which detectors judge it. Nothing here knows any model.

pub(super) mod copies;
pub(super) mod hash;
pub(super) mod instructions;
pub(super) mod path;
pub(super) mod regions;
pub(super) mod sampler;
