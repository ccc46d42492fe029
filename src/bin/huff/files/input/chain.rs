//! Finding the chain of bases that an archive needs: by identity, and among those that `--base` offers, by size.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use huf::{Base, Listing, Needs, Options};

use crate::files::{BaseFile, Input, Source, Suffix};
use crate::platform::{self, FileId};
use crate::terminal::text::printable;

/// Enough of an archive for its first block to say which base it needs.
const FRONT_SIZE: usize = 128;

/// A file that may be a base.
#[derive(Clone)]
struct Candidate {
    path: PathBuf,
    id: FileId,
    raw_size: u64,
    /// The totals, if the file is an archive and they can be read.
    listing: Option<Listing>,
}

impl Candidate {
    fn of(base: &BaseFile) -> Candidate {
        let (path, id) = (base.path.clone(), platform::file_id(&base.source().metadata));
        Candidate { path, id, raw_size: base.size, listing: base.for_library().listing() }
    }
}

pub struct ChainFinder {
    /// The options for reading each archive of a chain.
    options: Options,
    /// The files that `--base` names, the last first, and then those in the folders that it names.
    given: Vec<Candidate>,
    named_files: usize,
    /// The archives in the folders that have been searched.
    folders: RefCell<HashMap<PathBuf, Rc<[Candidate]>>>,
    /// The chain that was opened last. The next input often shares some of it, and so its cache.
    last: RefCell<Option<Arc<BaseFile>>>,
}

impl ChainFinder {
    pub fn new(paths: &[PathBuf], options: &Options) -> Result<ChainFinder> {
        let (folders, files): (Vec<_>, Vec<_>) = paths.iter().rev().partition(|path| path.is_dir());
        let open =
            |path: &&PathBuf| BaseFile::open(path, None, options).map(|it| Candidate::of(&it));
        let mut given = files.iter().map(open).collect::<Result<Vec<_>>>()?;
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
            |lower: &Candidate, upper: &Listing| match (upper.base_identity, lower.listing) {
                (Some(identity), Some(listing)) => identity == listing.identity,
                _ => upper.base_size.is_some_and(|size| has_size(lower, size)),
            };
        let is_top = |file: &&Candidate| {
            !files.iter().any(|it| {
                it.id != file.id && it.listing.is_some_and(|upper| is_under(file, &upper))
            })
        };
        files
            .iter()
            .find(is_top)
            .or(files.first())
            .map(|top| self.open(top, &mut Vec::new()))
            .transpose()
    }

    /// The chain that `archive` names, if it can be found. With `--base`, it must use a file that is given.
    pub fn chain_for(&self, archive: &Input) -> Result<Option<Arc<BaseFile>>> {
        // Peeking at a live pipe could hold it up, so that is done only where there is a choice.
        if !archive.source.is_stored() && self.given.len() <= self.named_files.min(1) {
            return Ok(None);
        }
        let chain =
            self.base_of(archive, &mut vec![platform::file_id(&archive.source.metadata)])?;
        let is_given = |link: &BaseFile| self.is_given(link.source());
        let chain = chain.filter(|it| self.given.is_empty() || it.links().any(is_given));
        self.last.replace(chain.clone());
        Ok(chain)
    }

    pub fn is_given(&self, file: &Source) -> bool {
        self.given.iter().any(|given| given.id == platform::file_id(&file.metadata))
    }

    /// An archive beside the file at `path` that has that file as its base. Another compressor's file is known only by its size.
    pub fn dependent_of(&self, path: &Path) -> Option<String> {
        let input = Input::open(path.is_file().then_some(path)?).ok()?;
        let size = input.format().ok()?.and(input.stored_size());
        let is_archive = input.peek(4).is_ok_and(|start| huf::is_archive(&start));
        let listing = if is_archive { huf::list(input.file()).ok() } else { None };
        let identity = listing.map(|listing| listing.identity);
        identity.or(size)?;
        let depends = |it: Listing| match identity {
            Some(_) => it.base_identity == identity,
            None => it.base_size == size && it.base_identity.is_none(),
        };
        let found =
            self.find_beside(path, |it| it.listing.is_some_and(depends) && it.path.exists());
        found.map(|it| printable(&it.path))
    }

    /// Opens the base that `archive` names. To detect a loop, `above` lists `archive` and the links that depend on it.
    fn base_of(&self, archive: &Input, above: &mut Vec<FileId>) -> Result<Option<Arc<BaseFile>>> {
        let name = &archive.source.name;
        let stated = Needs::at_front(&archive.peek(FRONT_SIZE).with_context(|| name.clone())?);
        let mut found = stated.and_then(|needs| self.find(needs, archive, above));
        // The front may be damaged, so the first intact block is asked too.
        let may_be_archive = archive.is_seekable() && archive.format().is_ok_and(|it| it.is_none());
        if found.is_none() && may_be_archive && stated.is_none_or(|it| it.base_size.is_some()) {
            let (file, size) = (archive.file(), archive.stored_size().unwrap_or(0));
            let needs = Needs::of_intact_block(|buffer, at| file.read_at(buffer, at), size);
            found = needs.and_then(|needs| self.find(needs, archive, above));
        }
        let Some(found) = found else { return Ok(None) };
        ensure!(
            !above.contains(&found.id),
            "{name}: its chain of bases is a loop, so it is forged"
        );
        ensure!(above.len() <= Base::MAX_CHAIN + 1, "{name}: its chain of bases is too long");
        self.open(&found, above).map(Some)
    }

    fn find(&self, needs: Needs, archive: &Input, above: &[FileId]) -> Option<Candidate> {
        let size = needs.base_size?;
        let is_it =
            |it: &Candidate| it.listing.is_some_and(|it| Some(it.identity) == needs.base_identity);
        let path = needs.base_identity.and(archive.source.path.as_ref());
        let by_identity = self.given.iter().find(|it| is_it(it)).cloned();
        let by_identity = by_identity.or_else(|| self.find_beside(path?, is_it));
        // An archive that names no identity is more often based on a full one than on another night.
        let unused = self.given.iter().enumerate().filter(|(_, it)| !above.contains(&it.id));
        let fitting = unused.filter(|&(number, it)| {
            has_size(it, size)
                || number < self.named_files
                    && it.listing.is_none()
                    && Suffix::default().ends(&it.path)
        });
        let is_based = |it: &Candidate| it.listing.is_some_and(|it| it.base_size.is_some());
        let by_size =
            fitting.min_by_key(|&(number, it)| (number >= self.named_files, is_based(it)));
        // Damage to the end of a link hides its identity. Checksums will show whether a damaged archive is that link.
        let is_damaged = |it: &Candidate| {
            it.listing.is_none() && Suffix::default().ends(&it.path) && !above.contains(&it.id)
        };
        let found = by_identity.or(by_size.map(|(_, it)| it.clone()));
        found.or_else(|| self.find_beside(path?, is_damaged))
    }

    fn open(&self, file: &Candidate, above: &mut Vec<FileId>) -> Result<Arc<BaseFile>> {
        let last = self.last.borrow().clone();
        let mut known = std::iter::successors(last, |link| link.lower.clone());
        if let Some(link) = known.find(|link| link.path == file.path) {
            return Ok(link);
        }
        above.push(file.id);
        let is_archive = file.listing.is_some() || Suffix::default().ends(&file.path);
        let lower = if is_archive { self.base_of(&Input::open(&file.path)?, above)? } else { None };
        let link = Arc::new(BaseFile::open(&file.path, lower, &self.options)?);
        self.last.replace(Some(link.clone()));
        Ok(link)
    }

    /// Looks in the folder of `path`, and then in that of the file behind it, if it is a symlink.
    fn find_beside(&self, path: &Path, is_it: impl Fn(&Candidate) -> bool) -> Option<Candidate> {
        let behind = path.is_symlink().then(|| path.canonicalize().ok()).flatten();
        let mut paths = std::iter::once(path).chain(behind.as_deref());
        paths.find_map(|path| self.beside(path).iter().find(|it| is_it(it)).cloned())
    }

    /// The archives in the folder of `archive`.
    fn beside(&self, archive: &Path) -> Rc<[Candidate]> {
        let folder = archive.parent().unwrap_or(Path::new(""));
        let is_archive =
            |path: &Path| Suffix::default().ends(path) || path.extension() == archive.extension();
        let search = || candidates_in(folder, is_archive).unwrap_or_default().into();
        self.folders.borrow_mut().entry(folder.to_owned()).or_insert_with(search).clone()
    }
}

fn has_size(file: &Candidate, size: u64) -> bool {
    file.raw_size == size || file.listing.is_some_and(|listing| listing.original_size == size)
}

/// The regular files in `folder` that can be read, in the order of their names.
fn candidates_in(
    folder: &Path,
    is_wanted: impl Fn(&Path) -> bool,
) -> std::io::Result<Vec<Candidate>> {
    let entries = fs::read_dir(Path::new(".").join(folder))?;
    let mut paths = Vec::from_iter(entries.flatten().map(|entry| folder.join(entry.file_name())));
    paths.sort();
    let files = paths.iter().filter(|path| is_wanted(path) && path.is_file());
    Ok(files
        .filter_map(|path| BaseFile::open(path, None, &Options::new()).ok())
        .map(|it| Candidate::of(&it))
        .collect())
}
