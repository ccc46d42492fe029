//! Descriptors that came from the parent, which may be closed, non-blocking or shared.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::iter;
use std::os::fd::{AsFd, FromRawFd, IntoRawFd, RawFd};
use std::path::Path;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::stdio;

ctor::declarative::ctor! {
    /// Makes every use of a closed stdin or stdout fail, by filling its place with a descriptor
    /// that is open the wrong way. By the time of `main`, Rust has put a working `/dev/null` there.
    #[ctor(unsafe)]
    fn keep_closed_streams_unusable() {
        for (stream, way) in [(stdio::stdin(), OFlags::WRONLY), (stdio::stdout(), OFlags::RDONLY)] {
            if rustix::io::fcntl_getfd(stream).is_err() {
                let _ = rustix::fs::open(c"/dev/null", way, Mode::empty()).map(IntoRawFd::into_raw_fd);
            }
        }
    }
}

pub const TERMINAL_TAKES_UTF8: bool = true;

/// A standard stream as a plain file, without the standard library's buffer.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// Whether `path` stands for an open descriptor, as `/dev/stdout` and `/dev/fd/3` do.
pub fn names_descriptor(path: &Path) -> bool {
    descriptor_named(path).is_some()
}

/// A copy of the descriptor that `path` stands for. Opening the name would give a position of its
/// own in a file, and fails for a socket.
pub fn copy_descriptor(path: &Path) -> Option<io::Result<File>> {
    descriptor_named(path).map(duplicate)
}

#[allow(unsafe_code, reason = "safe Rust cannot use a descriptor that it knows only by number")]
fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: the call touches no memory, and fails if the number is not an open descriptor.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the copy was just opened, and nothing else owns it.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}

fn descriptor_named(path: &Path) -> Option<RawFd> {
    const MAX_LINKS: usize = 40;
    let number = |path: &Path| {
        let standard = ["/dev/stdin", "/dev/stdout", "/dev/stderr"].into_iter().zip(0..);
        let entry = ["/dev/fd", "/proc/self/fd"].iter().find_map(|at| path.strip_prefix(at).ok());
        let numbered = entry.and_then(|entry| entry.to_str()?.parse().ok());
        numbered.or_else(|| standard.filter(|(name, _)| path == *name).map(|(_, fd)| fd).next())
    };
    let target = |link: &_| Some(Path::parent(link)?.join(fs::read_link(link).ok()?));
    let chain = iter::successors(Some(path.to_owned()), |link| target(link));
    chain.take(MAX_LINKS).find_map(|path| number(&path))
}

/// Reads from a pipe, a socket or a terminal. After a moment with nothing to read it gives
/// `Interrupted`, so that the caller can ask again or give up.
pub fn read_soon(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    const MOMENT: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
    // On macOS, `poll` never reports that the last writer has closed a FIFO. Only a read finds that out.
    let is_blind = cfg!(target_vendor = "apple") && super::is_pipe(&file.metadata()?);
    let has_nothing =
        poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&MOMENT)) == Ok(0) && !is_blind;
    // An empty read does not wait, but does fail on a descriptor that will never be readable.
    match file.read(if has_nothing { &mut [] } else { buffer }) {
        Ok(_) if has_nothing => Err(ErrorKind::Interrupted.into()),
        Err(error) if error.kind() == ErrorKind::WouldBlock => Err(ErrorKind::Interrupted.into()),
        outcome => outcome,
    }
}

/// Waits for room even if the descriptor is non-blocking. That flag is not ours to change: other
/// processes share it.
pub fn write_waiting(stream: &mut (impl Write + AsFd), bytes: &[u8]) -> io::Result<usize> {
    loop {
        match stream.write(bytes) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                poll(&mut [PollFd::new(stream, PollFlags::OUT)], None)?;
            }
            outcome => return outcome,
        }
    }
}

/// Gives the error that closing `file` would. NFS and FUSE report failed writes there, and do so
/// for a copy of the descriptor too.
#[allow(unsafe_code, reason = "dropping a file ignores the error of closing it")]
pub fn check_close(file: &File) -> io::Result<()> {
    let copy: RawFd = file.try_clone()?.into_raw_fd();
    // SAFETY: the copy is open, nothing else owns it, and it is not used again.
    match unsafe { libc::close(copy) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
