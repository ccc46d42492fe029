//! The version, and wrong command lines.

use crate::support::Folder;

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::new();
    for line in [
        "--nonsense",
        "-T many",
        "--range 1:2",
        "compress -c -o out in",
        "compress -m",
        "compress -r -o out in",
        "compress --flush-after soon",
        "decompress -m --range 0:1 a.huf",
        "-o out a b",
        "-r -o out a",
        "-t -o out a.huf",
        "--json a.huf",
        "-k-",
        "recover a.huf",
        "train sample",
        "completions nosuchshell",
    ] {
        assert_ne!(folder.run(&format!("huff {line}")).ends(2, &[]).stderr(), "");
    }
}

#[test]
fn a_negative_count_is_not_taken_for_a_level() {
    for flag in ["-T", "--flush-after"] {
        Folder::new().run(&format!("huff {flag} -12")).ends(2, &["'-12'", "invalid value"]);
    }
}

#[test]
fn the_version_names_the_kernel_in_use() {
    let folder = Folder::new();
    let version = |kernel| folder.run(&format!("HUFF_KERNEL={kernel} huff --version"));
    assert!(version("").succeeds().text().contains(huf::Kernel::best().name()));
    let available: Vec<_> = huf::Kernel::available().iter().map(|kernel| kernel.name()).collect();
    for kernel in ["portable", "sse4", "avx2", "avx512", "neon", "abacus"] {
        if available.contains(&kernel) {
            assert!(version(kernel).succeeds().text().contains(kernel));
        } else {
            version(kernel).fails(&["HUFF_KERNEL", kernel]);
            folder.run(&format!("HUFF_KERNEL={kernel} huff")).fails(&["HUFF_KERNEL", kernel]);
        }
    }
}
