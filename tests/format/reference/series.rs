//! "Series of values".

use super::body::{Setting, nested_bytes};
use super::casing::Casing;
use super::input::{Input, signed};
use super::{Verdict, must, supported};

type Values = Vec<Vec<u8>>;

/// Reads `n` values, and takes their length from `room`.
pub fn read_series(
    input: &mut Input,
    n: usize,
    room: &mut usize,
    setting: Setting,
) -> Verdict<Values> {
    let form = input.u8()?;
    supported(form <= if setting.version >= 3 { 4 } else { 3 })?;
    let read = [fixed, text, digits, floats, pattern][usize::from(form)];
    let values = read(input, n, *room, setting)?;
    *room -= values.iter().map(Vec::len).sum::<usize>();
    Ok(values)
}

fn fixed(input: &mut Input, n: usize, room: usize, setting: Setting) -> Verdict<Values> {
    let width = input.count()?;
    must(width >= 1, "W is at least 1")?;
    must(n * width <= room, "NW is at most the room")?;
    Ok(nested_bytes(input, n * width, setting)?.chunks(width).map(<[u8]>::to_vec).collect())
}

fn text(input: &mut Input, n: usize, room: usize, setting: Setting) -> Verdict<Values> {
    let casing = Casing::read(input, n, room, setting)?;
    let shares = nested_bytes(input, casing.middles, setting)?;
    let t = input.count()?;
    must(t <= room + casing.middles, "T is at most the room plus M")?;
    let rests = nested_bytes(input, t, setting)?;

    let (mut shares, mut rests) = (Input::new(&shares), Input::new(&rests));
    let mut middle = Vec::new();
    let values = casing.values(room, || {
        let share = usize::from(shares.u8()?);
        must(share <= middle.len(), "the middle before has the bytes to share")?;
        middle.truncate(share);
        loop {
            match rests.u8()? {
                0xFF => return Ok(middle.clone()),
                byte => middle.push(byte),
            }
        }
    })?;
    must(rests.left() == 0, "the rests are used up")?;
    Ok(values)
}

fn digits(input: &mut Input, n: usize, room: usize, setting: Setting) -> Verdict<Values> {
    let (f, g) = (usize::from(input.u8()?), usize::from(input.u8()?));
    must(f <= g && g <= 15, "F is at most G, and G at most 15")?;
    cased_integers(input, n, room, setting, |x| {
        let all = format!("{:0width$}", x.abs(), width = g + 1);
        let (whole, mut decimals) = all.split_at(all.len() - g);
        while decimals.len() > f && decimals.ends_with('0') {
            decimals = &decimals[..decimals.len() - 1];
        }
        let sign = if x < 0 { "-" } else { "" };
        let point = if decimals.is_empty() { "" } else { "." };
        [sign, whole, point, decimals].concat().into()
    })
}

fn floats(input: &mut Input, n: usize, room: usize, setting: Setting) -> Verdict<Values> {
    let (width, g) = (input.u8()?, u32::from(input.u8()?));
    must(width == 4 || width == 8, "a float has 4 or 8 bytes")?;
    must(g <= 15, "G is at most 15")?;
    cased_integers(input, n, room, setting, |x| {
        let double = x as f64 / 10u64.pow(g) as f64;
        if width == 4 { (double as f32).to_le_bytes().into() } else { double.to_le_bytes().into() }
    })
}

fn pattern(input: &mut Input, n: usize, room: usize, setting: Setting) -> Verdict<Values> {
    let width = usize::from(input.u8()?);
    must(width <= 32, "a template has at most 32 bytes")?;
    let template = input.take(width)?;
    must(template.iter().any(u8::is_ascii_digit), "a template has a digit")?;
    cased_integers(input, n, room, setting, |x| {
        let mut middle = template.to_vec();
        let places = middle.iter_mut().rev().filter(|byte| byte.is_ascii_digit());
        for (place, digit) in places.zip(format!("{:016}", x.abs()).bytes().rev()) {
            *place = digit;
        }
        middle
    })
}

/// Reads a casing and its integers, of which `middle` makes the middles.
fn cased_integers(
    input: &mut Input,
    n: usize,
    room: usize,
    setting: Setting,
    middle: impl Fn(i64) -> Vec<u8>,
) -> Verdict<Values> {
    let casing = Casing::read(input, n, room, setting)?;
    let order = input.u8()?;
    supported(order <= 1)?;
    let classes = nested_bytes(input, casing.middles, setting)?;

    let mut classes = Input::new(&classes);
    let mut x = 0;
    input.bit_string(|raw| {
        casing.values(room, || {
            let c = usize::from(classes.u8()?);
            must(c < 220, "a class is under 220")?;
            let number = if c < 8 {
                c
            } else {
                let n = c / 4 - 1;
                ((4 + c % 4) << n) + raw.field(n)?
            };
            x = if order == 0 { number as i64 } else { x + signed(number) };
            must(x.abs() < 10i64.pow(16), "an integer is between -10^16 and 10^16")?;
            Ok(middle(x))
        })
    })
}
