//! ACLs, and processes that may do less than they seem to.

use std::os::unix::fs::MetadataExt;

use crate::support::Folder;
use crate::support::refuse::{every, refusing, with_each_kind_of_draft};

/// Root, but bound by modes like anyone else.
const PLAIN_USER: &str = "setpriv --bounding-set -dac_override,-dac_read_search";

/// Who of a member of the file's group, user 1234 and anyone else can read a file.
fn readers(folder: &Folder, name: &str) -> [bool; 3] {
    [(1000, folder.metadata(name).gid()), (1234, 1234), (1000, 1000)].map(|(user, group)| {
        let line = format!("setpriv --reuid {user} --regid {group} --clear-groups cat {name}");
        folder.run(&line).0.status.success()
    })
}

fn folder_where(setup: &str) -> Folder {
    let (folder, _) = Folder::with_file("in", 1000);
    folder.run(&format!("chmod 755 . && {setup}")).succeeds();
    folder
}

#[test]
#[ignore = "needs root, setpriv and setfacl"]
fn under_an_acl_the_output_has_the_readers_of_its_source() {
    with_each_kind_of_draft(|| {
        for (setup, expected) in [
            ("chmod 600 in && setfacl -m u:1234:rw in", [false, true, false]),
            ("chmod 644 in && setfacl -m u:1234:- in", [true, false, true]),
            ("chmod 640 in && setfacl -d -m u:1234:rw .", [true, false, false]),
        ] {
            let folder = folder_where(setup);
            folder.run("huff compress in && huff decompress in.huf out").succeeds();
            assert_eq!(["in", "in.huf", "out"].map(|name| readers(&folder, name)), [expected; 3]);
        }
    });
}

#[test]
#[ignore = "needs root, setpriv and setfacl"]
fn where_an_acl_does_not_carry_over_the_output_is_private() {
    let folder = folder_where("chmod 644 in && setfacl -m u:1234:- in && cp -p in replaced");
    let acls = vec![every(libc::SYS_fsetxattr)];
    refusing(acls, libc::EOPNOTSUPP, || folder.run("huff compress in")).succeeds();
    folder.run("umask 022; huff -o redirected < in && echo | huff -fo replaced").succeeds();
    for name in ["in.huf", "redirected", "replaced"] {
        assert_eq!(readers(&folder, name), [false; 3], "{name}");
    }
}

#[test]
#[ignore = "needs root and setpriv"]
fn the_folders_above_need_not_be_searchable() {
    with_each_kind_of_draft(|| {
        let (folder, data) = Folder::with_file("shut/open/in", 1000);
        let huff = format!("{PLAIN_USER} huff compress");
        folder.run(&format!("cd shut/open; chmod 0 ..; {huff} in && {huff} -f --rm in")).succeeds();
        assert_eq!(folder.run("ls -A shut/open").text(), "in.huf\n");
        assert_eq!(folder.unpack("shut/open/in.huf"), data);
    });
}

#[test]
#[ignore = "needs root and setpriv"]
fn rm_works_in_a_folder_that_cannot_be_read() {
    let (folder, data) = Folder::with_file("box/in", 1000);
    folder.run(&format!("chmod 300 box; {PLAIN_USER} huff compress --rm box/in")).succeeds();
    assert!(!folder.path("box/in").exists() && folder.unpack("box/in.huf") == data);
}

#[test]
#[ignore = "needs root and setpriv"]
fn a_file_is_given_away_only_once_it_has_its_mode_and_name() {
    with_each_kind_of_draft(|| {
        let folder = folder_where("chown 1234:5678 in && chmod 604 in");
        let huff = "setpriv --bounding-set -all,+chown huff compress";
        folder.run(&format!("{huff} in && {huff} -f --rm in")).succeeds();
        let output = folder.metadata("in.huf");
        assert_eq!((output.uid(), output.gid(), output.mode() & 0o7777), (1234, 5678, 0o604));
    });
}
