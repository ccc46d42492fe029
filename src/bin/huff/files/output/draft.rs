//! A regular output that does not have its name yet.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::ptr;

use anyhow::{Context, Result, bail};

use super::temporary::TemporaryName;
use crate::files::input::{Input, Source};
use crate::platform::{self, Metadata};
use crate::terminal::text::printable;

/// Dropping a draft leaves nothing behind, unless it was named early, and replaces nothing.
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
    /// The lasting name from [`name_early`](Draft::name_early).
    pub early_name: Option<PathBuf>,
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
        Ok(Self { file, path, replaces, metadata, temporary, early_name: None, owned_like: None })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Copies the access, the modification time and the user attributes of `input`. Whoever may not
    /// read one of `sources` gets no access, and does not become the owner.
    pub fn inherit(&mut self, input: &Input, sources: &[&Source]) -> io::Result<()> {
        let Source { metadata, acl, .. } = &input.source;
        let (owner, group) = platform::owner_and_group(metadata);
        let (mut allowed, mut gives_owner) = (!0, true);
        for other in sources.iter().filter(|it| !it.is_public() && !ptr::eq(**it, &input.source)) {
            let (other_owner, other_group) = platform::owner_and_group(&other.metadata);
            let has_same_users = other_group == group && other.acl == *acl;
            let readers = if has_same_users { platform::mode(&other.metadata) & 0o044 } else { 0 };
            // The group and the others keep their three bits only if they may read.
            allowed &= !0o077 | readers | readers >> 1 | readers >> 2;
            gives_owner &= other_owner == owner;
        }
        self.owned_like = gives_owner.then(|| metadata.clone());
        // Attributes come before the mode, which may forbid writing them.
        let copied = platform::copy_user_attributes(&input.file, &self.file)
            .and(metadata.modified().and_then(|time| self.file.set_modified(time)));
        platform::copy_access(metadata, acl.as_ref(), allowed, &self.file, &self.metadata)
            .and(copied)
    }

    /// Sets the owner now, and tells whether the owner and the mode are then those of `source`.
    pub fn take_owner_of(&mut self, source: &Metadata) -> bool {
        self.owned_like = None;
        platform::copy_owner(source, &self.file, &self.metadata);
        let access = |file: &Metadata| (platform::owner_and_group(file).0, platform::mode(file));
        platform::metadata_of(&self.file).is_ok_and(|own| access(&own) == access(source))
    }

    /// Names the unfinished file, so that it outlasts any failure. If it is to replace a file, it
    /// is `NAME.1.part` or the like until it is published.
    pub fn name_early(&mut self) -> io::Result<()> {
        let (mut name, mut number) = (self.path.clone(), 0);
        while self.replaces && platform::symlink_metadata(&name).is_ok() {
            number += 1;
            name = self.path.with_added_extension(format!("{number}.part"));
        }
        self.take_name(&name, false)?;
        self.early_name = Some(name);
        Ok(())
    }

    /// The file is safe only once this succeeds: a write can fail as late as the sync or the close.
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
        match self.take_name(&self.path.clone(), self.replaces) {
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

    fn take_name(&mut self, path: &Path, replaces: bool) -> io::Result<()> {
        if let Some(early) = &self.early_name {
            return if early == path { Ok(()) } else { platform::rename(early, path) };
        }
        let link = |name: &Path| platform::link_unnamed(&self.file, name);
        let temporary = match self.temporary.take() {
            Some(temporary) => temporary,
            // A link cannot replace a file; only a rename can.
            None if replaces => TemporaryName::create(self.folder(), link)?.1,
            None => return link(path),
        };
        temporary.rename(path, replaces)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Takes a file system that cannot sync at all for a success.
fn allow_unsupported(synced: io::Result<()>) -> io::Result<()> {
    synced.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

fn is_unsupported(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported)
}
