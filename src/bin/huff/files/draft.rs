//! A regular output that does not have its name yet.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::temporary::TemporaryName;
use crate::platform;
use crate::text::printable;

/// Dropping a draft leaves nothing behind, and whatever has its name is untouched.
pub struct Draft {
    pub file: File,
    /// The name that it is to have.
    pub path: PathBuf,
    /// Whether it takes the place of a file that has that name now.
    pub replaces: bool,
    /// As it was when created.
    pub metadata: Metadata,
    /// `None` where the system can keep a file with no name at all.
    temporary: Option<TemporaryName>,
}

impl Draft {
    pub fn create(path: &Path, mode: u32, replaces: bool) -> io::Result<Self> {
        let folder = folder_of(path);
        let (file, temporary) = match platform::create_unnamed(folder, mode) {
            Some(file) => (file, None),
            None => TemporaryName::create(folder, |name| platform::create_new(name, mode))
                .map(|(file, name)| (file, Some(name)))?,
        };
        Ok(Self { metadata: file.metadata()?, file, path: path.to_owned(), replaces, temporary })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Copies the owner, mode and modification time. Call it after the last write.
    pub fn inherit(&self, source: &Metadata) -> io::Result<()> {
        let dated = source.modified().and_then(|time| self.file.set_modified(time));
        platform::copy_access(source, &self.file, &self.metadata).and(dated)
    }

    pub fn sync(&self) -> Result<()> {
        allow_unsupported(self.file.sync_all()).with_context(|| printable(&self.path))
    }

    /// Gives the file its name, in one step. Sync it first.
    pub fn publish(&mut self) -> Result<()> {
        match self.take_name() {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                bail!("{}: was created meanwhile, and is left as it is", printable(&self.path))
            }
            outcome => outcome.with_context(|| printable(&self.path)),
        }
    }

    fn take_name(&mut self) -> io::Result<()> {
        let link = |name: &Path| platform::link_unnamed(&self.file, name);
        let temporary = match self.temporary.take() {
            Some(temporary) => temporary,
            // A link cannot replace a file; only a rename can.
            None if self.replaces => TemporaryName::create(self.folder(), link)?.1,
            None => return link(&self.path),
        };
        temporary.rename(&self.path, self.replaces)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file system that has no way to sync has not failed to.
fn allow_unsupported(synced: io::Result<()>) -> io::Result<()> {
    match synced {
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}
