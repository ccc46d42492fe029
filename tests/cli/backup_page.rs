//! Every command of `docs/backups.md`, in order, with changes and damage in between.

use crate::support::{Folder, MIB};

/// The lines of each block of commands.
fn blocks() -> [Vec<&'static str>; 6] {
    let blocks = include_str!("../../docs/backups.md").split("```sh\n").skip(1);
    let lines = |block: &'static str| block.split("\n```").next().unwrap().lines().collect();
    Vec::from_iter(blocks.map(lines)).try_into().unwrap()
}

#[test]
fn the_commands_of_the_page_do_what_it_says() {
    let [backup, restore, check, repair, recover, _] = &blocks();
    let (folder, mut photo, mut rng) =
        (Folder::new(), vec![0; 5 * MIB], fastrand::Rng::with_seed(1));
    let run = |lines: &[&str]| folder.run(&format!("set -e\n{}", lines.join("\n")));
    let damage = |size: usize| {
        let mut archive = folder.read("sun.tar.huf");
        archive[100..100 + size].fill(0);
        folder.write("sun.tar.huf", archive);
    };

    for names in [["photos/ant.jpg"; 2], ["photos/cat.jpg", "photos/pets/cat.jpg"]] {
        rng.fill(&mut photo);
        names.iter().for_each(|name| folder.write(name, &photo));
    }
    run(&backup[..2]).succeeds();
    folder.write("photos/bee.txt", "new on Monday");
    run(&[backup[0], backup[2]]).succeeds();
    folder.write("photos/dog.txt", "new on Tuesday");
    run(&[backup[0], backup[3]]).succeeds();
    let full = folder.read("sun.tar.huf");
    assert!(full.len() < 11 * MIB && folder.read("tue.tar.huf").len() < 20_000);
    run(&["tar() { return 2; }", backup[0], backup[2]]).fails(&["already exists"]);
    let listed = run(check).succeeds();
    assert!(listed.text().lines().any(|it| it.contains("tue.tar") && it.contains("mon.tar")));
    run(restore).succeeds();
    folder
        .run("diff -r photos restored/photos && cmp one/photos/cat.jpg photos/cat.jpg")
        .succeeds();

    damage(100_000);
    run(check).ends(1, &["huff repair sun.tar.huf"]);
    run(repair).ends(0, &["repaired"]);
    assert!(folder.read("sun.tar.huf") == full);

    damage(MIB);
    run(repair).fails(&["huff recover"]);
    run(&recover[..1]).ends(1, &["lost"]);
    run(&recover[1..]).ends(2, &["tar: "]);
    assert!(folder.read("saved/photos/cat.jpg") == photo);
}

#[test]
#[ignore = "needs age"]
fn parity_around_encryption_makes_up_for_damage() {
    let [.., encrypt] = blocks();
    let (folder, photo) = Folder::with_file("photos/cat.jpg", MIB);
    let run = |lines: &[&str]| folder.run(&format!("set -eo pipefail\n{}", lines.join("\n")));
    run(&encrypt[..2]).ends(0, &[]);
    let mut archive = folder.read("offsite.huf");
    archive[5000..6000].fill(0);
    folder.write("offsite.huf", archive);
    run(&encrypt[2..]).ends(0, &["its parity made up"]);
    assert!(folder.read("decrypted/photos/cat.jpg") == photo);
    folder.run("huff repair -q offsite.huf && huff test offsite.huf").succeeds();
}
