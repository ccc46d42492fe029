//! Elements to transformed planes, and back.
//!
//! The transforms work a plane at a time with carries between planes, so that the same byte
//! vectors serve every width and byte order.

use super::layout::{Layout, Transform};
use crate::kernel::{Kernel, vectorized};
use crate::wire::aligned;

/// Added to each byte of a difference, so that a small negative one does not borrow from the next.
const BIAS: u8 = 0x80;

/// Two buffers for the planes of `size` bytes, and one for the carries of a plane.
fn buffers(layout: Layout, size: usize, scratch: &mut Vec<u8>) -> [&mut [u8]; 3] {
    let stride = size.next_multiple_of(64);
    let (first, rest) = aligned(scratch, 3 * stride).split_at_mut(stride);
    let (second, carries) = rest.split_at_mut(stride);
    [&mut first[..size], &mut second[..size], &mut carries[..size / layout.width]]
}

/// Gives the planes of `elements`, one after another.
pub(super) fn forward<'a>(
    kernel: Kernel,
    layout: Layout,
    elements: &[u8],
    scratch: &'a mut Vec<u8>,
) -> &'a [u8] {
    let [planes, spare, carries] = buffers(layout, elements.len(), scratch);
    kernel.split_planes(elements, layout.width, planes);
    match layout.transform {
        Transform::None => return planes,
        Transform::Rotate => rotate::<true>(kernel, layout, planes, spare),
        Transform::Difference => subtract(kernel, layout, planes, carries, spare),
        Transform::SecondDifference => {
            subtract(kernel, layout, planes, carries, spare);
            subtract(kernel, layout, spare, carries, planes);
            return planes;
        }
    }
    spare
}

/// Fills `elements` from the planes that `fill` supplies.
pub(super) fn backward<E>(
    kernel: Kernel,
    layout: Layout,
    scratch: &mut Vec<u8>,
    elements: &mut [u8],
    fill: impl FnOnce(&mut [u8]) -> Result<(), E>,
) -> Result<(), E> {
    let [mut planes, spare, carries] = buffers(layout, elements.len(), scratch);
    fill(planes)?;
    match layout.transform {
        Transform::None => {}
        Transform::Rotate => {
            rotate::<false>(kernel, layout, planes, spare);
            planes = spare;
        }
        Transform::Difference => accumulate(kernel, layout, planes, carries),
        Transform::SecondDifference => {
            accumulate(kernel, layout, planes, carries);
            accumulate(kernel, layout, planes, carries);
        }
    }
    kernel.join_planes(planes, layout.width, elements);
    Ok(())
}

fn rotate<const LEFT: bool>(kernel: Kernel, layout: Layout, from: &[u8], to: &mut [u8]) {
    let (width, count) = (layout.width, from.len() / layout.width);
    for significance in 0..width {
        let plane = |significance| &from[layout.place(significance % width) * count..][..count];
        let (own, beside) =
            (plane(significance), plane(significance + if LEFT { width - 1 } else { 1 }));
        let to = &mut to[layout.place(significance) * count..][..count];
        vectorized!(kernel, || {
            for ((to, own), beside) in to.iter_mut().zip(own).zip(beside) {
                *to = if LEFT { own << 1 | beside >> 7 } else { own >> 1 | beside << 7 };
            }
        });
    }
}

/// What `value - previous + BIAS + carry` carries to the next byte: 1, 0, or 255 for a borrow.
#[inline(always)]
fn carry_out(value: u8, previous: u8, carry: u8) -> u8 {
    // A signed sum has overflowed where saturating and wrapping differ. This keeps to byte lanes.
    let overflow =
        |saturated: i8, wrapped: i8| i8::from(saturated > wrapped) - i8::from(saturated < wrapped);
    let (value, previous, carry) = ((value ^ BIAS) as i8, (previous ^ BIAS) as i8, carry as i8);
    let difference = value.wrapping_sub(previous);
    let first = overflow(value.saturating_sub(previous), difference);
    (first + overflow(difference.saturating_add(carry), difference.wrapping_add(carry))) as u8
}

fn subtract(kernel: Kernel, layout: Layout, from: &[u8], carries: &mut [u8], to: &mut [u8]) {
    let (count, lag) = (carries.len(), layout.channels.min(carries.len()));
    carries.fill(0);
    for significance in 0..layout.width {
        let start = layout.place(significance) * count;
        let (from, to) = (&from[start..start + count], &mut to[start..start + count]);
        let is_top = significance + 1 == layout.width;
        for (at, previous) in [(0, &[0; 8][..lag]), (lag, from)] {
            let lanes = to[at..].iter_mut().zip(&mut carries[at..]).zip(&from[at..]).zip(previous);
            vectorized!(kernel, || {
                for (((to, carry), &value), &previous) in lanes {
                    *to = value.wrapping_sub(previous).wrapping_add(*carry ^ BIAS);
                    if !is_top {
                        *carry = carry_out(value, previous, *carry);
                    }
                }
            });
        }
    }
}

/// Undoes [`subtract`], in place.
fn accumulate(kernel: Kernel, layout: Layout, planes: &mut [u8], carries: &mut [u8]) {
    let (count, lag) = (carries.len(), layout.channels.min(carries.len()));
    carries.fill(0);
    for significance in 0..layout.width {
        let plane = &mut planes[layout.place(significance) * count..][..count];
        vectorized!(kernel, || {
            for (byte, carry) in plane.iter_mut().zip(&*carries) {
                *byte = byte.wrapping_sub(carry ^ BIAS);
            }
        });
        kernel.running_sum(plane, layout.channels);
        if significance + 1 == layout.width {
            break;
        }
        for (at, previous) in [(0, &[0; 8][..lag]), (lag, plane)] {
            let lanes = carries[at..].iter_mut().zip(&plane[at..]).zip(previous);
            vectorized!(kernel, || {
                for ((carry, &value), &previous) in lanes {
                    *carry = carry_out(value, previous, *carry);
                }
            });
        }
    }
}
