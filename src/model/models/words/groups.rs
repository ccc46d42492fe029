//! How a vocabulary of any size gets a Huffman code of 256 symbols.
//!
//! Each word has a *class*, by how often it is a literal. The words of a class, in the order of
//! their first use, are cut into *groups* of 2^width. A group is a symbol, and `width` raw bits
//! choose the word in it. Common words have a group each. Rare ones share a group with those that
//! first came near them, so the code of a segment can favour the words of its own subject.

use crate::error::Fault;
use crate::huffman::counts::Histogram;
use crate::kernel::Kernel;
use crate::wire::{Sink, Source};

/// Class 0 is for words that are a literal only at their first use. They need no group.
pub(super) const CLASSES: usize = 24;

/// The symbol for the first use of the next word. The groups follow it.
pub(super) const NEW_WORD: u8 = 0;
const MAX_GROUPS: usize = 255;

pub(super) const MAX_WIDTH: u8 = 20;

/// The class of a word that is a literal `count` more times. Finer classes would cost more to send
/// than they save.
pub(super) fn class_of(count: u32) -> u8 {
    (u32::BITS - count.leading_zeros()) as u8
}

#[derive(Clone, Copy, Default)]
pub(super) struct Class {
    pub words: u32,
    pub width: u8,
    pub first_symbol: u8,
}

impl Class {
    pub fn groups(self) -> usize {
        (self.words as usize).div_ceil(1 << self.width)
    }
}

pub(super) struct Groups(pub [Class; CLASSES]);

impl Groups {
    /// The finest groups that fit, all about equally likely.
    pub fn suited_to(kernel: Kernel, classes: &[u8]) -> Groups {
        let mut groups = Groups::counting(kernel, classes).unwrap_or(Groups(Default::default()));
        for likeliest in 0.. {
            for (number, class) in groups.0.iter_mut().enumerate() {
                class.width = usize::saturating_sub(likeliest, number).min(MAX_WIDTH.into()) as u8;
                class.width = class.width.min(class.words.next_power_of_two().ilog2() as u8);
            }
            if groups.number_symbols().is_ok() {
                break;
            }
        }
        groups
    }

    /// Adds the width of each class that has groups.
    pub fn write(&self, out: &mut Sink) {
        self.0[1..]
            .iter()
            .filter(|class| class.words > 0)
            .for_each(|class| out.put_byte(class.width));
    }

    pub fn read(kernel: Kernel, source: &mut Source, classes: &[u8]) -> Result<Groups, Fault> {
        let mut groups = Groups::counting(kernel, classes)?;
        for class in groups.0[1..].iter_mut().filter(|class| class.words > 0) {
            class.width = source.byte()?;
            Fault::Words.unless(class.width <= MAX_WIDTH)?;
        }
        groups.number_symbols()?;
        Ok(groups)
    }

    fn counting(kernel: Kernel, classes: &[u8]) -> Result<Groups, Fault> {
        let Histogram(counts) = Histogram::of(kernel, classes);
        Fault::Words.unless(counts[CLASSES..].iter().all(|&count| count == 0))?;
        Ok(Groups(std::array::from_fn(|class| Class { words: counts[class], ..Class::default() })))
    }

    fn number_symbols(&mut self) -> Result<(), Fault> {
        let mut taken = 0;
        for class in &mut self.0[1..] {
            class.first_symbol = (taken + 1) as u8;
            taken += class.groups();
        }
        Fault::Words.unless(taken <= MAX_GROUPS)
    }
}
