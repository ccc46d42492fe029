//! `huff decompress --range`.

use crate::support::{Folder, MIB};

#[test]
fn ranges_from_a_file_and_from_a_pipe_across_joined_archives() {
    let (folder, data) = Folder::with_archive("a.huf", 2 * MIB + 10);
    folder.run("cat a.huf a.huf > two.huf").succeeds();
    let (data, end) = (data.repeat(2), 4 * MIB + 20);
    for (range, expected) in [
        ("0:1", 0..1),
        ("5:0", 5..5),
        (":100", 0..100),
        ("1023K:2k", MIB - 1024..MIB + 1024),
        ("2M:1MiB", 2 * MIB..3 * MIB),
        ("3M", 3 * MIB..end),
        ("3M:", 3 * MIB..end),
        ("4M:1G", 4 * MIB..end),
        ("1:18446744073709551615", 1..end),
    ] {
        for input in ["two.huf", "< two.huf", "< <(cat two.huf)"] {
            let part = folder.run(&format!("huff decompress --range {range} {input}")).succeeds();
            assert!(part.bytes() == &data[expected.clone()], "{range} {input}");
        }
    }
    assert_eq!(folder.names(), ["a.huf", "two.huf"]);
}

#[test]
fn a_named_output_gets_the_range() {
    let (folder, data) = Folder::with_archive("a.huf", 1000);
    folder.run("huff decompress --range 10:20 a.huf part").succeeds();
    assert_eq!(folder.read("part"), data[10..30]);
    folder.run("huff decompress --range 1001:1 a.huf nothing").fails(&["a.huf", "1000"]);
    assert_eq!(folder.names(), ["a.huf", "part"]);
}

#[test]
fn damage_outside_the_range_is_never_read() {
    let (folder, data) = Folder::with_archive("a.huf", 3 * MIB);
    let mut archive = folder.read("a.huf");
    archive[1000..2000].fill(0);
    folder.write("a.huf", archive);
    let part = folder.run("huff decompress --range 2M:1K a.huf").succeeds();
    assert_eq!(part.bytes(), &data[2 * MIB..][..1024]);
    folder.run("huff decompress --range 0:1K a.huf").fails(&["a.huf"]);
}

#[test]
fn a_damaged_header_does_not_stop_a_range_in_the_next_block() {
    let (folder, data) = Folder::with_file("a", 4 * MIB);
    let archive = folder.run("huff compress -2 -c a").succeeds().0.stdout;
    let mut headers = Vec::new();
    huf::list_blocks(&archive[..], |block| headers.push(block.compressed_offset as usize)).unwrap();
    for block in 0..3 {
        let mut damaged = archive.clone();
        damaged[headers[block] + 10] ^= 1;
        folder.write("a.huf", damaged);
        for input in ["a.huf", "< <(cat a.huf)"] {
            let range = |block| folder.run(&format!("huff decompress --range {block}M:1K {input}"));
            assert_eq!(range(block + 1).succeeds().bytes(), &data[(block + 1) * MIB..][..1024]);
            range(block).fails(&["corrupt"]);
        }
    }
}

#[test]
fn stdin_is_read_from_where_it_stands() {
    let (folder, data) = Folder::with_archive("a.huf", 1000);
    let line = "cat <(printf head) a.huf > file
                { dd bs=4 count=1 status=none > /dev/null; huff -d --range 5:5; } < file";
    assert_eq!(folder.run(line).succeeds().bytes(), &data[5..10]);
}

#[test]
fn malformed_ranges_are_wrong_usage() {
    let folder = Folder::new();
    for range in
        ["", ":", "K", "1.5:1", "1:2:3", "1X", "1b", "-1:2", "+1", "0x", "99999999999G:1", "é"]
    {
        folder.run(&format!("huff decompress --range='{range}' a.huf")).ends(2, &["--range"]);
    }
}
