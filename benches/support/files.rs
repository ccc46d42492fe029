//! The files that the benchmarks run on.

#[path = "../../tests/samples/mod.rs"]
mod samples;

use std::path::Path;
use std::{env, fs};

pub struct File {
    /// The name of the folder that it lies in.
    pub set: String,
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The files under the folder that `HUFF_BENCH_DIR` names, or else generated ones.
pub fn files() -> Vec<File> {
    let Some(folder) = env::var_os("HUFF_BENCH_DIR") else {
        let samples = samples::all(4 << 20).into_iter().filter(|&(name, _)| name != "noise");
        let file =
            |(name, bytes): (&str, _)| File { set: "generated".into(), name: name.into(), bytes };
        return samples.map(file).collect();
    };
    under(Path::new(&folder))
}

/// In the order of their sets and names. The held-out sets and the inputs for a base count only if
/// `folder` is one of them.
pub fn under(folder: &Path) -> Vec<File> {
    let mut files = Vec::new();
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    for entry in entries.map(Result::unwrap) {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if path.is_dir() {
            if !["held-out", "pairs", "documents"].contains(&name.as_str()) {
                files.extend(under(&path));
            }
        } else if !name.starts_with("README") && entry.metadata().unwrap().len() > 0 {
            let set = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
            files.push(File { set, name, bytes: fs::read(path).unwrap() });
        }
    }
    files.sort_by(|a, b| (&a.set, &a.name).cmp(&(&b.set, &b.name)));
    files
}
