//! The sizes that `--range` and `--block-size` take.

use crate::support::{Folder, MIB};

#[test]
fn each_unit_has_its_worth() {
    let (folder, _) = Folder::with_archive("a.huf", 0);
    for (size, bytes) in [
        ("010", 10u64),
        ("7B", 7),
        ("0x100", 256),
        ("0X1b", 27),
        ("1k", 1 << 10),
        ("1KiB", 1 << 10),
        ("1Ki", 1 << 10),
        ("1kB", 1000),
        ("1MB", 1_000_000),
        ("2gb", 2_000_000_000),
        ("1.5M", 3 << 19),
        (".1K", 102),
        ("1T", 1 << 40),
        ("18446744073709551615", u64::MAX),
    ] {
        let line = format!("huff decompress --range {size} a.huf");
        folder.run(&line).fails(&[&format!("offset {bytes} is past the end")]);
    }
}

#[test]
fn a_negative_range_is_not_taken_for_a_level() {
    for command in ["decompress", "-d"] {
        let outcome = Folder::new().run(&format!("huff {command} --range -512 a.huf"));
        outcome.ends(2, &["'-512' for '--range", "negative"]);
    }
}

#[test]
fn the_block_size_is_as_asked() {
    let (folder, data) = Folder::with_file("in", MIB);
    for (flags, blocks) in [
        ("compress --block-size 64K", 16),
        ("--block-size=0.1MB", 11),
        ("--block-size 0x100000", 1),
    ] {
        let archive = folder.run(&format!("huff {flags} -c in")).succeeds();
        assert_eq!(huf::list_blocks(archive.bytes(), |_| {}).unwrap().blocks, blocks);
        assert!(huf::decompress(archive.bytes()).unwrap() == data);
    }
    let line = "echo abc | huff --block-size 1 | huff -d --block-size 1";
    assert_eq!(folder.run(line).succeeds().text(), "abc\n");
    for size in ["0", "-1", "1G", "0.5", "big"] {
        folder.run(&format!("huff --block-size {size} in")).ends(2, &["--block-size"]);
    }
}
