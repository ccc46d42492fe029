//! The kinds of piece that an input is made of.

use fastrand::Rng;

use crate::rows::Shape;
use crate::{lengths, machine_code};

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Rows,
    ShortRows,
    RaggedRows,
    EmptyRows,
    Run,
    Period,
    Copy,
    Noise,
    Numbers,
    Records,
    Prose,
    Utf16,
    Log,
    X86,
    Arm64,
}

use Kind::*;

impl Kind {
    pub const ALL: [Kind; 15] = [
        Rows, ShortRows, RaggedRows, EmptyRows, Run, Period, Copy, Noise, Numbers, Records, Prose,
        Utf16, Log, X86, Arm64,
    ];

    /// `length` bytes to follow those `before`.
    pub fn make(self, length: usize, shape: &Shape, before: &[u8], rng: &mut Rng) -> Vec<u8> {
        let (width, words) = (shape.width(), &shape.words);
        match self {
            Rows => fill(length, |row, out| shape.put_row(row, width, rng, out)),
            ShortRows if rng.bool() => {
                repeated(&shape.bare_row(1 + lengths::spread(2, rng)), length)
            }
            ShortRows => {
                let cells = (1 + lengths::spread(2, rng)).min(width);
                fill(length, |row, out| shape.put_row(row, cells, rng, out))
            }
            RaggedRows => {
                fill(length, |row, out| shape.put_row(row, rng.usize(..=2 * width), rng, out))
            }
            EmptyRows => repeated(shape.line_end, length),
            Run => {
                vec![[0, 0xff, b'0', b' ', b'"', b',', b'a', rng.u8(..)][rng.usize(..8)]; length]
            }
            Period => repeated(&noise(lengths::spread(17, rng), rng), length),
            Copy if !before.is_empty() => {
                let distance = if rng.bool() { lengths::long(rng) } else { lengths::short(rng) };
                repeated(&before[before.len().saturating_sub(distance)..], length)
            }
            Copy | Noise => noise(length, rng),
            Numbers => records(length, 1, rng),
            Records => records(length, lengths::spread(6, rng), rng),
            Prose => fill(length, |_, out| words.put_sentence(rng, out)),
            Utf16 => repeated(&widened(&Prose.make(length, shape, before, rng), rng), length),
            Log => {
                let mut time = rng.u64(..1 << 41);
                fill(length, |_, out| {
                    time += rng.u64(..300);
                    words.put_log_line(time, rng, out);
                })
            }
            X86 => fill(length, |_, out| machine_code::put_x86(rng, out)),
            Arm64 => fill(length, |_, out| machine_code::put_arm64(rng, out)),
        }
    }
}

/// Calls `put` with 0, 1 and so on, until there are `length` bytes.
fn fill(length: usize, mut put: impl FnMut(usize, &mut Vec<u8>)) -> Vec<u8> {
    let (mut out, mut count) = (Vec::with_capacity(length), 0);
    while out.len() < length {
        put(count, &mut out);
        count += 1;
    }
    out.truncate(length);
    out
}

fn repeated(unit: &[u8], length: usize) -> Vec<u8> {
    fill(length, |_, out| out.extend_from_slice(unit))
}

fn noise(length: usize, rng: &mut Rng) -> Vec<u8> {
    fill(length, |_, out| out.extend(rng.u64(..).to_le_bytes()))
}

/// Packed numbers, each of which wanders from the one in the record before.
fn records(length: usize, fields: usize, rng: &mut Rng) -> Vec<u8> {
    let field = |_| (rng.usize(..8), lengths::spread(30, rng) as i64, 0);
    let mut fields: Vec<(usize, i64, i64)> = (0..fields).map(field).collect();
    fill(length, |_, out| {
        for (form, step, value) in &mut fields {
            *value += rng.i64(-*step..=*step);
            match *form {
                form @ ..5 => out.extend(&value.to_le_bytes()[..[1, 2, 3, 4, 8][form]]),
                5 => out.extend((*value as i32).to_be_bytes()),
                6 => out.extend((*value as f32 / 1000.0).to_le_bytes()),
                _ => out.extend((*value as f64 / 100.0).to_le_bytes()),
            }
        }
    })
}

/// `text` as UTF-16 in either byte order.
pub fn widened(text: &[u8], rng: &mut Rng) -> Vec<u8> {
    let pair = if rng.bool() { u16::to_le_bytes } else { u16::to_be_bytes };
    String::from_utf8_lossy(text).encode_utf16().flat_map(pair).collect()
}
