//! Help, the version, and what is said about a wrong command line.

use crate::support::Folder;

const COMMANDS: [&str; 7] =
    ["compress", "decompress", "test", "list", "recover", "train", "completions"];

#[test]
fn the_command_that_was_meant_is_suggested() {
    let (folder, _) = Folder::with_file("notes.txt", 10);
    for (typed, meant) in [
        ("notes.txt", "compress notes.txt"),
        ("-9 -T 2 'my notes'", "compress -9 -T 2 'my notes'"),
        ("a.txt b.txt", "compress -m a.txt b.txt"),
        ("-r docs", "compress -r docs"),
        ("notes.HUF", "decompress notes.HUF"),
        ("-d notes", "decompress notes"),
        ("-dc a.huf b.huf", "decompress -c a.huf b.huf"),
        ("-t a.huf", "test a.huf"),
        ("-t < notes.txt", "test"),
        ("version", "--version"),
        ("-lv a.huf", "list -v a.huf"),
        ("compres notes.txt", "compress notes.txt"),
        ("uncompress a.huf", "decompress a.huf"),
        ("lsit --json a.huf", "list --json a.huf"),
        ("-9 compress notes.txt", "compress -9 notes.txt"),
    ] {
        folder.run(&format!("huff {typed}")).ends(2, &[&format!("`huff {meant}`")]);
    }
    assert_eq!(folder.names(), ["notes.txt"]);
}

#[test]
fn wrong_usage_has_status_2() {
    let folder = Folder::new();
    for line in [
        "--nonsense",
        "-T many",
        "-0",
        "--range 1:2",
        "compress -c -o out in",
        "compress -m",
        "compress -r -o out in",
        "compress --flush-after soon",
        "decompress -m --range 0:1 a.huf",
        "recover a.huf",
        "train sample",
        "completions nosuchshell",
    ] {
        assert_ne!(folder.run(&format!("huff {line}")).ends(2, &[]).stderr(), "");
    }
}

#[test]
fn the_version_names_the_kernel_in_use() {
    let folder = Folder::new();
    let version = |kernel| folder.run(&format!("HUFF_KERNEL={kernel} huff --version"));
    assert!(version("").succeeds().text().contains(huf::Kernel::best().name()));
    let available: Vec<_> = huf::Kernel::available().iter().map(|kernel| kernel.name()).collect();
    for kernel in ["portable", "avx2", "avx512", "neon", "abacus"] {
        if available.contains(&kernel) {
            assert!(version(kernel).succeeds().text().contains(kernel));
        } else {
            version(kernel).fails(&["HUFF_KERNEL", kernel]);
            folder.run(&format!("HUFF_KERNEL={kernel} huff")).fails(&["HUFF_KERNEL", kernel]);
        }
    }
}

#[test]
fn help_the_manual_and_completions_cover_every_command() {
    let folder = Folder::new();
    let manual = folder.run("huff man").succeeds();
    assert!(manual.text().contains(r"flush\-after") && manual.text().contains("Exit status"));
    for command in COMMANDS {
        let summary = folder.run(&format!("huff {command} -h | sed -n 1p")).succeeds();
        assert!(folder.run("huff --help").succeeds().text().contains(summary.text()));
        assert!(
            folder.run(&format!("huff {command} --help")).succeeds().text().contains("Examples")
        );
        assert!(manual.text().contains(&format!("HUFF {}", command.to_uppercase())));
    }
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(
            folder.run(&format!("huff completions {shell}")).succeeds().text().contains("recover")
        );
    }
    let complete = "source <(huff completions bash); COMP_WORDS=(huff dec); COMP_CWORD=1
                    _huff huff dec huff; echo ${COMPREPLY[@]}";
    assert_eq!(folder.run(complete).succeeds().text(), "decompress\n");
}

#[test]
fn the_reference_page_has_every_long_option() {
    let page = include_str!("../../docs/cli.md");
    let folder = Folder::new();
    for command in COMMANDS {
        let help = folder.run(&format!("huff {command} -h")).succeeds();
        let options = help.text().split("Examples").next().unwrap().split_whitespace();
        for option in options.filter(|word| word.starts_with("--")) {
            assert!(page.contains(option), "{command} {option}");
        }
    }
}
