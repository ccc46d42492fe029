//! Inputs that look like another kind of data, or that have an odd spot.

use crate::{MIB, at_level, compressed, disk, models_of, samples, size_at};
use fastrand::Rng;
use huf::{Base, Model};

fn models_at(level: u8, input: &[u8]) -> Vec<Model> {
    models_of(&compressed(&at_level(level), input))
}

#[test]
fn a_fill_value_that_looks_like_an_opcode_is_no_machine_code() {
    let mut rng = Rng::with_seed(1);
    // The first ends in an ARM64 load, and the second starts with an x86-64 move.
    for fill in [(-1e10f32).to_be_bytes(), [0x48, 0x89, 0x20, 0x41]] {
        let mut grid = Vec::new();
        while grid.len() < 3 * MIB {
            let mut degrees = 28.0 * rng.f32();
            grid.extend(fill.repeat(rng.usize(5..80)));
            for _ in 0..rng.usize(5..80) {
                degrees += 0.04 * (rng.f32() - 0.5);
                grid.extend(((degrees * 1000.0).round() / 1000.0).to_be_bytes());
            }
        }
        assert!(!models_at(4, &grid).contains(&Model::Code));
        assert!(size_at(4, &grid) <= size_at(3, &grid));
    }
}

#[test]
fn an_access_log_whose_fields_recur_is_a_table() {
    let mut rng = Rng::with_seed(2);
    let mut pool = |count: usize, words: usize| -> Vec<String> {
        let mut word = |_| (0..rng.usize(3..9)).map(|_| rng.lowercase()).collect::<String>();
        (0..count).map(|_| (0..words).map(&mut word).collect::<Vec<_>>().join("/")).collect()
    };
    let pools = [pool(1500, 2), pool(1200, 5), pool(500, 6), pool(400, 14)];
    let line = |second: usize| {
        let [host, path, referrer, agent] =
            [0, 1, 2, 3].map(|it| &pools[it][rng.usize(..pools[it].len())]);
        let (minute, second) = (second / 60 % 60, second % 60);
        format!(
            "{host} - - [17/May/2015:10:{minute:02}:{second:02} +0000] \"GET /{path} HTTP/1.1\" 200 \"{referrer}\" \"{agent}\"\n"
        )
    };
    let log: String = (0..10_000).map(line).collect();
    assert_eq!(models_at(4, log.as_bytes()), [Model::Fields]);
    assert!(size_at(4, log.as_bytes()) <= size_at(3, log.as_bytes()));
}

#[test]
fn a_few_compressed_bytes_between_two_texts_cost_them_next_to_nothing() {
    let mut rng = Rng::with_seed(3);
    let row = |row: usize| {
        format!(r#"{{"delay":{},"distance":{},"id":{row}}},"#, rng.i8(..), rng.u16(..900))
    };
    let json: String = (0..70_000).map(row).collect();
    let (front, back) = json.as_bytes().split_at(json.len() / 2);
    let parts = [front, &samples::noise(12_000), back];
    let apart: usize = parts.iter().map(|part| size_at(4, part)).sum();
    assert!(size_at(4, &parts.concat()) < apart + apart / 20);
}

#[test]
fn floats_from_a_pool_take_little_more_than_their_indices() {
    let (pool, mut rng) = (samples::weights(4 * 4096, 4), Rng::with_seed(4));
    let values: Vec<u8> =
        (0..MIB).flat_map(|_| pool.as_chunks::<4>().0[rng.usize(..4096)]).collect();
    for level in [3, 4] {
        assert!(size_at(level, &values) < MIB * 13 / 8);
    }
}

#[test]
fn random_strings_of_a_few_letters_are_left_to_plain_codes() {
    let mut rng = Rng::with_seed(5);
    for alphabet in [b"5;?@BDFI", b"FFFFF:,#"] {
        let letters: Vec<u8> = (0..MIB).map(|_| alphabet[rng.usize(..8)]).collect();
        assert_eq!(models_at(4, &letters), [Model::Bytes]);
    }
}

#[test]
fn text_between_noise_is_not_cut_off_from_its_copy() {
    let half = [samples::noise(MIB), samples::text(MIB)].concat();
    assert!(size_at(4, &half.repeat(2)) < size_at(3, &half) * 101 / 100);
}

#[test]
fn lists_of_names_take_no_more_than_a_level_below() {
    let mut rng = Rng::with_seed(6);
    let mut stem = |_| (0..rng.usize(3..7)).map(|_| rng.lowercase()).collect::<String>();
    let stems: Vec<String> = (0..3000).map(&mut stem).collect();
    let mut name = |_| [(); 2].map(|()| &stems[rng.usize(..stems.len())][..]);
    let names: Vec<_> = (0..100_000).map(&mut name).collect();
    let mut compounds: Vec<String> = names.iter().map(|name| name.concat() + "\n").collect();
    compounds.sort();
    let sorted = compounds.concat().into_bytes();
    assert!(size_at(4, &sorted) <= size_at(3, &sorted));
    let paths: String = names.iter().map(|name| name.join("/") + "\0").collect();
    assert_eq!(models_at(4, paths.as_bytes()), [Model::Words]);
}

#[test]
fn a_table_stays_one_when_it_comes_twice() {
    let table = samples::table(MIB);
    assert_eq!(models_at(4, &table.repeat(2)), [Model::Fields]);
}

/// Checks that levels 3 and 4 take little more than zstd does, and level 5 little more than level 4.
fn assert_near_zstd(name: &str, input: &[u8]) {
    let zstd = zstd::bulk::compress(input, 3).unwrap().len();
    let sizes = [3, 4, 5].map(|level| size_at(level, input));
    assert!(sizes[0].max(sizes[1]) < zstd * 105 / 100, "{name}: {sizes:?} against {zstd}");
    assert!(sizes[2] < sizes[1] * 102 / 100, "{name}: {sizes:?}");
}

#[test]
fn short_arrays_of_numbers_get_planes_with_the_quick_search() {
    for size in [4 << 10, 16 << 10, 128 << 10] {
        let arrays =
            [samples::weights(size, 4), samples::signal(size, 2, 2), samples::timestamps(size)];
        for array in arrays {
            // Level 2 makes the full search, and has no other model.
            assert!(size_at(4, &array) <= size_at(2, &array) * 102 / 100, "{size}");
        }
    }
}

#[test]
fn a_short_log_is_a_table_only_if_its_lines_have_equally_many_words() {
    let log = |most_words: usize| {
        let mut rng = Rng::with_seed(4);
        let line = |second: usize| {
            let words = " pending".repeat(rng.usize(1..=most_words));
            format!("10:{:04} job {} took {}{words}\n", second, rng.u16(..), rng.u8(..))
        };
        (0..350).map(line).collect::<String>().into_bytes()
    };
    assert_eq!(models_at(4, &log(1)), [Model::Fields]);
    assert_eq!(models_at(4, &log(3)), [Model::Repeats]);
}

#[test]
fn a_cycle_in_a_short_column_costs_little_more_than_its_first_turn() {
    let table = |period: usize| {
        let mut rng = Rng::with_seed(5);
        let cycle: Vec<u8> = (0..period).map(|_| rng.u8(100..)).collect();
        (0..3000).map(|row| format!("{row},{},x\n", cycle[row % period])).collect::<String>()
    };
    let constant = size_at(4, table(1).as_bytes());
    for period in [7, 100, 500, 750] {
        let size = size_at(4, table(period).as_bytes());
        assert!(size < constant + period + 300, "{period}: {size} against {constant}");
    }
}

#[test]
fn a_higher_level_finds_a_copy_that_lies_between_numbers() {
    let noise = samples::noise(100_000);
    for padding in [7 * MIB, 7 * MIB + 77_777, 7 * MIB + 200_000] {
        let numbers = samples::signal(300_000, 2, 1);
        let front =
            [&noise[..], &samples::text(4000).repeat(padding / 4000)[..7 * MIB - 104_000]].concat();
        let input =
            [&front[..], &numbers[..padding - 7 * MIB + 100_000], &noise, &numbers].concat();
        let without = [&front[..], &numbers[..padding - 7 * MIB + 100_000], &numbers].concat();
        assert!(size_at(5, &input) < size_at(5, &without) + noise.len() / 2, "{padding}");
    }
}

#[test]
fn level_3_searches_similar_programs_as_well_as_the_default() {
    let mut rng = Rng::with_seed(3);
    let words = samples::noise(200_000);
    let program: Vec<u8> = (0..170_000)
        .flat_map(|_| &words[rng.usize(..190_000)..][..rng.usize(4..19)])
        .copied()
        .collect();
    let mut edited = program.clone();
    edited.iter_mut().step_by(150).for_each(|byte| *byte ^= 1);
    let both = [program, edited].concat().repeat(2);
    assert!(size_at(3, &both) <= size_at(4, &both) * 101 / 100);
}

#[test]
fn a_journal_whose_objects_vary_in_length_is_no_table() {
    assert_near_zstd("journal", &disk::journal());
}

#[test]
fn a_tar_of_short_tables_that_recur_is_no_table() {
    assert_near_zstd("time zones", &disk::time_zones());
}

#[test]
fn short_arrays_that_recur_far_apart_are_left_to_repeats() {
    assert_near_zstd("descriptors", &disk::descriptors(8, 2_000_000));
}

#[test]
fn words_do_not_take_the_compressed_members_of_a_tar() {
    let manuals = disk::manuals();
    assert!(size_at(4, &manuals) <= size_at(3, &manuals));
}

#[test]
fn similar_programs_keep_the_code_that_they_share() {
    assert_near_zstd("programs", &disk::similar_programs());
}

#[test]
fn calls_that_are_not_linked_yet_stay_as_they_are() {
    assert!(!models_at(4, &disk::static_library()).contains(&Model::Code));
}

#[test]
fn a_field_whose_offset_looks_like_an_unlinked_call_leaves_code_linked() {
    // mov rax, [rbx + 0xe8], then a return.
    let load = [0x48, 0x8b, 0x83, 0xe8, 0, 0, 0, 0xc3];
    let code = disk::functions(&mut Rng::with_seed(6), 200_000, true);
    let code: Vec<u8> = code.chunks(400).flat_map(|chunk| [chunk, &load].concat()).collect();
    assert!(models_at(4, &code).contains(&Model::Code));
}

#[test]
fn a_few_spots_between_long_runs_are_searched_for_matches() {
    let mut map = vec![b'?'; 70_000];
    let mut rng = Rng::with_seed(8);
    (0..12).for_each(|spot| map[200 + 500 * spot] = rng.u8(..));
    assert!(size_at(4, &map) < 200, "{}", size_at(4, &map));
}

#[test]
fn a_heading_does_not_make_repeats_look_dear_beside_a_short_table() {
    let mut rng = Rng::with_seed(7);
    let mut word = |_| (0..rng.usize(5..20)).map(|_| rng.lowercase()).collect::<String>();
    let lines: Vec<String> =
        (0..20).map(|row| [word(row), word(row), word(row)].join(",") + "\n").collect();
    let rows = (0..260).map(|row| &lines[row * 7 % 20][..]).collect::<String>();
    let heading: String = (0..280).map(|it| word(it) + " ").collect();
    let input = heading + "\n" + &rows;
    assert_near_zstd("heading", input.as_bytes());
}

#[test]
fn the_later_part_of_a_log_is_no_larger_with_the_earlier_part_as_its_base() {
    for size in [MIB / 4, 2 * MIB] {
        let log = samples::log(2 * size);
        let (earlier, later) = log.split_at(size);
        let archive = compressed(&at_level(4).base(Base::new(earlier.to_vec())), later);
        // The notice of a base takes a few bytes.
        assert!(archive.len() <= size_at(4, later) + 16, "{size}");
    }
}

#[test]
fn lines_that_recur_by_the_hundred_need_only_repeats() {
    assert!(models_at(4, &disk::repeated_lines()).iter().all(|&model| model == Model::Repeats));
}

#[test]
fn text_that_shrinks_to_next_to_nothing_does_not_pay_for_a_vocabulary() {
    let curve: String = (0..256).map(|step| format!("{:.6} ", f64::from(step) / 255.0)).collect();
    let settings = format!("(pressure-curve (samples {curve}))\n").repeat(90);
    assert!(size_at(4, settings.as_bytes()) <= size_at(3, settings.as_bytes()));
}
