//! Parity: Reed-Solomon codes over the bytes of an archive. It knows nothing of blocks or models.
//!
//! A *group* of bytes is cut into shards, and a *record* follows it. The record is a row of
//! *packets*, each with a label, one parity shard and one *fragment*. Any half of the fragments give
//! the checksums of the group's shards, and those turn damage into erasures.

mod code;
mod label;
mod record;
mod repair;
mod shape;

pub(crate) use label::has_parity;
pub(crate) use label::{LABEL, Label, MARKER};
pub(crate) use record::write_record;
pub(crate) use repair::{Damage, can_restore, is_intact_packet, repair};
pub(crate) use shape::{MAX_GROUP, MAX_PERCENT, Shape, Turn};
