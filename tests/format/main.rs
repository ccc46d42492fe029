//! Holds the library to `docs/format.md`, with a second decoder and an archive builder that were
//! both written from that page alone.

mod agreement;
mod allocation;
mod builder;
mod catalogue;
mod chains;
mod damage;
mod examples;
mod far;
mod fixtures;
mod library;
mod limits;
mod parity;
mod reference;
mod releases;
mod samples;
mod specification;
#[path = "../samples/strict.rs"]
mod strict;
mod tars;
