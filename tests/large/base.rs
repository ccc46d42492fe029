//! A base that resembles an input, as an earlier version of it would.

use fastrand::Rng;

use crate::lengths::MIB;

/// `input` with a few short edits and a move, so that blocks copy long stretches from it.
pub fn nearly_equal(input: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut base = input.to_vec();
    base.rotate_left(rng.usize(..=input.len()));
    for _ in 0..rng.usize(..1 << 10) >> rng.u32(..8) {
        let start = rng.usize(..=base.len());
        let end = base.len().min(start + rng.usize(..100));
        base.splice(start..end, vec![rng.u8(..); rng.usize(..100)]);
    }
    base
}

/// The pieces of `input`, each kept, dropped, shifted or with its numbers nudged.
pub fn resembling(input: &[u8], rng: &mut Rng) -> Vec<u8> {
    let (mut base, mut rest) = (Vec::new(), input);
    while !rest.is_empty() {
        let piece;
        (piece, rest) = rest.split_at(rest.len().min(rng.usize(1..4 * MIB) >> rng.u32(..4)));
        let start = base.len();
        match rng.u8(..8) {
            0 => {}
            1 => drop(base.splice(..0, piece.iter().copied())),
            2 => base.extend(piece.iter().skip(rng.usize(..9))),
            _ => {
                base.extend(piece);
                let stride = [2, 4, 8, 1000, 100_000][rng.usize(..5)];
                base[start..].iter_mut().step_by(stride).for_each(|byte| *byte ^= rng.u8(..4));
            }
        }
    }
    base
}
