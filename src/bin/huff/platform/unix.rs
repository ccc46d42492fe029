//! File identity, owners, modes and signals on Unix.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::{process, thread};

use rustix::fs::{CWD, Mode, OFlags};
use rustix::process::{Resource, getrlimit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;

/// Equal for two names or descriptors of one file.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(u64, u64);

pub fn file_id(metadata: &Metadata) -> FileId {
    // One disk can have several device nodes.
    if is_disk(metadata) {
        FileId(metadata.rdev(), 0)
    } else {
        FileId(metadata.dev(), metadata.ino())
    }
}

pub fn file_system_id(metadata: &Metadata) -> u64 {
    metadata.dev()
}

pub fn is_disk(metadata: &Metadata) -> bool {
    metadata.file_type().is_block_device()
}

pub fn is_pipe(metadata: &Metadata) -> bool {
    metadata.file_type().is_fifo()
}

/// Whether `path` stands for an open descriptor, as `/dev/stdout` and `/dev/fd/3` do.
pub fn names_descriptor(path: &Path) -> bool {
    let is_entry = |path: &Path| {
        ["/dev/fd", "/proc/self/fd"].iter().any(|folder| path.starts_with(folder))
            || ["/dev/stdin", "/dev/stdout", "/dev/stderr"].iter().any(|name| path == *name)
    };
    is_entry(path) || fs::read_link(path).is_ok_and(|target| is_entry(&target))
}

/// Whether the inode was written to in a way that a restored modification time would hide.
pub fn was_touched(before: &Metadata, now: &Metadata) -> bool {
    // Removing another hard link moves the change time too, and changes no data.
    (before.ctime(), before.ctime_nsec()) != (now.ctime(), now.ctime_nsec())
        && before.nlink() == now.nlink()
}

/// Stdin or stdout as a plain file, without the standard library's buffer.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// Opens for reading, neither following a symlink nor waiting for the writer of a FIFO.
pub fn open_without_following(path: &Path) -> io::Result<File> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

pub fn mode(metadata: &Metadata) -> u32 {
    metadata.mode() & 0o7777
}

pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(mode).open(path)
}

/// Gives `file`, now described by `own`, the mode of `source`, and its owner where allowed.
pub fn copy_access(source: &Metadata, file: &File, own: &Metadata) -> io::Result<()> {
    let mut mode = mode(source);
    if own.gid() != source.gid() && fchown(file, None, Some(source.gid())).is_err() {
        // Under another group, allow only what the source allowed its group and others alike.
        let common = (mode >> 3) & mode & 0o7;
        mode = (mode & 0o5700) | (common << 3) | common;
    }
    if own.uid() != source.uid() && fchown(file, Some(source.uid()), None).is_err() {
        mode &= !0o4000;
    }
    file.set_permissions(Permissions::from_mode(mode))
}

pub fn sync_folder(folder: &Path) -> io::Result<()> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    File::from(rustix::fs::openat(CWD, folder, flags, Mode::empty())?).sync_all()
}

pub fn open_file_limit() -> u64 {
    getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX)
}

/// Makes a write past `ulimit -f` fail with an error instead of killing the process.
pub fn survive_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

static CAUGHT_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on a signal that would end the process is noted, and `then` is called on a thread.
pub fn catch_fatal_signals(then: fn()) -> io::Result<()> {
    // Where the system does not tell, go by the one trace that nohup leaves.
    let ignored = super::ignored_signals()
        .unwrap_or_else(|| if io::stdout().is_terminal() { 0 } else { 1 << (SIGHUP - 1) });
    let mut fatal = vec![SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];
    fatal.retain(|signal| ignored & (1 << (signal - 1)) == 0);

    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    thread::Builder::new().spawn(move || signals.forever().for_each(|_| then()))?;
    for signal in fatal {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT_SIGNAL), signal as usize)?;
        handle.add_signal(signal)?;
    }
    Ok(())
}

/// A reason to end the process, in the way that its parent expects to see.
pub struct Signal(i32);

impl Signal {
    pub const BROKEN_PIPE: Self = Self(SIGPIPE);

    /// The signal noted since [`catch_fatal_signals`], if one has come.
    pub fn caught() -> Option<Self> {
        let signal = CAUGHT_SIGNAL.load(Ordering::SeqCst);
        (signal != 0).then_some(Self(signal as i32))
    }

    pub fn die(self) -> ! {
        let _ = signal_hook::low_level::emulate_default_handler(self.0);
        process::exit(128 + self.0)
    }
}
