use super::numbers;
use super::write::Slots;
use crate::kernel::Kernel;
use crate::model::interface::testing::Bench;
use fastrand::Rng;

/// The sizes of the parts that were written.
fn round_trip(bench: &mut Bench, kernel: Kernel, text: &[u8]) -> Vec<usize> {
    bench.round_trip(kernel, 4, (&Slots, super::read), text).0
}

fn lines(size: usize, mut line: impl FnMut(usize) -> String) -> Vec<u8> {
    (0..).flat_map(|number| line(number).into_bytes()).take(size).collect()
}

/// A number of one kind, and now and then of any other.
fn number(rng: &mut Rng, kind: u8) -> String {
    match if rng.u8(..24) == 0 { rng.u8(..7) } else { kind } {
        0 => (rng.i64(..) >> rng.u32(..64)).to_string(),
        1 => format!("{:.3}", rng.f64() * 20.0 - 10.0),
        2 => format!("{:02}:{:02}:{:02}.{:06}", rng.u8(..24), rng.u8(..60), 7, rng.u32(..999_999)),
        3 => format!("{:05}", rng.u16(..)),
        4 => format!("10.0.{}.{}", rng.u8(..4), rng.u8(..)),
        // More digits than an integer holds, and more bytes than a pattern does.
        5 => format!("{:020}", rng.u64(..)),
        _ => format!("{:01$}", rng.u128(..), rng.usize(..200)),
    }
}

#[test]
fn dates_times_and_addresses_are_one_number_each_at_any_offset() {
    let line = "a-1 x=-2.5, 2024-03-01T09:41:07. 10.0.0.1:80 3..4 5";
    let expected = ["1", "-2.5", "2024-03-01", "09:41:07", "10.0.0.1:80", "3", "4", "5"];
    for lead in 0..130 {
        let (text, edges) = (" ".repeat(lead) + line, &mut [0; 4 * numbers::SLACK]);
        let (spans, size) = numbers::find(text.as_bytes(), edges);
        let found = spans.iter().map(|&[start, end]| &text[start as usize..end as usize]);
        assert_eq!((Vec::from_iter(found), size), (expected.to_vec(), text.len()));
    }
}

#[test]
fn any_numbers_come_back_on_every_kernel() {
    let (mut rng, mut bench) = (Rng::with_seed(1), Bench::default());
    for round in 0..100 {
        let kinds: Vec<u8> = (0..rng.usize(1..6)).map(|_| rng.u8(..7)).collect();
        let gap = [" ", ",", " and then ", "\n"][round % 4];
        let text = lines(rng.usize(30_000..40_000), |_| {
            let numbers: Vec<_> = kinds.iter().map(|&kind| number(&mut rng, kind)).collect();
            format!("event: {}\n", numbers.join(gap))
        });
        for kernel in Kernel::available() {
            assert_eq!(round_trip(&mut bench, kernel, &text), [text.len()]);
        }
    }
}

#[test]
fn a_full_block_with_too_many_numbers_goes_on_in_further_parts() {
    let mut rng = Rng::with_seed(2);
    let text = lines(8 << 20, |_| format!("{} ", rng.u32(..) >> rng.u32(..32)));
    let sizes = round_trip(&mut Bench::default(), Kernel::best(), &text);
    assert!(sizes.len() > 2 && sizes.iter().sum::<usize>() == text.len(), "{sizes:?}");
}

#[test]
fn a_full_block_whose_skeleton_would_pass_the_limit_is_left_to_other_models() {
    let mut rng = Rng::with_seed(3);
    let text =
        lines(8 << 20, |_| format!("{:>47} and some more {}\n", rng.alphabetic(), rng.u8(..10)));
    assert_eq!(round_trip(&mut Bench::default(), Kernel::best(), &text), []);
}

#[test]
fn text_that_has_every_byte_keeps_its_slots() {
    let mut rng = Rng::with_seed(4);
    let mut label = |line: usize| {
        let [first, second] = [line % 20, line / 20 % 20].map(|n| char::from(b'a' + n as u8));
        format!("field {first}{second}: {}\n", rng.u32(..))
    };
    let log = lines(1 << 20, &mut label);
    // The second time, the marker is a byte that limits the slots, and it stands among the digits.
    let every = Vec::from_iter((0..=255).chain(*b"1\x802"));
    let often = Vec::from_iter((0x81..=255).cycle().take(200_000));
    for others in [every.clone(), [every, often].concat()] {
        let text = [&others[..], &log, &others].concat();
        assert_eq!(round_trip(&mut Bench::default(), Kernel::best(), &text), [text.len()]);
    }
    let mut full = lines(8 << 20, &mut label);
    full.iter_mut().step_by(499).for_each(|byte| *byte = rng.u8(0x80..));
    let sizes = round_trip(&mut Bench::default(), Kernel::best(), &full);
    assert!(sizes.iter().sum::<usize>() > 7 << 20, "{sizes:?}");
}
