//! A regular output that does not have its name yet.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::Source;
use super::temporary::TemporaryName;
use crate::platform::{self, Metadata};
use crate::terminal::text::printable;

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
    /// The file whose owner it is to have.
    owned_like: Option<Metadata>,
}

impl Draft {
    pub fn create(path: &Path, mode: u32, replaces: bool) -> io::Result<Self> {
        let folder = folder_of(path);
        let (file, temporary) = match platform::create_unnamed(folder, mode) {
            Some(file) => (file, None),
            None => TemporaryName::create(folder, |name| platform::create_new(name, mode))
                .map(|(file, name)| (file, Some(name)))?,
        };
        let (metadata, path) = (platform::metadata_of(&file)?, path.to_owned());
        Ok(Self { file, path, replaces, metadata, temporary, owned_like: None })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Copies the access and the modification time. Call it after the last write.
    pub fn inherit(&mut self, Source { metadata, acl, .. }: &Source) -> io::Result<()> {
        self.owned_like = Some(metadata.clone());
        let dated = metadata.modified().and_then(|time| self.file.set_modified(time));
        platform::copy_access(metadata, acl.as_ref(), &self.file, &self.metadata).and(dated)
    }

    /// Only this says that the file is safe: a write can fail as late as its own sync or close.
    pub fn sync(&self) -> Result<()> {
        let synced = allow_unsupported(platform::sync_file(&self.file));
        synced
            .and_then(|()| platform::check_close(&self.file))
            .with_context(|| printable(&self.path))
    }

    /// Makes the file's name outlast a power cut, as far as the system has a way to.
    pub fn sync_folder(&self) -> io::Result<()> {
        match platform::sync_folder(self.folder()) {
            // A folder that may be written need not be readable.
            Err(error) if is_unsupported(&error) || error.kind() == ErrorKind::PermissionDenied => {
                allow_unsupported(platform::sync_file_system(&self.file))
            }
            outcome => outcome,
        }
    }

    /// Gives the file its name, in one step, and then its owner. Sync it first.
    pub fn publish(&mut self) -> Result<()> {
        match self.take_name() {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                bail!("{}: was created meanwhile, and is left as it is", printable(&self.path))
            }
            outcome => outcome.with_context(|| printable(&self.path))?,
        }
        if let Some(source) = &self.owned_like {
            platform::copy_owner(source, &self.file, &self.metadata);
        }
        Ok(())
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
    synced.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
}
