//! The files that the benchmarks run on.

#[path = "../../tests/samples/mod.rs"]
mod samples;

use std::path::Path;
use std::{env, fs};

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

/// The files under the folder that `HUFF_BENCH_DIR` names, or else generated ones.
pub fn files() -> Vec<File> {
    let Some(folder) = env::var_os("HUFF_BENCH_DIR") else {
        let samples = samples::all(4 << 20).into_iter().filter(|&(name, _)| name != "noise");
        return samples.map(|(name, bytes)| File { name: name.to_owned(), bytes }).collect();
    };
    under(Path::new(&folder))
}

/// In the order of their names.
pub fn under(folder: &Path) -> Vec<File> {
    let mut files = Vec::new();
    let entries = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    for entry in entries.map(Result::unwrap) {
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
        if path.is_dir() {
            files.extend(under(&path));
        } else if !name.starts_with("README") && entry.metadata().unwrap().len() > 0 {
            files.push(File { name, bytes: fs::read(path).unwrap() });
        }
    }
    files.sort_by(|a, b| a.name.cmp(&b.name));
    files
}
