//! The limit on memory that a container or a service is given. Past it no allocation fails: the
//! kernel kills the process.

use std::fs;
use std::path::Path;

/// In bytes.
pub fn cgroup_memory_limit() -> Option<u64> {
    let groups = fs::read("/proc/self/cgroup").ok()?;
    lowest_limit(&String::from_utf8_lossy(&groups), Path::new("/sys/fs/cgroup"))
}

/// `groups` has a line of `ID:CONTROLLERS:PATH` for each hierarchy that is mounted under `root`.
fn lowest_limit(groups: &str, root: &Path) -> Option<u64> {
    let limit_for = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        match controllers {
            // Version 2. Past `memory.high` a process lives, but hardly moves.
            "" => lowest_above(root, group, &["memory.max", "memory.high"]),
            _ if controllers.split(',').any(|name| name == "memory") => {
                lowest_above(&root.join("memory"), group, &["memory.limit_in_bytes"])
            }
            _ => None,
        }
    };
    groups.lines().filter_map(limit_for).min()
}

/// Every group above this one binds it too. In a container the group's own folder may be missing,
/// because that is what is mounted as the top.
fn lowest_above(mount: &Path, group: &str, names: &[&str]) -> Option<u64> {
    let folders = Path::new(group.trim_start_matches('/')).ancestors();
    let files =
        folders.flat_map(|folder| names.iter().map(move |name| mount.join(folder).join(name)));
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_at_or_above_the_group_counts() {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, limit| fs::write(root.path().join(name), limit).unwrap();
        fs::create_dir_all(root.path().join("a/b/c:d")).unwrap();
        write("a/memory.max", "500\n");
        write("a/b/memory.max", "max\n");
        write("a/b/c:d/memory.high", "300\n");
        for (group, limit) in [("a/b", Some(500)), ("a/b/c:d", Some(300)), ("other", None)] {
            assert_eq!(lowest_limit(&format!("0::/{group}\n"), root.path()), limit);
        }
    }
}
