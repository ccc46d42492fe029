//! Too few descriptors, and too little memory.

use crate::support::refuse::with_each_kind_of_draft;
use crate::support::{Folder, MIB, Outcome};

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
fn many_threads_can_be_asked_for_under_a_limit_on_memory() {
    let (folder, data) = Folder::with_file("in", 24 * MIB);
    folder.run("ulimit -v 60000; huff compress -2 -T16 in && huff test -T16 in.huf").succeeds();
    assert!(folder.unpack("in.huf") == data);
}

#[test]
#[ignore = "needs strace"]
fn a_limit_on_memory_means_fewer_threads() {
    let (folder, _) = Folder::with_archive("in.huf", 24 * MIB);
    let line = "ulimit -v 200000; strace -f -e trace=clone,clone3 huff test -T16 in.huf";
    assert!(!folder.run(line).ends(0, &[]).stderr().contains("clone"));
}

#[test]
#[ignore = "needs root, unshare, mount and strace"]
fn the_threads_fit_the_memory_of_a_cgroup() {
    let (folder, _) = Folder::with_archive("in.huf", 24 * MIB);
    for (limit, most_threads) in [(200 * MIB, 1), (600 * MIB, 2)] {
        folder.write("mock/memory.max", limit.to_string());
        folder.write("mock/memory/memory.limit_in_bytes", limit.to_string());
        // Only this shell and its children see the mount.
        let line = "unshare --mount sh -c 'mount --bind mock /sys/fs/cgroup &&
                    strace -f -o calls -e trace=exit,exit_group huff test -T16 in.huf'
                    cut -d ' ' -f 1 calls | sort -u | wc -l";
        assert_eq!(folder.run(line).succeeds().text().trim(), most_threads.to_string());
    }
}

/// Replacing a file starts the thread that waits for signals, as the last thing that needs memory.
/// Within a stack's size of the least that will do, that thread may start and then fail.
#[test]
fn the_status_tells_the_truth_when_memory_only_just_suffices() {
    let (folder, data) = Folder::with_archive("in.huf", 100_000);
    let run_within = |kib: usize| -> Outcome {
        folder.write("in", "old");
        folder.run(&format!("ulimit -c 0 -v {kib}; exec huff decompress -f in.huf"))
    };
    let limits: Vec<usize> = (0..200_000).step_by(4).collect();
    let least = limits.partition_point(|&kib| !run_within(kib).0.status.success());
    for &kib in &limits[least - 30..least + 600] {
        let outcome = run_within(kib);
        if outcome.0.status.success() {
            outcome.succeeds();
            assert!(folder.read("in") == data, "{kib}");
        } else {
            outcome.fails(&["out of memory"]);
            assert!(folder.read("in") == b"old", "{kib}");
        }
        assert_eq!(folder.names(), ["in", "in.huf"], "{kib}");
    }
}
