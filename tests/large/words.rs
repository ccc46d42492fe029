//! Made-up words, and the prose and logs that are made of them.

use std::io::Write;

use fastrand::Rng;

use crate::lengths;

pub struct Words(Vec<String>);

impl Words {
    /// From one word to more than a list with 16-bit indices can hold.
    pub fn new(rng: &mut Rng) -> Words {
        let count = match rng.u8(..4) {
            0 => lengths::near(&[256, 4096, 32_000, 65_536], rng),
            _ => lengths::spread(13, rng),
        };
        let alphabets = ["eeettaaoinshrdlu", "eeettaaoinshrdluQé", "水車都市東京🌳"];
        let letters: Vec<char> = alphabets[rng.usize(..3)].chars().collect();
        let word = |_| {
            let length =
                if rng.u8(..100) == 0 { lengths::spread(9, rng) } else { rng.usize(1..10) };
            (0..length).map(|_| letters[rng.usize(..letters.len())]).collect()
        };
        Words((0..count).map(word).collect())
    }

    /// A few are common, and most are rare.
    pub fn pick(&self, rng: &mut Rng) -> &str {
        &self.0[rng.usize(..self.0.len()) >> rng.u32(..10).saturating_sub(3)]
    }

    pub fn put_sentence(&self, rng: &mut Rng, out: &mut Vec<u8>) {
        let start = out.len();
        for _ in 0..rng.u8(1..20) {
            out.extend(self.pick(rng).bytes());
            out.extend(if rng.u8(..9) == 0 { &b", "[..] } else { b" " });
        }
        out[start].make_ascii_uppercase();
        out.pop();
        out.extend([". ", ". ", "? ", ".\n", ".\r\n\r\n"][rng.usize(..5)].bytes());
    }

    /// `time` is in milliseconds.
    pub fn put_log_line(&self, time: u64, rng: &mut Rng, out: &mut Vec<u8>) {
        let (seconds, word) = (time / 1000, self.pick(rng));
        let [day, hour, minute] =
            [1 + seconds / 86_400 % 28, seconds / 3600 % 24, seconds / 60 % 60];
        let (second, milli) = (seconds % 60, time % 1000);
        write!(out, "2024-03-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03} ").unwrap();
        match rng.u8(..40) {
            0 => writeln!(out, "ERROR {word} at {:#x}\n\tat line {}", rng.u64(..), rng.u16(..)),
            // Longer than any machine word, and with zeros in front.
            1 => {
                writeln!(out, "WARN {:01$} is odd", rng.u128(..) >> rng.u32(..128), rng.usize(..45))
            }
            2..12 => writeln!(out, "INFO 10.0.{}.{} GET /{word} 200", rng.u8(..4), rng.u8(..)),
            12..20 => writeln!(out, "DEBUG {word} moved by {:.3}", rng.f64() * 20.0 - 10.0),
            _ => writeln!(out, "INFO [worker-{}] id={time} in {} ms", rng.u8(..16), rng.u16(..900)),
        }
        .unwrap();
    }
}
