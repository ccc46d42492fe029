//! Modes, times and owners.

use std::os::unix::fs::{MetadataExt, chown};

use crate::support::refuse::{every, refusing, with_each_kind_of_draft, without_unnamed_files};
use crate::support::{Folder, wait_until};

#[test]
fn mode_and_nanosecond_time_carry_over_both_ways() {
    with_each_kind_of_draft(|| {
        for mode in [0o600, 0o400, 0o640, 0o666, 0o711, 0o4755] {
            let (folder, _) = Folder::with_file("in", 1000);
            folder
                .run(&format!("chmod {mode:o} in && touch -d @1000000000.123456789 in"))
                .succeeds();
            folder.run("umask 027; huff compress in && huff decompress in.huf out").succeeds();
            for output in [folder.metadata("in.huf"), folder.metadata("out")] {
                assert_eq!(output.mode() & 0o7777, mode);
                assert_eq!((output.mtime(), output.mtime_nsec()), (1_000_000_000, 123_456_789));
            }
        }
    });
}

#[test]
fn the_owner_carries_over_where_allowed() {
    let (folder, _) = Folder::with_file("in", 1000);
    // Only root can give a file away; for anyone else the owner is theirs throughout.
    let given_away = chown(folder.path("in"), Some(1234), Some(5678)).is_ok();
    folder.run("chmod 6750 in && huff compress in && huff decompress in.huf out").succeeds();
    let access = |name| {
        let metadata = folder.metadata(name);
        (metadata.uid(), metadata.gid(), metadata.mode())
    };
    assert_eq!([access("in.huf"), access("out")], [access("in"); 2]);

    if given_away {
        let chown = vec![every(libc::SYS_fchown)];
        refusing(chown, libc::EPERM, || folder.run("huff compress in ours")).succeeds();
        assert_eq!(folder.metadata("ours").mode() & 0o7777, 0o700, "our group gains nothing");
    }
}

#[test]
fn a_private_file_is_private_while_it_is_written() {
    let folder = Folder::new();
    folder.run("truncate -s 1T secret && chmod 600 secret").succeeds();
    let mut command = folder.command("umask 0; exec huff compress secret");
    let mut child = without_unnamed_files(|| command.spawn().unwrap());
    wait_until(|| folder.names().len() == 2);
    let mode = folder.metadata(folder.names()[0].to_str().unwrap()).mode();
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(mode & 0o777, 0o600);
}

#[test]
fn from_stdin_the_umask_decides_unless_something_private_is_involved() {
    let (folder, _) = Folder::with_file("secret", 1000);
    let line = "umask 022; chmod 600 secret; cp secret replaced
                cat secret | huff -o piped && huff -o redirected < secret && echo | huff -fo replaced";
    folder.run(line).succeeds();
    let modes =
        ["piped", "redirected", "replaced"].map(|name| folder.metadata(name).mode() & 0o777);
    assert_eq!(modes, [0o644, 0o600, 0o600]);
}
