//! The limits of the process, and signals.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier, LazyLock};
use std::{hint, io, mem, process, ptr, thread};

use rustix::process::{Resource, getrlimit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;

/// The lower of `ulimit -v` and `ulimit -d`, in bytes.
pub fn memory_limit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

/// The machine's physical memory, in bytes.
#[allow(unsafe_code, reason = "the standard library does not tell")]
pub fn total_memory() -> Option<u64> {
    // SAFETY: `sysconf` takes and gives only numbers.
    let ask = |name| u64::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

/// Makes a write past `ulimit -f` fail with an error instead of killing the process.
pub fn survive_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

static CAUGHT_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on a signal that would end the process is noted, and `then` is called on a thread.
pub fn catch_fatal_signals(then: fn()) -> io::Result<()> {
    let mut signals = Signals::new([0; 0])?;
    let handle = signals.handle();
    start_thread(move || signals.forever().for_each(|_| then()))?;
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU].into_iter().filter(is_heeded) {
        signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT_SIGNAL), signal as usize)?;
        handle.add_signal(signal)?;
    }
    Ok(())
}

/// Returns only once the thread runs. Starting takes memory, and a thread that ran out of it later
/// would report that, or abort, while the main one went on to name its output and give status 0.
fn start_thread(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    const STACK: usize = 256 << 10;
    // Part of the start bypasses our allocator, and aborts if it fails. Asking for more than all
    // of it first makes a shortage end the run cleanly.
    drop(hint::black_box(Vec::<u8>::with_capacity(8 * STACK)));
    let started = Arc::new(Barrier::new(2));
    let theirs = Arc::clone(&started);
    thread::Builder::new().stack_size(STACK).spawn(move || {
        theirs.wait();
        work();
    })?;
    started.wait();
    Ok(())
}

/// A signal that is ignored, as under `nohup`, must stay so.
#[allow(unsafe_code, reason = "safe Rust cannot ask for a signal's action")]
fn is_heeded(signal: &i32) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(*signal, ptr::null(), &mut action);
        action.sa_sigaction != libc::SIG_IGN
    }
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
