//! The files besides its input that an archive can depend on.

use super::{BaseFile, Source};

/// What `--table` and `--base` name.
pub struct References {
    pub table: Option<Source>,
    pub base: Option<BaseFile>,
}

impl References {
    /// Every file that is read to code `input`, none of which its output may replace.
    pub fn with<'a>(&'a self, input: &'a Source) -> Vec<&'a Source> {
        self.base.iter().map(BaseFile::source).chain(&self.table).chain([input]).collect()
    }
}
