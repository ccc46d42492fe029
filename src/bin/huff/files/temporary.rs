//! Temporary names, which are removed on an error and when a signal ends the process.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::{PathPersistError, TempPath};

use crate::platform::{self, Signal};

/// The temporary names that exist. Each is made and renamed with this lock held.
static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Takes the lock, unless a signal has come. Checking here as well as on the signal thread
/// matters: Ctrl-C also ends the program that feeds us, which looks like the end of the input.
fn names_unless_signalled() -> MutexGuard<'static, Vec<PathBuf>> {
    if let Some(signal) = Signal::caught() {
        die_by(signal);
    }
    names()
}

fn names() -> MutexGuard<'static, Vec<PathBuf>> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process if `error` means that the reader of our output has seen enough, as `head`
/// does. Shells keep quiet about this death, and tar expects it.
pub fn die_if_pipe_broke(error: &io::Error) {
    if error.kind() == ErrorKind::BrokenPipe {
        die_by(Signal::BROKEN_PIPE);
    }
}

/// Removes every temporary name and ends the process.
fn die_by(signal: Signal) -> ! {
    let names = names();
    for name in names.iter() {
        let _ = fs::remove_file(name);
    }
    signal.die()
}

/// A short hidden name, whatever the length of the name that the file will end up with.
pub struct TemporaryName {
    path: TempPath,
    _listed: Listed,
}

/// Takes a name off the list when dropped.
struct Listed(PathBuf);

impl Drop for Listed {
    fn drop(&mut self) {
        names().retain(|name| name.as_os_str() != self.0.as_os_str());
    }
}

impl TemporaryName {
    /// Calls `create` with fresh names in `folder` until one is free.
    pub fn create<T>(
        folder: &Path,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        static CATCH_SIGNALS: Once = Once::new();
        // Without the handler a signal leaves litter, which is no reason to refuse the work.
        CATCH_SIGNALS.call_once(|| {
            let _ = platform::catch_fatal_signals(|| drop(names_unless_signalled()));
        });
        let mut names = names_unless_signalled();
        let (created, path) =
            tempfile::Builder::new().prefix(".huff-").make_in(folder, create)?.into_parts();
        names.push(path.to_path_buf());
        Ok((created, Self { _listed: Listed(path.to_path_buf()), path }))
    }

    /// Moves the file to `target`. Unless `replace` is set, that name must be free.
    pub fn rename(self, target: &Path, replace: bool) -> io::Result<()> {
        let _names = names_unless_signalled();
        if replace {
            return Ok(self.path.persist(target)?);
        }
        match self.path.persist_noclobber(target) {
            // A file system with neither exclusive renames nor hard links leaves only looking first.
            Err(PathPersistError { error, path })
                if error.kind() != ErrorKind::AlreadyExists
                    && fs::symlink_metadata(target).is_err() =>
            {
                Ok(path.persist(target)?)
            }
            outcome => Ok(outcome?),
        }
    }
}
