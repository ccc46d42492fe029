//! Finding the chain of bases that an archive needs: by identity, and among those that `--base` offers, by size.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use huf::{Base, Listing, Needs, Options};

use super::base::BaseFile;
use super::{Input, Source};
use crate::files::names::{Suffix, is_named_huf};
use crate::platform::FileId;
use crate::terminal::text::printable;

/// Enough of an archive for its first block to say which base it needs.
const FRONT_SIZE: usize = 128;

/// A file that may be a base.
#[derive(Clone)]
struct Candidate {
    path: PathBuf,
    id: FileId,
    size: u64,
    /// The totals, if the file is an archive and they can be read.
    listing: Option<Listing>,
    /// The identity and the size of its own base, as far as it names them.
    base: (Option<u64>, Option<u64>),
}

impl Candidate {
    fn at(path: &Path, options: &Options) -> Result<Candidate> {
        let BaseFile { path, input, size, for_library, .. } = BaseFile::open(path, None, options)?;
        let listing = for_library.listing();
        let is_damaged = listing.map_or(is_named_huf(&path), |_| {
            input.peek(FRONT_SIZE).is_ok_and(|front| Needs::at_front(&front).is_none())
        });
        let base = match is_damaged.then(|| intact_needs(&input)).flatten() {
            Some(needs) => (needs.base_identity, needs.base_size),
            None => listing.map_or((None, None), |it| (it.base_identity, it.base_size)),
        };
        Ok(Candidate { path, id: input.source.id(), size, listing, base })
    }

    fn has_size(&self, size: u64) -> bool {
        self.size == size || self.listing.is_some_and(|it| it.original_size == size)
    }

    /// Whether it is named like an archive, but has no totals and so no identity.
    fn has_damaged_end(&self) -> bool {
        self.listing.is_none() && is_named_huf(&self.path)
    }

    /// Reads all of it.
    fn is_intact(&self) -> bool {
        File::open(&self.path).is_ok_and(|file| huf::list_blocks(file, |_| {}).is_ok())
    }
}

pub struct ChainFinder {
    /// The options for reading each archive of a chain.
    options: Options,
    /// The files that `--base` names, the last first, and then those in the folders that it names.
    given: Vec<Candidate>,
    named_files: usize,
    /// The archives in each folder that has been searched, with the extension and whether a suffix was sought.
    folders: RefCell<HashMap<(PathBuf, OsString, bool), Vec<Candidate>>>,
    /// The chain that was opened last. The next input often shares some of it, and so its cache.
    last: RefCell<Option<Arc<BaseFile>>>,
}

impl ChainFinder {
    pub fn new(paths: &[PathBuf], options: &Options) -> Result<ChainFinder> {
        let (folders, files): (Vec<_>, Vec<_>) = paths.iter().rev().partition(|path| path.is_dir());
        let mut given =
            files.iter().map(|it| Candidate::at(it, options)).collect::<Result<Vec<_>>>()?;
        for folder in folders {
            given.extend(candidates_in(folder, |_| true).with_context(|| printable(folder))?);
        }
        let (folders, last) = Default::default();
        Ok(ChainFinder { options: options.clone(), given, named_files: files.len(), folders, last })
    }

    /// The chain of the file that `--base` names. Of several, it is the last that no other is based on.
    pub fn named_chain(&self) -> Result<Option<Arc<BaseFile>>> {
        let files = &self.given[..self.named_files];
        let is_under =
            |lower: &Candidate, upper: Listing| match (upper.base_identity, lower.listing) {
                (Some(identity), Some(lower)) => identity == lower.identity,
                _ => upper.base_size.is_some_and(|size| lower.has_size(size)),
            };
        let others =
            |file: FileId| files.iter().filter(move |it| it.id != file).flat_map(|it| it.listing);
        let top = files.iter().find(|file| !others(file.id).any(|other| is_under(file, other)));
        top.or(files.first()).map(|top| self.open(top, &mut Vec::new())).transpose()
    }

    /// The chain that `archive` names, if it can be found. With `--base`, it must use a file that is given.
    pub fn chain_for(&self, archive: &Input) -> Result<Option<Arc<BaseFile>>> {
        // Peeking at a live pipe could hold it up, so that is done only where there is a choice.
        if !archive.source.is_stored() && self.given.len() <= self.named_files.min(1) {
            return Ok(None);
        }
        let chain = self.base_of(archive, &mut vec![archive.source.id()])?;
        let is_given = |link: &BaseFile| self.is_given(&link.input.source);
        let chain = chain.filter(|it| self.given.is_empty() || it.links().any(is_given));
        self.last.replace(chain.clone());
        Ok(chain)
    }

    pub fn is_given(&self, file: &Source) -> bool {
        self.given.iter().any(|given| given.id == file.id())
    }

    /// An archive beside the compressed file at `path` that has it as its base: by its identity, or as plain bytes of its size.
    pub fn dependent_of(&self, path: &Path, suffix: &Suffix) -> Option<String> {
        let input = Input::open(path.is_file().then_some(path)?).ok()?;
        input.is_compressed().ok()?.then_some(())?;
        let identity = huf::list(input.file()).ok().map(|listing| listing.identity);
        let depends = |it: &Candidate| {
            it.base.0.map_or(it.base.1 == input.size, |it| Some(it) == identity) && it.path.exists()
        };
        self.beside(path, Some(suffix), depends).first().map(|it| printable(&it.path))
    }

    /// An archive that may need the one at `path`, or its original, and that a new `base` may need
    /// in turn. If `path` were coded against `base`, neither might open again.
    pub fn loop_through(&self, path: &Path, base: &BaseFile) -> Option<String> {
        let identity = base.for_library.listing().map(|it| it.identity);
        let is_new_to = |it: &Listing| it.base_size.is_none() || it.base_identity != identity;
        let own = huf::list(File::open(path).ok()?).ok().filter(is_new_to)?;
        let needs_it = |it: &Listing| {
            it.base_size == Some(own.original_size)
                && it.base_identity.is_none_or(|it| it == own.identity)
        };
        // An archive beside it may be the only lasting copy of a link that is a plain file.
        let holds_link = |it: &Listing| base.links().any(|link| link.size == it.original_size);
        let beside = self
            .beside(path, None, |it| it.listing.filter(needs_it).as_ref().is_some_and(holds_link));
        let link =
            base.links().find(|link| link.for_library.listing().as_ref().is_some_and(needs_it));
        link.map(|link| &link.path).or(beside.first().map(|it| &it.path)).map(printable)
    }

    /// Opens the base that `archive` names. To detect a loop, `above` lists `archive` and the links that depend on it.
    fn base_of(&self, archive: &Input, above: &mut Vec<FileId>) -> Result<Option<Arc<BaseFile>>> {
        let name = &archive.source.name;
        let stated = Needs::at_front(&archive.peek(FRONT_SIZE)?);
        let mut found = stated.and_then(|needs| self.find(needs, archive, above));
        // The front may be damaged, so the first intact block is asked too.
        let may_need = stated.is_none_or(|it| it.base_size.is_some());
        if found.is_none() && may_need && archive.size.is_some() && archive.format()?.is_none() {
            found = intact_needs(archive).and_then(|needs| self.find(needs, archive, above));
        }
        let Some(found) = found else { return Ok(None) };
        ensure!(!above.contains(&found.id), "{name}: its chain of bases is a forged loop");
        ensure!(above.len() <= Base::MAX_CHAIN + 1, "{name}: its chain of bases is too long");
        self.open(&found, above).map(Some)
    }

    fn find(&self, needs: Needs, archive: &Input, above: &[FileId]) -> Option<Candidate> {
        let (size, path) = (needs.base_size?, archive.source.path.as_deref());
        let by_identity = needs.base_identity.and_then(|it| self.with_identity(it, path));
        by_identity.or_else(|| self.given_with_size(size, above)).or_else(|| {
            // Checksums will show whether an archive whose identity is lost is the link.
            let is_unknown = |it: &Candidate| it.has_damaged_end() && !above.contains(&it.id);
            self.beside(needs.base_identity.and(path)?, None, is_unknown).into_iter().next()
        })
    }

    /// Looks among the given files, and then beside `archive`.
    fn with_identity(&self, identity: u64, archive: Option<&Path>) -> Option<Candidate> {
        let is_it = |it: &Candidate| it.listing.is_some_and(|it| it.identity == identity);
        let given = self.given.iter().filter(|it| is_it(it)).cloned().collect();
        best_copy(given).or_else(|| best_copy(self.beside(archive?, None, is_it)))
    }

    /// Named files come before those of a folder. A full archive comes before one that has a base,
    /// since an archive that names no identity is seldom based on another night's.
    fn given_with_size(&self, size: u64, above: &[FileId]) -> Option<Candidate> {
        let (named, in_folders) = self.given.split_at(self.named_files);
        let best_of = |files: &[Candidate], takes_damaged: bool| {
            let fits = |it: &&Candidate| it.has_size(size) || takes_damaged && it.has_damaged_end();
            let fitting = files.iter().filter(fits).filter(|it| !above.contains(&it.id));
            let first = fitting
                .clone()
                .min_by_key(|it| it.listing.and_then(|it| it.base_size).is_some())?;
            let identity = |it: &Candidate| it.listing.map(|it| it.identity);
            best_copy(fitting.filter(|it| identity(it) == identity(first)).cloned().collect())
        };
        best_of(named, true).or_else(|| best_of(in_folders, false))
    }

    fn open(&self, file: &Candidate, above: &mut Vec<FileId>) -> Result<Arc<BaseFile>> {
        let last = self.last.borrow().clone();
        let mut known = std::iter::successors(last, |link| link.lower.clone());
        if let Some(link) = known.find(|link| link.path == file.path) {
            return Ok(link);
        }
        above.push(file.id);
        let is_archive = file.listing.is_some() || is_named_huf(&file.path);
        let lower = if is_archive { self.base_of(&Input::open(&file.path)?, above)? } else { None };
        let link = Arc::new(BaseFile::open(&file.path, lower, &self.options)?);
        self.last.replace(Some(link.clone()));
        Ok(link)
    }

    /// The archives that `is_it` takes in the folder of `path`, and then in that of the file behind
    /// it, if it is a symlink. They end as `path` does, or in `.huf` or the `suffix`.
    fn beside(
        &self,
        path: &Path,
        suffix: Option<&Suffix>,
        is_it: impl Fn(&Candidate) -> bool,
    ) -> Vec<Candidate> {
        let behind = path.is_symlink().then(|| path.canonicalize().ok()).flatten();
        let (mut folders, mut found) = (self.folders.borrow_mut(), Vec::new());
        for path in std::iter::once(path).chain(behind.as_deref()) {
            let folder = path.parent().unwrap_or(Path::new(""));
            let is_archive = |it: &Path| {
                suffix.map_or(is_named_huf(it), |suffix| suffix.ends(it))
                    || it.extension() == path.extension()
            };
            let search = || candidates_in(folder, is_archive).unwrap_or_default();
            let key =
                (folder.into(), path.extension().unwrap_or_default().into(), suffix.is_some());
            let archives = folders.entry(key).or_insert_with(search);
            found.extend(archives.iter().filter(|it| is_it(it)).cloned());
        }
        found
    }
}

fn intact_needs(archive: &Input) -> Option<Needs> {
    Needs::of_intact_block(|buffer, at| archive.file().read_at(buffer, at), archive.size?)
}

/// Of several copies of an archive, the first that is intact, or else the first.
fn best_copy(copies: Vec<Candidate>) -> Option<Candidate> {
    let intact = copies.iter().find(|it| copies.len() > 1 && it.is_intact());
    intact.or(copies.first()).cloned()
}

/// The regular files in `folder` that can be read, in the order of their names.
fn candidates_in(folder: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<Vec<Candidate>> {
    let entries = fs::read_dir(Path::new(".").join(folder))?;
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| folder.join(entry.file_name())));
    paths.sort();
    let files = paths.iter().filter(|path| is_wanted(path) && path.is_file());
    Ok(files.filter_map(|path| Candidate::at(path, &Options::new()).ok()).collect())
}
