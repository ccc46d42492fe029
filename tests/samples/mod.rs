//! Generated data of the kinds that huff is meant for. The benchmarks use it too.

use fastrand::Rng;

/// Repeats `piece` until there are `size` bytes.
fn made_of<P: AsRef<[u8]>>(size: usize, mut piece: impl FnMut(&mut Rng) -> P) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(size as u64), Vec::with_capacity(size));
    while bytes.len() < size {
        bytes.extend_from_slice(piece(&mut rng).as_ref());
    }
    bytes.truncate(size);
    bytes
}

/// Close to a normal distribution, with deviation 1.
fn normal(rng: &mut Rng) -> f64 {
    (rng.f64() + rng.f64() + rng.f64() - 1.5) * 2.0
}

pub fn noise(size: usize) -> Vec<u8> {
    made_of(size, |rng| rng.u64(..).to_le_bytes())
}

/// Made-up words, a few of them common and most of them rare.
pub fn text(size: usize) -> Vec<u8> {
    const LETTERS: &[u8] = b"eeeeetttaaaooiinnsshhrrdlcumwfgypbvkjxqz";
    made_of(size, |rng| {
        let mut word = Rng::with_seed(rng.u64(..4096) >> rng.u32(..12));
        let mut bytes: Vec<u8> =
            (0..word.u8(2..10)).map(|_| LETTERS[word.usize(..LETTERS.len())]).collect();
        bytes.push(if rng.u8(..12) == 0 { b'\n' } else { b' ' });
        bytes
    })
}

/// Model weights: bfloat16, float32 or float64 for a width of 2, 4 or 8.
pub fn weights(size: usize, width: usize) -> Vec<u8> {
    made_of(size, |rng| match normal(rng) * 0.02 {
        weight if width == 8 => weight.to_le_bytes().to_vec(),
        weight => (weight as f32).to_le_bytes()[4 - width..].to_vec(),
    })
}

/// Little-endian integer samples of `channels` unrelated tones, each with a little noise.
pub fn signal(size: usize, width: usize, channels: usize) -> Vec<u8> {
    let mut index = 0;
    made_of(size, |rng| {
        let (time, channel) = ((index / channels) as f64, (index % channels) as f64);
        index += 1;
        let tone =
            (time / (90.0 + 37.0 * channel) + channel).sin() * 0.4 * 256f64.powi(width as i32);
        ((tone + normal(rng)) as i64).to_le_bytes()[..width].to_vec()
    })
}

/// 64-bit times that grow by uneven steps.
pub fn timestamps(size: usize) -> Vec<u8> {
    let mut time = 1_700_000_000_000_000u64;
    made_of(size, |rng| {
        time += rng.u64(1000..1100);
        time.to_le_bytes()
    })
}

/// One of each kind, by name.
pub fn all(size: usize) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("text", text(size)),
        ("bfloat16", weights(size, 2)),
        ("float32", weights(size, 4)),
        ("stereo", signal(size, 2, 2)),
        ("timestamps", timestamps(size)),
        ("noise", noise(size)),
    ]
}
