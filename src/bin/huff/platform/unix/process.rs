//! The limits of the process, and signals.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};
use std::{process, thread};

use rustix::process::{Resource, getrlimit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;

/// The lower of `ulimit -v` and `ulimit -d`, in bytes.
pub fn memory_limit() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|kind| getrlimit(kind).current).min()
}

/// Makes a write past `ulimit -f` fail with an error instead of killing the process.
pub fn survive_size_limit() {
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

static CAUGHT_SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on a signal that would end the process is noted, and `then` is called on a thread.
pub fn catch_fatal_signals(then: fn()) -> io::Result<()> {
    // Where the system does not tell, go by the one trace that nohup leaves.
    let ignored = crate::platform::ignored_signals()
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
