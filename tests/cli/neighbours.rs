//! What the manual says of file, tar and ripgrep.

use crate::support::Folder;

const MANUAL: &str = include_str!("../../docs/cli.md");

/// `command`, which the manual must give in just these words.
#[track_caller]
fn documented(command: &str) -> &str {
    assert!(MANUAL.contains(command), "{command}");
    command
}

#[test]
#[ignore = "needs file"]
fn file_names_the_format_and_its_version() {
    let (folder, _) = Folder::with_file("in", 10_000);
    folder.write("packaging/huff.magic", include_str!("../../packaging/huff.magic"));
    folder.write("home/.magic", "");
    let run = |line: &str| folder.run(&format!("export HOME=$PWD/home; {line}"));
    run(documented("cat packaging/huff.magic >> ~/.magic")).succeeds();
    for flags in ["", "--block-size 1K"] {
        let said = run(&format!("huff -f {flags} in && file -b in.huf")).ends(0, &[]);
        assert_eq!(said.text(), "huff compressed data, format version 5\n");
    }
    let said = run("huff train in -o t.huft && file -b t.huft && file -b --mime-type in.huf");
    assert_eq!(said.ends(0, &[]).text(), "huff code table\napplication/x-huff\n");
}

#[test]
fn tar_compresses_only_when_it_is_told_to_use_huff() {
    let (folder, data) = Folder::with_file("src/a", 10_000);
    folder.run(documented("tar -caf src.tar.huf src")).ends(0, &[]);
    folder.run("huff test src.tar.huf").fails(&["not a .huf archive"]);
    pack_and_unpack(&folder, &data, "");
}

#[test]
#[ignore = "needs bsdtar"]
fn the_advice_on_tar_holds_for_bsdtar_too() {
    let (folder, data) = Folder::with_file("src/a", 10_000);
    pack_and_unpack(&folder, &data, "bsd");
}

fn pack_and_unpack(folder: &Folder, data: &[u8], prefix: &str) {
    let tar = |line| folder.run(&format!("{prefix}{}", documented(line))).succeeds();
    tar("tar --use-compress-program huff -cf src.tar.huf src");
    folder.run("huff test src.tar.huf && rm -r src").succeeds();
    tar("tar --use-compress-program 'huff -d' -xf src.tar.huf");
    assert_eq!(folder.read("src/a"), data);
}

#[test]
#[ignore = "needs ripgrep"]
fn ripgrep_searches_a_mixed_folder_through_a_preprocessor() {
    let folder = Folder::new();
    folder.write("logs/a.log", "one ERROR\n");
    folder.write("logs/empty.log", "");
    folder.write("logs/a.log.2", "all is well\n".repeat(1000) + "two ERRORs\n");
    folder.run("huff --rm logs/a.log.2").succeeds();
    folder.run("rg -z 'two ERRORs' logs").ends(1, &[]);
    let script = r#"printf '#!/bin/sh\nexec huff -dc --pass-through -- "$1"\n' > huffpre"#;
    folder.run(documented(script)).succeeds();
    folder.run(documented("chmod +x huffpre")).succeeds();
    let found = folder.run(documented("rg --pre ./huffpre ERROR logs"));
    let mut lines: Vec<String> = found.succeeds().text().lines().map(str::to_owned).collect();
    lines.sort();
    assert_eq!(lines, ["logs/a.log.2.huf:two ERRORs", "logs/a.log:one ERROR"]);
}
