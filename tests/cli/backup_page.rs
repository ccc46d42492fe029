//! Every command of `docs/backups.md`, in order, with changes and damage in between.

use crate::support::{Folder, MIB};

#[test]
fn the_commands_of_the_page_do_what_it_says() {
    let blocks = include_str!("../../docs/backups.md").split("```sh\n").skip(1);
    let blocks = Vec::from_iter(
        blocks.map(|block| Vec::from_iter(block.split("\n```").next().unwrap().lines())),
    );
    let [backup, check, restore, repair, recover] = &blocks[..] else { panic!("{blocks:?}") };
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
