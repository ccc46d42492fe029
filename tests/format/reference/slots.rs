//! "Model 7: slots".

use super::body::{Setting, nested_bytes};
use super::fields::read_column;
use super::input::Input;
use super::{Verdict, must};

const MAX_VALUES: usize = 2_097_152;
const MAX_SKELETON: usize = 8_388_608;

pub fn decode_slots(input: &mut Input, size: usize, setting: Setting) -> Verdict<Vec<u8>> {
    let (marker, slot_count, k) = (input.u8()?, input.u8()?, input.count()?);
    must((1..=marker).contains(&slot_count), "C is from 1 to the marker")?;
    must(k <= MAX_SKELETON.min(2 * size), "K is within its limits")?;
    let rows: Vec<usize> = (0..slot_count).map(|_| input.count()).collect::<Verdict<_>>()?;
    must(!rows.contains(&0), "each R is at least 1")?;
    must(rows.iter().sum::<usize>() <= MAX_VALUES.min(k / 2), "the values are within limits")?;
    let skeleton = nested_bytes(input, k, setting)?;
    let mut room = size;
    let mut columns = Vec::new();
    for &r in &rows {
        columns.push(read_column(input, r, &mut room, setting)?);
    }

    let mut skeleton = Input::new(&skeleton);
    let mut used = vec![0; rows.len()];
    let mut original = Vec::new();
    while skeleton.left() > 0 {
        let byte = skeleton.u8()?;
        if byte != marker {
            original.push(byte);
            continue;
        }
        let slot = usize::from(skeleton.u8()?);
        must(slot < rows.len(), "a slot's number is under C")?;
        must(used[slot] < rows[slot], "a slot has a value left")?;
        original.extend(columns[slot].value(used[slot]));
        used[slot] += 1;
        must(original.len() <= size, "the result is no longer than its part")?;
    }
    must(used == rows, "the markers use up every column")?;
    must(original.len() == size, "the result has the part's size")?;
    Ok(original)
}
