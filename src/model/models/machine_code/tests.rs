use super::{MACHINES, Machine};
use crate::kernel::Kernel;
use crate::model::interface::testing::Bench;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn absolute(machine: Machine, kernel: Kernel, code: &[u8]) -> Vec<u8> {
    let mut code = code.to_vec();
    machine.convert::<true>(kernel, &mut code);
    code
}

/// Mostly opcodes and the top bytes of near distances, so that candidates overlap all the time.
fn crowded_code() -> impl Strategy<Value = Vec<u8>> {
    let telling = [0xe8, 0xe8, 0x8b, 0xff, 0x05, 0x0d, 0x00, 0x00, 0x07, 0xf8, 0x94, 0x90];
    let byte = prop_oneof![7 => prop::sample::select(telling.to_vec()), 1 => any::<u8>()];
    prop_oneof![
        prop::collection::vec(byte.clone(), 0..200),
        prop::collection::vec(byte, 4000..4300)
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes_come_back_and_every_kernel_converts_alike(code in crowded_code()) {
        for machine in MACHINES {
            let expected = absolute(machine, Kernel::best(), &code);
            for kernel in Kernel::available() {
                let mut converted = absolute(machine, kernel, &code);
                prop_assert_eq!(&converted, &expected);
                machine.convert::<false>(kernel, &mut converted);
                prop_assert_eq!(&converted, &code);
            }
        }
    }
}

#[test]
fn x86_calls_and_loads_of_one_target_become_equal() {
    for opcode in [&b"\xe8"[..], b"\x48\x8d\x05"] {
        let mut code = Vec::new();
        for _ in 0..1000 {
            code.extend(opcode);
            code.extend((0x1234 - (code.len() as i32 + 4)).to_le_bytes());
        }
        let expected = [opcode, &[0x00, 0x12, 0x34, 0x00]].concat().repeat(1000);
        assert_eq!(absolute(Machine::X86, Kernel::best(), &code), expected);
    }
}

#[test]
fn arm64_calls_and_pages_of_one_target_become_equal() {
    let call = |index: u32| 0x9400_0000 | 77u32.wrapping_sub(index) & 0x03ff_ffff;
    let page = |index: u32| {
        let pages = 2u32.wrapping_sub(index / 1024);
        0x9000_0003 | (pages & 3) << 29 | (pages >> 2 & 0x7_ffff) << 5
    };
    for instruction in [call as fn(u32) -> u32, page] {
        let code: Vec<u8> = (0..5000).map(instruction).flat_map(u32::to_le_bytes).collect();
        assert_eq!(absolute(Machine::Arm64, Kernel::best(), &code), code[..4].repeat(5000));
    }
}

#[test]
fn a_full_block_of_nothing_but_candidates_comes_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    let pick = |_| [0xe8, 0xff, 0x05, 0x00, 0x94, 0x90][rng.usize(..6)];
    let code: Vec<u8> = (0..8 << 20).map(pick).collect();
    for machine in MACHINES {
        let (sizes, _) =
            Bench::default().round_trip(Kernel::best(), 4, (&machine, super::read), &code);
        assert_eq!(sizes, [code.len()]);
    }
}
