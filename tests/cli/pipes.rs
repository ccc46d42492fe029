//! Life in a pipeline, with real neighbours.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;

use crate::support::{Folder, MIB, Outcome, archive, sample, wait_until};

#[test]
fn a_reader_that_leaves_ends_huff_silently() {
    let (folder, _) = Folder::with_archive("big.huf", 8 * MIB);
    for command in ["decompress -c big.huf", "compress < /dev/urandom", "recover big.huf -"] {
        let outcome = folder.run(&format!("huff {command} | head -c 1"));
        assert_eq!(outcome.ends(128 + libc::SIGPIPE, &[]).stderr(), "");
    }
    for command in ["list big.huf", "list -v --json big.huf", "man", "--help", "--version"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(&format!("exec huff {command}"));
        let outcome = Outcome::of(command.stdout(writer).spawn().unwrap());
        // Another test's child may hold the read end for a moment, and then the write succeeds.
        assert!(outcome.0.status.success() || outcome.0.status.signal() == Some(libc::SIGPIPE));
        assert_eq!(outcome.stderr(), "");
    }
}

#[test]
fn tar_and_sort_use_huff_as_a_filter() {
    let (folder, _) = Folder::with_file("tree/words", 2 * MIB);
    for huff in ["huff", "huff -9 -T2"] {
        let line = format!(
            "rm -rf out; mkdir out; tar -I '{huff}' -cf t.huf tree && huff test t.huf &&
             tar -I '{huff}' -xf t.huf -C out && diff -r tree out/tree"
        );
        folder.run(&line).succeeds();
    }
    folder
        .run("sort -S 1M -T . --compress-program=huff tree/words | cmp - <(sort tree/words)")
        .succeeds();
}

#[test]
fn the_zeros_that_tar_adds_in_a_pipe_are_padding() {
    let (folder, data) = Folder::with_file("tree/words", 100_000);
    let line =
        "tar -I huff -cf /dev/stdout tree | cat > t.huf && huff test t.huf && huff list t.huf &&
                huff recover t.huf t.tar && cat t.huf t.huf | huff -d | cmp - <(cat t.tar t.tar) &&
                huff decompress --range 1K:1K t.huf | cmp -n 1024 - tree/words";
    folder.run(line).succeeds();
    assert!(folder.read("t.huf").len().is_multiple_of(10_240));
    assert!(folder.run("tar -I huff -xOf t.huf").succeeds().bytes() == data);
    folder.run("head -c -1 t.huf | huff test").fails(&["junk"]);
}

#[test]
fn joined_archives_decode_to_both_originals() {
    let (folder, first) = Folder::with_archive("a.huf", MIB + 5);
    folder.write("b.huf", huf::compress(b"second"));
    let both = [&first[..], b"second"].concat();
    assert!(folder.run("cat a.huf b.huf | huff -d").succeeds().bytes() == both);
    assert!(folder.run("huff decompress -c a.huf b.huf").succeeds().bytes() == both);
}

#[test]
fn dribbles_give_the_same_bytes_as_a_file() {
    let (folder, _) = Folder::with_file("in", MIB + 999);
    folder.run("huff compress in && dd if=in bs=61 status=none | huff | cmp - in.huf").succeeds();
    folder.run("dd if=in.huf bs=7 status=none | huff -d | cmp - in").succeeds();
}

#[test]
fn with_flush_after_a_line_crosses_both_ways_before_the_input_ends() {
    for (milliseconds, threads) in [(0, 1), (20, 4)] {
        let folder = Folder::new();
        let huff = format!("huff -T{threads} --flush-after {milliseconds}");
        let mut child = folder.start(&format!("{huff} | {huff} -d > out"));
        let mut sent: Vec<u8> = Vec::new();
        for line in [&b"first\n"[..], b"second\n", &sample(3 * MIB + 1), b"last\n"] {
            child.stdin.as_mut().unwrap().write_all(line).unwrap();
            sent.extend(line);
            wait_until(|| folder.path("out").exists() && folder.read("out") == sent);
        }
        Outcome::of(child).succeeds();
    }
}

#[test]
fn a_steady_trickle_does_not_put_off_the_flush() {
    let folder = Folder::new();
    let mut child = folder.start("huff --flush-after 200 | huff -d > out");
    wait_until(|| {
        child.stdin.as_mut().unwrap().write_all(b".").unwrap();
        folder.path("out").exists() && !folder.read("out").is_empty()
    });
    Outcome::of(child).succeeds();
}

#[test]
fn a_stream_cut_short_gives_its_whole_blocks_before_the_error() {
    let (folder, data) = Folder::with_archive("a.huf", 3 * MIB);
    for threads in [1, 4] {
        let outcome = folder.run(&format!("head -c -5000 a.huf | huff -d -T{threads}"));
        assert!(outcome.fails(&["stdin"]).bytes() == &data[..2 * MIB]);
    }
}

#[test]
fn damage_is_reported_while_the_input_is_still_open() {
    let folder = Folder::new();
    let mut archive = archive(&sample(3 * MIB));
    let in_last_block = archive.len() - 5000;
    archive[in_last_block] ^= 1;
    let mut child = folder.start("huff -d -T2 > out");
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(&archive).unwrap();
    wait_until(|| child.try_wait().unwrap().is_some());
    let mut message = String::new();
    child.stderr.unwrap().read_to_string(&mut message).unwrap();
    assert!(message.contains("offset"), "{message}");
}

#[test]
#[ignore = "needs parallel"]
fn pieces_compressed_by_gnu_parallel_join_into_a_seekable_archive() {
    let (folder, data) = Folder::with_file("big", 5 * MIB);
    let line =
        "HOME=$PWD parallel --will-cite --pipepart --block 1500k -k -a big huff compress > big.huf";
    folder.run(line).ends(0, &[]);
    assert!(folder.unpack("big.huf") == data);
    assert!(folder.run("huff list --json big.huf").succeeds().text().contains("\"frames\":4"));
    let part = folder.run("huff decompress --range 1M:3M big.huf").succeeds();
    assert!(part.bytes() == &data[MIB..4 * MIB]);
}
