//! "Model 1: planes".

use super::input::Input;
use super::stream::decode_stream;
use super::{Lengths, Verdict, must, supported};

pub fn decode_planes(input: &mut Input, size: usize, table: Option<&Lengths>) -> Verdict<Vec<u8>> {
    let width = usize::from(input.u8()?);
    let (transform, is_big_endian) = input.flagged()?;
    let channels = usize::from(input.u8()?);
    let lead = usize::from(input.u8()?);
    supported([1, 2, 3, 4, 8].contains(&width))?;
    supported(transform <= 3)?;
    must((1..=8).contains(&channels), "there are 1 to 8 channels")?;
    must(lead < width && lead <= size, "the lead is under the width and within the part")?;

    let count = (size - lead) / width;
    let edges = decode_stream(input, size - count * width, table)?;
    let shift = |plane: usize| 8 * if is_big_endian { width - 1 - plane } else { plane };
    let mut elements = vec![0u64; count];
    for plane in 0..width {
        for (element, byte) in elements.iter_mut().zip(decode_stream(input, count, table)?) {
            *element |= u64::from(byte) << shift(plane);
        }
    }

    // Bits above the width may be set from here on. They reach no lower bit and are not written.
    match transform {
        0 => {}
        1 => elements.iter_mut().for_each(|y| *y = *y >> 1 | (*y & 1) << (8 * width - 1)),
        2 => undo_difference(&mut elements, channels),
        _ => (0..2).for_each(|_| undo_difference(&mut elements, channels)),
    }

    let mut original = edges[..lead].to_vec();
    for element in elements {
        original.extend((0..width).map(|plane| (element >> shift(plane)) as u8));
    }
    original.extend(&edges[lead..]);
    Ok(original)
}

fn undo_difference(elements: &mut [u64], channels: usize) {
    let bias = u64::from_le_bytes([0x80; 8]);
    for i in 0..elements.len() {
        let earlier = if i < channels { 0 } else { elements[i - channels] };
        elements[i] = elements[i].wrapping_sub(bias).wrapping_add(earlier);
    }
}
