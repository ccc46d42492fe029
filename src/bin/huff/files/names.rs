//! What a name says: `-` is stdin or stdout, and an ending, in any letter case, marks a compressed file.

use std::path::{self, Path, PathBuf};
use std::str::FromStr;

use crate::platform;

pub const STANDARD_STREAM: &str = "-";
pub const USUAL_SUFFIX: &str = ".huf";

/// The extensions of gzip, zstd, xz and bzip2, and those that also stand for `.tar`.
const FOREIGN: [&str; 4] = ["gz", "zst", "xz", "bz2"];
const FOREIGN_TAR: [&str; 5] = ["tgz", "tzst", "txz", "tbz", "tbz2"];

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == STANDARD_STREAM
}

pub fn is_named_huf(path: &Path) -> bool {
    length_of(USUAL_SUFFIX, path).is_some()
}

/// The name of the original, if `path` is named like another compressor's file.
pub fn without_foreign_suffix(path: &Path) -> Option<PathBuf> {
    let extension = path.extension()?;
    let is_among = |list: &[&str]| list.iter().any(|it| extension.eq_ignore_ascii_case(it));
    if is_among(&FOREIGN_TAR) {
        return Some(path.with_extension("tar"));
    }
    Some(path.with_file_name(path.file_stem()?)).filter(|_| is_among(&FOREIGN))
}

/// The ending that new archives get. `.huf` is recognised as well, as gzip does with `.gz`.
#[derive(Clone)]
pub struct Suffix(pub String);

impl Suffix {
    pub fn ends(&self, path: &Path) -> bool {
        self.length_in(path).is_some()
    }

    pub fn add_to(&self, path: &Path) -> PathBuf {
        let mut name = path.as_os_str().to_owned();
        name.push(&self.0);
        name.into()
    }

    pub fn strip_from(&self, path: &Path) -> Option<PathBuf> {
        let stem = platform::without_last_bytes(path.file_name()?, self.length_in(path)?)?;
        Some(path.with_file_name(stem))
    }

    fn length_in(&self, path: &Path) -> Option<usize> {
        length_of(&self.0, path).or_else(|| length_of(USUAL_SUFFIX, path))
    }
}

/// A name that is nothing but the suffix does not count, since it has no original name.
fn length_of(suffix: &str, path: &Path) -> Option<usize> {
    let name = path.file_name()?.as_encoded_bytes();
    let start = name.len().checked_sub(suffix.len()).filter(|&start| start > 0)?;
    name[start..].eq_ignore_ascii_case(suffix.as_bytes()).then_some(suffix.len())
}

impl FromStr for Suffix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.is_empty() || text.contains(path::is_separator) {
            return Err("a suffix is the end of a file's name, such as .hz");
        }
        Ok(Self(text.to_owned()))
    }
}
