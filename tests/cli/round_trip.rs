//! The main job: there and back, whichever way the files are named.

use std::io::{Read, Write};
use std::os::unix::fs::MetadataExt;

use crate::strict::strict;
use crate::support::refuse::with_each_kind_of_draft;
use crate::support::{Folder, MIB, Outcome, sample};

#[test]
fn outputs_are_named_after_inputs_which_are_kept() {
    for length in [0, 1, 1000, MIB, 2 * MIB + 1] {
        let (folder, data) = Folder::with_file("in.txt", length);
        folder.run("huff compress in.txt && mv in.txt kept").succeeds();
        folder.run("huff test in.txt.huf && huff decompress in.txt.huf").succeeds();
        assert_eq!(folder.names(), ["in.txt", "in.txt.huf", "kept"]);
        assert!(folder.read("in.txt") == data);
    }
}

#[test]
fn every_way_to_name_the_ends() {
    for line in [
        "huff compress in a && huff decompress a out",
        "huff compress -o a in && huff decompress a -o out",
        "huff compress -k -c in > a && huff decompress -kc a > out",
        "huff compress in - | huff decompress - out",
        "huff compress < in | huff decompress > out",
        "huff compress - < in | huff decompress -o - - > out",
        "huff < in | huff -d > out",
        "huff -9 -T2 -c - < in | huff -9 -T2 -dc - > out",
        "huff -o a < in && huff -d -o out < a",
        "huff compress <(cat in) a && huff decompress <(cat a) out",
        "huff compress in /dev/stdout | huff decompress /dev/stdin /dev/stdout > out",
        "cp in ./-x && huff compress --rm -- -x && huff decompress -- -x.huf out",
        "huff compress in ./-.huf && huff decompress -- -.huf && mv ./- out",
        "huff compress in OUT.HUF && huff decompress OUT.HUF && mv OUT out",
    ] {
        let (folder, data) = Folder::with_file("in", 100_000);
        folder.run(line).succeeds();
        assert!(folder.read("out") == data, "{line}");
    }
}

#[test]
fn levels_reach_the_library_and_the_last_one_counts() {
    let folder = Folder::new();
    let data = sample(3000).repeat(30);
    folder.write("in", &data);
    let numbered = (1..=9).map(|level| (format!("-{level}"), level));
    let others = [
        ("", huf::Level::DEFAULT.get()),
        ("--fast", 1),
        ("--best", 9),
        ("-9 -1", 1),
        ("-1 -9 -9", 9),
    ];
    let from_zstd = [("-10", 9), ("-11", 9), ("-22k", 9), ("-19 -3", 3), ("-T12 -1", 1)];
    let others = others.into_iter().chain(from_zstd);
    for (flags, level) in numbered.chain(others.map(|(flags, level)| (flags.to_owned(), level))) {
        let options = huf::Options::new().level(huf::Level::new(level).unwrap());
        let mut expected = Vec::new();
        huf::Compressor::new(&strict(&options)).compress_stream(&data[..], &mut expected).unwrap();
        let archive = folder.run(&format!("huff compress {flags} -c in")).succeeds();
        assert!(archive.bytes() == expected, "{flags}");
    }
}

#[test]
fn the_bytes_are_the_same_for_any_kernel_and_thread_count_from_a_file_or_a_pipe() {
    let (folder, _) = Folder::with_file("in", 3 * MIB + 77);
    folder.run("huff compress in").succeeds();
    for kernel in huf::Kernel::available() {
        for threads in [1, 2, 5] {
            let huff = format!("HUFF_KERNEL={} huff -T{threads}", kernel.name());
            folder.run(&format!("{huff} < in | cmp - in.huf")).succeeds();
            folder.run(&format!("cat in | {huff} | cmp - in.huf")).succeeds();
            folder.run(&format!("{huff} -d < in.huf | cmp - in")).succeeds();
        }
    }
}

#[test]
fn an_absurd_thread_count_does_no_harm() {
    let (folder, _) = Folder::with_file("in", 3 * MIB);
    folder.run("huff -T 4000000000 < in | huff -d -T 4000000000 | cmp - in").succeeds();
}

#[test]
fn the_longest_names_work() {
    with_each_kind_of_draft(|| {
        let name = "n".repeat(251);
        let (folder, data) = Folder::with_file(&name, 1000);
        folder.run("huff compress n* && huff compress -f --rm *n && huff decompress n*").succeeds();
        assert!(folder.read(&name) == data);
        folder.run("huff compress *.huf").ends(1, &["too long"]);
        assert_eq!(folder.names().len(), 2);
    });
}

#[test]
fn runs_of_zeros_come_back_as_holes() {
    let folder = Folder::new();
    let zeros = vec![0; 8 * MIB + 3];
    let data = [&zeros[..], &sample(5000), &zeros, b"x", &zeros].concat();
    folder.write("in", &data);
    folder.run("huff compress in && huff decompress in.huf out").succeeds();
    assert!(folder.read("out") == data);
    assert!(folder.metadata("out").blocks() * 512 < 7 * MIB as u64);
}

#[test]
fn zeros_are_written_out_over_a_file_that_huff_did_not_create() {
    let (folder, _) = Folder::with_file("out", MIB);
    folder.run("head -c 1M /dev/zero | huff | huff -d 1<> out").succeeds();
    assert!(folder.read("out") == vec![0; MIB]);
}

#[test]
fn over_4_gib_round_trips_through_pipes_and_lists_its_exact_size() {
    const BLOCKS: usize = 4100;
    let folder = Folder::new();
    let (zeros, tail) = (vec![0; MIB], sample(12_345));
    let mut compress = folder.start("huff compress -1 > big.huf");
    let stdin = compress.stdin.as_mut().unwrap();
    (0..BLOCKS).for_each(|_| stdin.write_all(&zeros).unwrap());
    stdin.write_all(&tail).unwrap();
    Outcome::of(compress).succeeds();

    let size = format!("\"original_size\":{},", BLOCKS * MIB + tail.len());
    assert!(folder.run("huff list --json big.huf").succeeds().text().contains(&size));
    assert!(folder.run("cat big.huf | huff list --json").succeeds().text().contains(&size));
    assert!(folder.run("huff decompress --range 4100M big.huf").succeeds().bytes() == tail);

    let mut decompress = folder.start("huff decompress < <(cat big.huf)");
    let mut block = vec![1; MIB];
    for _ in 0..BLOCKS {
        decompress.stdout.as_mut().unwrap().read_exact(&mut block).unwrap();
        assert!(block == zeros);
    }
    assert!(Outcome::of(decompress).succeeds().bytes() == tail);
}
