//! Too few descriptors, and too little memory.

use crate::support::refuse::with_each_kind_of_draft;
use crate::support::{Folder, MIB};

#[test]
fn inherited_descriptors_leave_room_for_the_work() {
    with_each_kind_of_draft(|| {
        let folder = Folder::new();
        (0..400).for_each(|number| folder.write(number.to_string(), "content"));
        for inherited in [200, 236] {
            let line = format!(
                "ulimit -n 256; for _ in $(seq {inherited}); do exec {{fd}}< /dev/null; done
                 huff compress -r --rm . && huff decompress -m --rm *"
            );
            folder.run(&line).succeeds();
            assert_eq!((folder.names().len(), folder.read("399")), (400, b"content".to_vec()));
        }
    });
}

#[test]
fn too_little_memory_gives_one_line_and_leaves_nothing() {
    with_each_kind_of_draft(|| {
        let (folder, data) = Folder::with_file("in", 2 * MIB);
        let mut failures = 0;
        for megabytes in [3, 4, 6, 9, 14, 20, 32] {
            let outcome = folder.run(&format!("ulimit -d {megabytes}000; huff compress -9 -T8 in"));
            if outcome.0.status.success() {
                assert!(folder.unpack("in.huf") == data);
                break;
            }
            outcome.fails(&["huff: in: out of memory"]);
            assert_eq!(folder.names(), ["in"]);
            failures += 1;
        }
        assert!(failures > 0);
    });
}

#[test]
fn a_limit_on_memory_means_fewer_threads() {
    let (folder, data) = Folder::with_file("in", 24 * MIB);
    folder.run("ulimit -v 60000; huff compress -2 -T16 in && huff test -T16 in.huf").succeeds();
    assert!(folder.unpack("in.huf") == data);
    let line = "ulimit -v 200000; strace -f -e trace=clone,clone3 huff test -T16 in.huf";
    assert!(!folder.run(line).ends(0, &[]).stderr().contains("clone"));
}
