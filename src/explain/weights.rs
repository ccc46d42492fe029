//! Symbols and how often each occurs.

use std::collections::BTreeMap;
use std::num::NonZeroU64;

use super::error::Error;
use super::symbol::visible;
use crate::huffman::counts::Counts;

const MAX_SYMBOLS: usize = 1 << 16;
const MAX_LABEL: usize = 255;

/// Symbols and how often each occurs. The default has no symbols.
#[derive(Clone, Debug, Default)]
pub struct Weights {
    /// Ordered by label, so that ties fall as they do between bytes in compression.
    pub(super) by_label: BTreeMap<Vec<u8>, u64>,
    pub(super) denominator: Option<NonZeroU64>,
    pub(super) are_characters: bool,
}

impl Weights {
    /// Takes pairs of a label and its weight.
    ///
    /// # Errors
    ///
    /// Unless there are at most 65,536 labels, all different and 1 to 255 bytes long, and the sum
    /// of the weights fits in a `u64`.
    pub fn new(pairs: impl IntoIterator<Item = (impl AsRef<[u8]>, u64)>) -> Result<Self, Error> {
        let by_label = index_by_label(pairs)?;
        let total = by_label.values().try_fold(0u64, |sum, &weight| sum.checked_add(weight));
        total.ok_or_else(|| Error(format!("the weights add up to more than {}", u64::MAX)))?;
        Ok(Self { by_label, ..Self::default() })
    }

    /// Makes a symbol of each byte that was counted.
    pub fn from_counts(counts: &Counts) -> Self {
        let seen = (0..=u8::MAX).filter(|&byte| counts.get(byte) > 0);
        let by_label = seen.map(|byte| (vec![byte], counts.get(byte))).collect();
        Self { by_label, ..Self::default() }
    }

    /// Says that the labels are the characters of a text, so that each [costs](super::Costs::bytes) all its bytes.
    #[must_use]
    pub fn of_characters(self) -> Self {
        Self { are_characters: true, ..self }
    }

    /// Shows weights and totals as fractions: 32 divided by 100 is the probability 0.32.
    ///
    /// The arithmetic stays in whole numbers, so ties and sums are exact.
    #[must_use]
    pub fn divided_by(self, denominator: NonZeroU64) -> Self {
        Self { denominator: Some(denominator), ..self }
    }
}

/// Checks a person's labels and puts them in order.
pub(super) fn index_by_label<T>(
    pairs: impl IntoIterator<Item = (impl AsRef<[u8]>, T)>,
) -> Result<BTreeMap<Vec<u8>, T>, Error> {
    let mut by_label = BTreeMap::new();
    for (label, value) in pairs {
        let label = label.as_ref();
        let problem = if label.is_empty() {
            "a symbol has an empty label".to_owned()
        } else if label.len() > MAX_LABEL {
            format!("a label is longer than {MAX_LABEL} bytes")
        } else if by_label.len() == MAX_SYMBOLS {
            format!("there are more than {MAX_SYMBOLS} symbols")
        } else if by_label.insert(label.to_vec(), value).is_some() {
            format!("the symbol '{}' is given twice", visible(label))
        } else {
            continue;
        };
        return Err(Error(problem));
    }
    Ok(by_label)
}
