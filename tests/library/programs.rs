//! Machine code is found from its content, and its addresses are made absolute.

use crate::{MIB, at_level, compressed, machine_code, models_of, samples, size_at};
use huf::Model;

#[test]
fn code_is_found_at_any_offset_and_between_other_data() {
    for put in [machine_code::put_x86, machine_code::put_arm64] {
        let (mut rng, mut code) = (fastrand::Rng::with_seed(1), Vec::new());
        while code.len() < MIB {
            put(&mut rng, &mut code);
        }
        let alone = size_at(4, &code);
        assert!(alone < size_at(3, &code) * 9 / 10, "{alone}");
        for lead in [1, 2, 3, 513, 300_001] {
            let (before, after) = (samples::text(lead), samples::weights(300_000, 4));
            let archive = compressed(&at_level(4), &[&before[..], &code, &after].concat());
            let among = archive.len() - size_at(4, &before) - size_at(4, &after);
            assert!(models_of(&archive).contains(&Model::Code), "behind {lead} bytes");
            assert!(among < alone * 21 / 20, "behind {lead} bytes: {among} against {alone}");
        }
    }
}

#[test]
fn other_data_is_no_code() {
    for (name, input) in samples::all(MIB) {
        assert!(!models_of(&huf::compress(&input)).contains(&Model::Code), "{name}");
    }
}
