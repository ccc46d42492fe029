//! Generated files such as lie on any disk. Each looks as if a specialised model suited it.

use super::{machine_code, samples};
use fastrand::Rng;

/// The layout of a tar: a header of 512 bytes before each member, and zeros up to the next.
fn tar(members: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
    let mut tar = Vec::new();
    for (number, member) in members.into_iter().enumerate() {
        let sizes = format!("0000644 0000000 0000000 {:011o} 14544403400", member.len());
        let name = format!("usr/share/package/member{number}");
        tar.extend(format!("{name:\0<100}{sizes:\0<157}{:\0<255}", "ustar  \0root").bytes());
        tar.extend(member);
        tar.resize(tar.len().next_multiple_of(512), 0);
    }
    tar
}

fn random(rng: &mut Rng, size: usize) -> Vec<u8> {
    (0..size).map(|_| rng.u8(..)).collect()
}

/// Objects of varying length, aligned to 8 bytes. An entry lists the places of its fields.
pub fn journal() -> Vec<u8> {
    let (mut rng, mut journal, mut time) = (Rng::with_seed(1), Vec::new(), 1u64 << 50);
    let (boot, messages, mut unit) = (random(&mut rng, 16), samples::text(2000), 0);
    for number in 0..8000 {
        (time, unit) = (time + rng.u64(..1 << 20), if rng.bool() { unit } else { rng.u32(..25) });
        if rng.u8(..8) == 0 {
            journal.extend(&messages[8 * rng.usize(..200)..][..8 * rng.usize(5..15)]);
        }
        let place = journal.len() as u64;
        let text = format!("_SOURCE_REALTIME_TIMESTAMP={time}\0\0\0\0\0");
        journal.extend(
            [1, 115, rng.u64(..), 0, place, 0, place + 296, 1, 0].map(u64::to_le_bytes).concat(),
        );
        journal.extend(text.bytes());
        journal.extend([3, 140, number, time, time >> 12].map(u64::to_le_bytes).concat());
        journal.extend([&boot[..], &random(&mut rng, 8)].concat());
        let fields = (0..17).map(|field| 0x39_0000 + 88 * (field + field / 9 * 8 * unit));
        journal.extend(fields.chain([place as u32; 3]).flat_map(u32::to_le_bytes));
    }
    journal
}

/// Tables of times, each a stretch of one of a few histories, behind a header of any length.
pub fn time_zones() -> Vec<u8> {
    let mut rng = Rng::with_seed(2);
    let mut history = |_| {
        let years =
            (0..300).map(|step| step * 15_778_800 + rng.u64(..7) * 86_400 + rng.u64(..3) * 3600);
        years.flat_map(u64::to_be_bytes).collect::<Vec<u8>>()
    };
    let histories = Vec::from_iter((0..40).map(&mut history));
    let zone = |_| {
        let times = histories[rng.usize(..40)].chunks(8 * rng.usize(8..24));
        let mut zone = b"TZif2".to_vec();
        times.for_each(|run| zone.extend([run, &vec![1; rng.usize(..3)]].concat()));
        zone
    };
    tar((0..300).map(zone))
}

/// Records of `width` bytes, as in a library of types or an archive of classes: short arrays with
/// counters, each of which recurs.
pub fn descriptors(width: usize, size: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(3), Vec::new());
    let mut array = || {
        let (mut record, steps) = (random(&mut rng, width), random(&mut rng, width));
        let next = |_| {
            record
                .iter_mut()
                .zip(&steps)
                .step_by(2)
                .for_each(|(byte, step)| *byte = byte.wrapping_add(step % 4));
            record.clone()
        };
        (0..30).flat_map(next).collect::<Vec<u8>>()
    };
    let arrays = Vec::from_iter((0..1600 / width).map(|_| array()));
    while bytes.len() < size {
        bytes.extend(&arrays[rng.usize(..arrays.len()) >> rng.u32(..2)]);
    }
    bytes
}

/// Text, between members that are compressed already.
pub fn manuals() -> Vec<u8> {
    let (mut rng, text) = (Rng::with_seed(4), samples::text(50_000).repeat(12));
    tar(text.chunks(14_000).flat_map(|page| [page.to_vec(), random(&mut rng, 9_000)]))
}

/// x86-64 functions that differ from each other. `is_linked` gives their calls real distances.
pub fn functions(rng: &mut Rng, size: usize, is_linked: bool) -> Vec<u8> {
    let mut code = Vec::new();
    while code.len() < size {
        let start = code.len();
        machine_code::put_x86(rng, &mut code);
        if !is_linked && code.len() - start > 4 {
            let end = code.len();
            code[end - 4..].fill(0);
        }
    }
    code
}

/// Programs that are linked with the same library, each with tables of its own.
pub fn similar_programs() -> Vec<u8> {
    let mut rng = Rng::with_seed(5);
    let library = functions(&mut rng, 200_000, true);
    let mut program = |_| {
        let own = functions(&mut rng, 10_000, true);
        let tables = (0..40_000).flat_map(|_| [0, 0, 0, 0, 0, 0, 0, rng.u8(..2)]).collect();
        [own, library.clone(), tables].concat()
    };
    tar((0..7).map(&mut program))
}

/// Object files, in which the linker has yet to fill in the distance of each call.
pub fn static_library() -> Vec<u8> {
    let mut rng = Rng::with_seed(6);
    tar((0..20).map(|_| functions(&mut rng, 40_000, false)))
}

/// A few lines of a log, each repeated hundreds of times.
pub fn repeated_lines() -> Vec<u8> {
    let (mut rng, words) = (Rng::with_seed(7), String::from_utf8(samples::text(2000)).unwrap());
    let mut line = |text| format!("(main:{}): WARNING: {text}\n", rng.u16(..));
    let lines = Vec::from_iter(words.lines().map(&mut line));
    let burst = |_| {
        lines[rng.usize(..lines.len() - 3)..][..rng.usize(1..4)].concat().repeat(rng.usize(..2000))
    };
    (0..30).map(burst).collect::<String>().into()
}
