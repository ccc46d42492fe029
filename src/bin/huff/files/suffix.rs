//! The `.huf` suffix, which matches in any letter case.

use std::path::{Path, PathBuf};

pub fn has_suffix(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("huf"))
}

pub fn add_suffix(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".huf");
    name.into()
}

pub fn strip_suffix(path: &Path) -> Option<PathBuf> {
    path.file_stem().filter(|_| has_suffix(path)).map(|stem| path.with_file_name(stem))
}
