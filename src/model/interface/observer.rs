//! Watching the decoder, to see where the coded bytes of a block go.

use crate::wire::Source;
use std::cell::RefCell;

/// The bytes of a sample that are kept.
const MAX_SAMPLE_LENGTH: usize = 200;

/// A share of an archive, as [`Decompressor::break_down`](crate::Decompressor::break_down) gives it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// A [model](crate::Model), or what it is of one, such as `column` or `vocabulary`. Later releases may add names.
    pub name: String,
    /// That of a column, slot or plane, from 1.
    pub number: Option<u32>,
    /// The text before the values of a slot.
    pub context: Vec<u8>,
    /// One value of a column or a slot, cut to 200 bytes.
    pub sample: Vec<u8>,
    /// The original bytes that it stands for, or 0 if it has none of its own.
    pub original_size: u64,
    /// Its bytes in the archive.
    pub compressed_size: u64,
    /// The values that it codes, or 0 if it has none.
    pub values: u64,
    /// What a model's bytes divide into, the largest first. Their compressed sizes add up to its own.
    pub parts: Vec<Share>,
}

impl Share {
    pub(crate) fn new(name: &str, original_size: usize, values: usize) -> Share {
        Share {
            name: name.to_owned(),
            original_size: original_size as u64,
            values: values as u64,
            ..Share::default()
        }
    }

    pub(crate) fn plane(place: usize, size: usize) -> Share {
        Share { number: Some(place as u32 + 1), ..Share::new("plane", size, size) }
    }

    pub(crate) fn with_sample(self, value: &[u8]) -> Share {
        Share { sample: value[..value.len().min(MAX_SAMPLE_LENGTH)].to_vec(), ..self }
    }
}

/// Holds the shares that are not yet part of a larger one.
#[derive(Debug, Default)]
pub(crate) struct Observer(pub RefCell<Vec<Share>>);

impl Observer {
    /// Notes a share whose coded bytes lie between two states of a source.
    pub fn note(&self, share: Share, before: Source, after: Source) {
        self.0
            .borrow_mut()
            .push(Share { compressed_size: (before.0.len() - after.0.len()) as u64, ..share });
    }
}
