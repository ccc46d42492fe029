use super::MACHINES;
use crate::kernel::Kernel;
use crate::model::interface::testing::Bench;
use fastrand::Rng;

/// Mostly opcodes and the top bytes of near distances, so that candidates overlap all the time.
fn crowded_code(rng: &mut Rng, size: usize) -> Vec<u8> {
    let telling = [0xe8, 0xe8, 0x8b, 0xff, 0x05, 0x0d, 0x00, 0x00, 0x07, 0xf8, 0x94, 0x90];
    (0..size).map(|_| telling.get(rng.usize(..14)).copied().unwrap_or(rng.u8(..))).collect()
}

#[test]
fn any_bytes_come_back_and_every_kernel_converts_alike() {
    let mut rng = Rng::with_seed(1);
    for size in (0..200).chain(4000..4300) {
        let code = crowded_code(&mut rng, size);
        for machine in MACHINES {
            let mut expected = code.clone();
            machine.convert::<true>(Kernel::best(), &mut expected);
            for kernel in Kernel::available() {
                let mut converted = code.clone();
                machine.convert::<true>(kernel, &mut converted);
                assert_eq!(converted, expected);
                machine.convert::<false>(kernel, &mut converted);
                assert_eq!(converted, code);
            }
        }
    }
}

#[test]
fn a_full_block_of_nothing_but_candidates_comes_back() {
    let mut rng = Rng::with_seed(1);
    let pick = |_| [0xe8, 0xff, 0x05, 0x00, 0x94, 0x90][rng.usize(..6)];
    let code: Vec<u8> = (0..8 << 20).map(pick).collect();
    for machine in MACHINES {
        let (sizes, _) =
            Bench::default().round_trip(Kernel::best(), 4, (&machine, super::read), &code);
        assert_eq!(sizes, [code.len()]);
    }
}
