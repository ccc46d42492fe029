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

/// The cells of a table of orders: a counter, a date, few names, many names, a price and a remark.
pub fn orders(rows: usize) -> Vec<[String; 7]> {
    let mut rng = Rng::with_seed(rows as u64);
    let words = String::from_utf8(text(50_000)).unwrap();
    let words: Vec<&str> = words.split_whitespace().collect();
    let order = |row: usize| {
        let price = (normal(&mut rng) * 400.0).abs();
        [
            (70_000 + row).to_string(),
            format!("2024-{:02}-{:02}", 1 + row / 3000 % 12, 1 + row / 100 % 30),
            ["open", "paid", "sent", "sent", "returned"][rng.usize(..5)].to_owned(),
            words[rng.usize(..400)].to_uppercase(),
            rng.u8(1..20).to_string(),
            if rng.u8(..50) == 0 { "NA".to_owned() } else { format!("{price:.2}") },
            [0; 2].map(|_| words[rng.usize(..words.len())]).join(" "),
        ]
    };
    (0..rows).map(order).collect()
}

/// Those orders with commas between their cells.
pub fn table(size: usize) -> Vec<u8> {
    let mut rows = orders(size / 20 + 1).into_iter();
    made_of(size, |_| rows.next().unwrap_or_default().join(",") + "\n")
}

/// An application's log, with a stack trace after one line in 30.
pub fn log(size: usize) -> Vec<u8> {
    const EVENTS: [&str; 4] = ["order placed", "cache miss for user", "payment sent", "retrying"];
    let (mut millis, mut id) = (0u64, 100_000);
    made_of(size, |rng| {
        (millis, id) = (millis + rng.u64(..100), id + rng.u32(..2));
        let [hour, minute, second] = [3600, 60, 1].map(|unit| millis / 1000 / unit % 60);
        let (worker, event, took) = (rng.u8(1..17), EVENTS[rng.usize(..4)], rng.u16(..300));
        let mut entry = format!(
            "2024-03-01 {hour:02}:{minute:02}:{second:02}.{:03} [worker-{worker}] {event} id={id} in {took} ms\n",
            millis % 1000
        );
        let mut trace = Rng::with_seed(rng.u64(..8));
        for _ in 0..if rng.u8(..30) == 0 { trace.u8(10..40) } else { 0 } {
            let method: String = (0..9).map(|_| trace.lowercase()).collect();
            entry += &format!("\tat org.example.Shop.{method}(Shop.java:{})\n", trace.u16(..900));
        }
        entry
    })
}

/// Packed records of 23 bytes: a counter, a flag, a code, one of a few doubles, and a decimal.
pub fn records(size: usize) -> Vec<u8> {
    let mut count = 0u32;
    made_of(size, |rng| {
        count += rng.u32(1..4);
        let (code, few) = (rng.u16(..40) * 731, f64::from(rng.u8(..30)).sqrt());
        let decimal = f64::from(rng.i32(-900_000..900_000)) / 1e4;
        [
            &count.to_le_bytes()[..],
            &[rng.u8(..3)],
            &code.to_le_bytes(),
            &few.to_le_bytes(),
            &decimal.to_le_bytes(),
        ]
        .concat()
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
        ("log", log(size)),
        ("table", table(size)),
        ("records", records(size)),
        ("noise", noise(size)),
    ]
}
