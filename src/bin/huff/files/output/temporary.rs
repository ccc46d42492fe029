//! Temporary names, which are removed on an error and when the process has to end at once.

use std::collections::LinkedList;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fs, thread};

use crate::platform::{self, Signal};

/// A linked list, because appending to it under the lock needs no allocation, which might fail.
type Names = LinkedList<PathBuf>;

/// The temporary names that exist. Each is made and renamed with this lock held.
static NAMES: Mutex<Names> = Mutex::new(Names::new());

static DEFERS_SIGNALS: AtomicBool = AtomicBool::new(false);

/// While `defer` is set, a fatal signal only shows in [`is_interrupted`]. Clearing it delivers one.
pub fn defer_signals(defer: bool) {
    DEFERS_SIGNALS.store(defer, Ordering::SeqCst);
    catch_signals();
    drop(names_unless_signalled());
}

pub fn is_interrupted() -> bool {
    DEFERS_SIGNALS.load(Ordering::SeqCst) && Signal::caught().is_some()
}

fn catch_signals() {
    static ONCE: Once = Once::new();
    // Without the handler a signal leaves a temporary file, which is no reason to refuse the work.
    ONCE.call_once(|| drop(platform::catch_fatal_signals(|| drop(names_unless_signalled()))));
}

/// Takes the lock, unless a signal has come. Checking here as well as on the signal thread
/// matters: Ctrl-C also ends the program that feeds us, which looks like the end of the input.
fn names_unless_signalled() -> MutexGuard<'static, Names> {
    if let Some(signal) = Signal::caught().filter(|_| !DEFERS_SIGNALS.load(Ordering::SeqCst)) {
        die_by(signal);
    }
    names()
}

fn names() -> MutexGuard<'static, Names> {
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process if `error` means that the reader of our output has seen enough, as `head`
/// does. Shells keep quiet about this death, and tar expects it.
pub fn die_if_pipe_broke(error: &io::Error) {
    if error.kind() == ErrorKind::BrokenPipe {
        die_by(Signal::BROKEN_PIPE);
    }
}

fn die_by(signal: Signal) -> ! {
    let names = names();
    remove_all(&names);
    signal.die()
}

/// Removes every temporary name and calls `end`, even if this very thread has the lock.
pub fn clean_up_and(end: fn() -> !) -> ! {
    for _ in 0..100 {
        if let Ok(names) = NAMES.try_lock() {
            remove_all(&names);
            end();
        }
        thread::sleep(Duration::from_millis(10));
    }
    end()
}

fn remove_all(names: &Names) {
    for name in names {
        let _ = fs::remove_file(name);
    }
}

/// A short hidden name, whatever the length of the name that the file will end up with.
///
/// It stays as relative as its folder, since the folders above need not be searchable.
pub struct TemporaryName(PathBuf);

impl TemporaryName {
    /// Calls `create` with fresh names in `folder` until one is free.
    pub fn create<T>(
        folder: &Path,
        mut create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        catch_signals();
        for _ in 0..100 {
            let path = folder.join(format!(".huff-{:08x}", RandomState::new().hash_one(0) as u32));
            let mut entry = Names::from([path.clone()]);
            let mut names = names_unless_signalled();
            match create(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                created => {
                    let created = created?;
                    names.append(&mut entry);
                    return Ok((created, Self(path)));
                }
            }
        }
        Err(io::Error::other("no temporary name is free"))
    }

    /// Moves the file to `target`. Unless `replace` is set, that name must be free.
    pub fn rename(self, target: &Path, replace: bool) -> io::Result<()> {
        let _names = names_unless_signalled();
        if !replace {
            // After a link, the drop removes the temporary name.
            let moved = platform::rename_if_free(&self.0, target);
            if moved.or_else(|_| fs::hard_link(&self.0, target)).is_ok() {
                return Ok(());
            }
            // A file system with neither exclusive renames nor hard links allows only a check first.
            if fs::symlink_metadata(target).is_ok() {
                return Err(ErrorKind::AlreadyExists.into());
            }
        }
        platform::rename(&self.0, target)
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        let mut names = names();
        let _ = fs::remove_file(&self.0);
        names.extract_if(|name| name.as_os_str() == self.0.as_os_str()).next();
    }
}
