//! The files besides its input that an archive can depend on.

use std::path::Path;

use huf::Options;

use crate::files::{BaseFile, Input, Limits, RepairNotice, Source};
use crate::platform;
use crate::terminal::report::Reporter;

/// What `--table` and `--base` name.
pub struct References {
    pub table: Option<Source>,
    pub base: Option<BaseFile>,
    /// For decoding with both.
    pub options: Options,
    pub limits: Limits,
    /// For the input that is being decoded.
    pub repairs: RepairNotice,
}

impl References {
    /// Every file that is read to code `input`, which comes last. Its output may replace none of
    /// them, and is no more open than any.
    pub fn with<'a>(&'a self, input: &'a Source) -> Vec<&'a Source> {
        self.base.iter().map(BaseFile::source).chain(&self.table).chain([input]).collect()
    }

    /// Names the files whose parity was needed to code `input`.
    pub fn warn_of_repairs(&self, input: &Input, reporter: &Reporter) {
        self.repairs.warn(input, reporter);
        self.base.iter().for_each(|base| base.warn_of_repairs(reporter));
    }

    /// Why `--rm` must keep `input`, if it is the base or the table.
    pub fn role_of(&self, input: &Source) -> Option<&'static str> {
        let is_input =
            |file: &Source| platform::file_id(&file.metadata) == platform::file_id(&input.metadata);
        let base = self.base.as_ref().filter(|base| base.is(input)).map(|_| "it is the base");
        base.or(self.table.as_ref().filter(|table| is_input(table)).map(|_| "it is the table"))
    }

    /// Why an archive cannot replace its source, if the base or the table has no name on disk.
    pub fn unnamed_reason(&self) -> Option<&'static str> {
        if self.base.as_ref().is_some_and(BaseFile::is_unnamed) {
            return Some("the base has no name, and will be gone when huff ends");
        }
        let table = self.table.as_ref()?.path.as_deref();
        (!table.is_some_and(has_name))
            .then_some("the table has no name, and will be gone when huff ends")
    }
}

/// Whether `path` leads to a file or a disk that some folder still lists. `/dev/fd/7` may not.
pub fn has_name(path: &Path) -> bool {
    let is_stored = |now: &platform::Metadata| now.is_file() || platform::is_disk(now);
    platform::metadata(path).is_ok_and(|now| is_stored(&now) && platform::link_count(&now) > 0)
}
