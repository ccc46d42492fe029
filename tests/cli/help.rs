//! Help, the manual page and completions.

use crate::support::Folder;

const COMMANDS: [&str; 10] = [
    "compress",
    "decompress",
    "convert",
    "test",
    "list",
    "recover",
    "repair",
    "train",
    "completions",
    "man",
];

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
fn the_default_level_is_4_and_all_options_write_the_current_format() {
    let (folder, _) = Folder::with_file("in", 10_000);
    let help = folder.run("huff compress --help").succeeds();
    let (before, _) = help.text().split_once("(default)").unwrap();
    assert!(before.rsplit_once("\n  -").unwrap().1.starts_with('4'));
    folder.run("huff -c in | cmp - <(huff -4c in)").succeeds();
    for flags in ["-1", "-3", "", "-9", "-1 --long", "--parity"] {
        let listed = folder.run(&format!("huff -c {flags} in | huff list --json")).succeeds();
        assert!(listed.text().contains(r#""version":5"#), "{flags}");
    }
}

fn every_help() -> impl Iterator<Item = String> {
    ["", "explain"].into_iter().chain(COMMANDS).map(|command| format!("huff {command} --help"))
}

#[test]
fn help_leads_with_examples_and_fits_the_terminal() {
    let folder = Folder::new();
    for (line, columns) in every_help().flat_map(|line| [(line.clone(), 80), (line, 60)]) {
        let help = folder.run(&format!("COLUMNS={columns} {line}")).succeeds();
        assert_eq!(help.text().lines().nth(2), Some("Examples:"), "{line}");
        let too_long = help.text().lines().find(|line| line.chars().count() > columns);
        assert_eq!(too_long, None, "{line}");
    }
}

#[test]
#[ignore = "needs mandoc"]
fn the_manual_is_well_formed_and_has_all_that_help_has() {
    let folder = Folder::new();
    assert_eq!(folder.run("huff man | mandoc -T lint").succeeds().text(), "");
    let shown =
        folder.run(r"huff man | mandoc -T ascii -O width=300 | sed 's/.\x08//g'").succeeds();
    let words = |text: &str| text.replace('`', "").split_whitespace().collect::<Vec<_>>().join(" ");
    let manual = words(shown.text());
    for part in [
        "ENVIRONMENT HUFF_KERNEL",
        "EXIT STATUS 0 success",
        "EXAMPLES huff compress",
        "huff recover [OPTIONS] DAMAGED OUTPUT",
        "-T, --threads N Use N threads",
        "--long[=N] Store repeats",
        "powers of 1,024",
        "compressed_offset",
    ] {
        assert!(manual.contains(part), "{part}");
    }
    assert!(!manual.contains("](") && !manual.contains("| ---"));
    for line in every_help() {
        let help = folder.run(&line).succeeds();
        let flags = help.text().split([' ', '\n', '[']).filter(|word| word.starts_with("--"));
        for flag in flags.map(|flag| flag.trim_end_matches(|end: char| !end.is_alphanumeric())) {
            assert!(manual.contains(flag), "{line}: {flag}");
        }
        for example in help.text().lines().skip(3).take_while(|line| !line.is_empty()) {
            assert!(manual.contains(&words(example)), "{example}");
        }
    }
}

#[test]
#[ignore = "needs fish and zsh"]
fn fish_and_zsh_complete_commands_their_flags_and_files() {
    let (folder, _) = Folder::with_file("notes.txt", 10);
    let fish = r#"fish -Nc "source huff.fish; complete -C '$typed'" | cut -f1"#;
    // zsh completes only at a terminal, so the line is typed into one and then run.
    let zsh = r#"zsh -fc 'zmodload zsh/zpty; zpty shell zsh -fi
        zpty -w shell "autoload compinit; compinit -Du; source huff.zsh; huff() { echo got:\${@[-1]}:; exit }"
        zpty -w shell "$typed$(printf "\t")"; zpty -r shell' | grep -ao 'got:[-a-z.]*:' | cut -d: -f2"#;
    folder.run("huff completions fish > huff.fish && huff completions zsh > huff.zsh").succeeds();
    for (typed, expected) in [
        ("huff decom", "decompress"),
        ("huff no", "notes.txt"),
        ("huff -9 huff.zsh no", "notes.txt"),
        ("huff list --js", "--json"),
        ("huff compress --mul", "--multiple"),
        ("huff compress no", "notes.txt"),
    ] {
        for shell in [fish, zsh] {
            let completed = folder.run(&format!("export HOME=$PWD typed='{typed}'; {shell}"));
            assert_eq!(completed.ends(0, &[]).text().trim(), expected, "{typed} in {shell}");
        }
    }
}
