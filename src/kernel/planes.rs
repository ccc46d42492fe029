//! Splitting elements into byte planes and joining them again.
//!
//! With the width a constant, the compiler turns these loops into each kernel's own shuffles.

use super::{Kernel, vectorized};

/// Calls `$routine` with its width as a constant.
macro_rules! with_width {
    ($kernel:expr, $width:expr, $routine:ident($from:expr, $to:expr)) => {
        match $width {
            1 => $to.copy_from_slice($from),
            2 => vectorized!($kernel, || $routine::<2>($from, $to)),
            3 => vectorized!($kernel, || $routine::<3>($from, $to)),
            4 => vectorized!($kernel, || $routine::<4>($from, $to)),
            8 => vectorized!($kernel, || $routine::<8>($from, $to)),
            width => unreachable!("no element is {width} bytes wide"),
        }
    };
}

impl Kernel {
    /// Fills `planes` with byte 0 of every element, then byte 1 of every element, and so on.
    pub(crate) fn split_planes(self, elements: &[u8], width: usize, planes: &mut [u8]) {
        assert!(elements.len() == planes.len() && elements.len().is_multiple_of(width));
        with_width!(self, width, split(elements, planes));
    }

    /// Undoes [`Kernel::split_planes`].
    pub(crate) fn join_planes(self, planes: &[u8], width: usize, elements: &mut [u8]) {
        assert!(elements.len() == planes.len() && elements.len().is_multiple_of(width));
        with_width!(self, width, join(planes, elements));
    }
}

#[inline(always)]
fn split<const WIDTH: usize>(elements: &[u8], planes: &mut [u8]) {
    let (count, planes) = (elements.len() / WIDTH, planes.as_mut_ptr());
    for (index, element) in elements.as_chunks::<WIDTH>().0.iter().enumerate() {
        for (plane, &byte) in element.iter().enumerate() {
            // SAFETY: `planes` holds `WIDTH * count` bytes. A check here stops the vectorizer.
            unsafe { *planes.add(plane * count + index) = byte };
        }
    }
}

#[inline(always)]
fn join<const WIDTH: usize>(planes: &[u8], elements: &mut [u8]) {
    let count = elements.len() / WIDTH;
    for (index, element) in elements.as_chunks_mut::<WIDTH>().0.iter_mut().enumerate() {
        for (plane, byte) in element.iter_mut().enumerate() {
            // SAFETY: `planes` holds `WIDTH * count` bytes. A check here stops the vectorizer.
            *byte = unsafe { *planes.get_unchecked(plane * count + index) };
        }
    }
}
