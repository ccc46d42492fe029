//! The files besides its input that an archive can depend on.

use std::rc::Rc;
use std::sync::Arc;

use anyhow::Result;
use huf::{Decompressor, Options};

use super::base::{BaseFile, has_name};
use super::chain::ChainFinder;
use super::foreign::Limits;
use super::repairs::RepairNotice;
use super::{Input, Source};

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
        References {
            options: self.options.base(base.for_library.clone()),
            base: Some(base),
            ..self
        }
    }

    pub fn decoding_options(&self) -> Options {
        self.repairs.attach(self.options.clone()).max_output(self.limits.max_output)
    }

    /// A decompressor that reads the base, if there is one. Other inputs share the run's, and its buffers.
    pub fn own_decompressor(&self, checks_parity: bool) -> Option<Decompressor> {
        let options = || self.decoding_options().check_parity(checks_parity);
        self.base.as_ref().map(|_| Decompressor::new(&options()))
    }

    pub fn links(&self) -> impl Iterator<Item = &BaseFile> {
        self.base.iter().flat_map(|base| base.links())
    }

    /// Every file that is read to code `input`, which comes last. Its output may replace none of
    /// them, and is no more open than any.
    pub fn with<'a>(&'a self, input: &'a Source) -> Vec<&'a Source> {
        let links = self.links().map(|link| &link.input.source);
        links.chain(self.table.as_deref()).chain([input]).collect()
    }

    /// Names the files whose parity was needed to code `input`.
    pub fn warn_of_repairs(&self, input: &Input) {
        self.repairs.warn(input);
        self.links().for_each(|link| link.repairs.warn(&link.input));
    }

    /// Why `--rm` must keep `input`, if it is the base or the table.
    pub fn role_of(&self, input: &Source) -> Option<&'static str> {
        let base = self.base.as_ref().filter(|base| base.is(input)).map(|_| "it is the base");
        let base = base.or(self.finder.is_given(input).then_some("--base offers it as a base"));
        base.or(self.table.as_ref().filter(|it| it.id() == input.id()).map(|_| "it is the table"))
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
