//! Sizes and counts as large as their fields hold, behind correct checksums, in little memory.

use std::ops::Range;

use crate::support::{Folder, MIB};

/// 256 MiB of address space, and 32 MiB for any one file.
const CAPS: &str = "ulimit -v 262144 -f 32768";

/// Sets every bit of `field`, and then mends the checksum that follows `covered`.
fn forge(archive: &[u8], field: Range<usize>, covered: Range<usize>) -> Vec<u8> {
    let mut forged = archive.to_vec();
    forged[field].fill(0xff);
    let sum = crc_fast::crc32_iscsi(&forged[covered.clone()]);
    forged[covered.end..][..4].copy_from_slice(&sum.to_le_bytes());
    forged
}

#[test]
fn the_largest_values_of_the_framing_are_refused_under_a_memory_cap() {
    let (folder, _) = Folder::with_archive("sound.huf", MIB + 1000);
    folder.run(&format!("{CAPS}; huff test sound.huf")).succeeds();

    // Two blocks have no index entries, so the end record has 30 bytes and the footer 14.
    let archive = folder.read("sound.huf");
    let (block, end, footer) = (5, archive.len() - 44, archive.len() - 14);
    let forgeries = [
        ("offset", block, 8..16, 26),
        ("original-size", block, 16..19, 26),
        ("body-size", block, 19..22, 26),
        ("total-size", end, 8..16, 26),
        ("block-count", end, 16..22, 26),
        ("entry-count", footer, 0..2, 10),
        ("frame-length", footer, 2..10, 10),
    ];
    for (name, record, field, covered) in forgeries {
        let field = record + field.start..record + field.end;
        folder.write(name, forge(&archive, field, record..record + covered));
        for command in ["test", "decompress -o out", "list -v"] {
            folder.run(&format!("{CAPS}; huff {command} {name}")).fails(&[name, "offset"]);
        }
        // These may never come to the forged field, and then succeed.
        for line in ["huff list $0", "huff decompress --range 1M:9 $0", "huff recover -f $0 saved"]
        {
            let outcome = folder.run(&format!("{CAPS}; {}", line.replace("$0", name)));
            assert!(matches!(outcome.0.status.code(), Some(0 | 1)), "{line}: {}", outcome.stderr());
        }
        assert!(folder.metadata("saved").len() <= MIB as u64 + 1000, "{name}");
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn every_bad_fixture_is_refused_under_a_memory_cap() {
    let folder = Folder::new();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
    let listed = folder.run(&format!("cp '{fixtures}'/bad-*.huf . && ls")).succeeds();
    for name in listed.text().lines() {
        folder.run(&format!("{CAPS}; huff test {name}")).fails(&[name]);
    }
}
