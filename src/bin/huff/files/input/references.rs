//! The files besides its input that an archive can depend on.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use huf::{Decompressor, Options};

use crate::files::{BaseFile, ChainFinder, Input, Limits, RepairNotice, Source};
use crate::platform;
use crate::terminal::report::Reporter;

/// The table and the base of a run, or of one input.
#[derive(Clone)]
pub struct References {
    pub table: Option<Rc<Source>>,
    pub base: Option<Arc<BaseFile>>,
    pub finder: Rc<ChainFinder>,
    /// For decoding with both.
    pub options: Options,
    pub limits: Limits,
    /// For the input that is being decoded.
    pub repairs: RepairNotice,
}

impl References {
    /// With the chain of bases that `archive` names, if that is found, in the place of the run's.
    pub fn for_archive(&self, archive: &Input) -> Result<References> {
        Ok(self.clone().with_base(self.finder.chain_for(archive)?))
    }

    pub fn with_base(self, base: Option<Arc<BaseFile>>) -> References {
        let Some(base) = base else { return self };
        References { options: self.options.base(base.for_library()), base: Some(base), ..self }
    }

    pub fn decoding_options(&self) -> Options {
        self.repairs.attach(self.options.clone()).max_output(self.limits.max_output)
    }

    /// Runs `decode` with the run's `shared` decompressor, or with a new one if there is a base to read.
    pub fn with_decompressor<T>(
        &self,
        shared: &mut Decompressor,
        checks_parity: bool,
        decode: impl FnOnce(&mut Decompressor) -> T,
    ) -> T {
        let own = || Decompressor::new(&self.decoding_options().check_parity(checks_parity));
        decode(self.base.is_some().then(own).as_mut().unwrap_or(shared))
    }

    /// Every file that is read to code `input`, which comes last. Its output may replace none of
    /// them, and is no more open than any.
    pub fn with<'a>(&'a self, input: &'a Source) -> Vec<&'a Source> {
        let links = self.base.iter().flat_map(|base| base.links()).map(BaseFile::source);
        links.chain(self.table.as_deref()).chain([input]).collect()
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
        let base = base.or(self.finder.is_given(input).then_some("--base offers it as a base"));
        base.or(self.table.as_ref().filter(|table| is_input(table)).map(|_| "it is the table"))
    }

    /// Why an archive cannot replace its source, if the base or the table has no name on disk.
    pub fn unnamed_reason(&self) -> Option<&'static str> {
        if self.base.as_deref().is_some_and(BaseFile::is_unnamed) {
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
