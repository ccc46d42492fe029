//! The ending of an archive's name, which matches in any letter case.

use std::fmt;
use std::path::{self, Path, PathBuf};
use std::str::FromStr;

use crate::platform;

const USUAL_SUFFIX: &str = ".huf";

/// The extensions of gzip, zstd, xz and bzip2, and those that also stand for `.tar`.
const FOREIGN: [&str; 4] = ["gz", "zst", "xz", "bz2"];
const FOREIGN_TAR: [&str; 5] = ["tgz", "tzst", "txz", "tbz", "tbz2"];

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
pub struct Suffix(String);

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

    /// A name that is nothing but the suffix does not count, since it has no original name.
    fn length_in(&self, path: &Path) -> Option<usize> {
        let name = path.file_name()?.as_encoded_bytes();
        let is_ending = |suffix: &&str| {
            name.len() > suffix.len()
                && name[name.len() - suffix.len()..].eq_ignore_ascii_case(suffix.as_bytes())
        };
        [&self.0, USUAL_SUFFIX].into_iter().find(is_ending).map(str::len)
    }
}

impl Default for Suffix {
    fn default() -> Self {
        Self(USUAL_SUFFIX.to_owned())
    }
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

impl fmt::Display for Suffix {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}
