//! The progress bar. Until the work proves long, it is only a count of the bytes read.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(400);
const WITH_TOTAL: &str =
    "{msg:20!} [{wide_bar}] {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left";
const WITHOUT_TOTAL: &str = "{msg:20!} {bytes}, {bytes_per_sec}";

/// One bar for the whole run, however many files it has.
pub struct Progress {
    visible: AtomicBool,
    started: Instant,
    bytes_read: AtomicU64,
    total: OnceLock<u64>,
    name: Mutex<String>,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(visible: bool) -> Self {
        Self {
            visible: visible.into(),
            started: Instant::now(),
            bytes_read: AtomicU64::new(0),
            total: OnceLock::new(),
            name: Mutex::default(),
            bar: OnceLock::new(),
        }
    }

    /// Lets the bar tell the time left. `total` is asked only if there may be a bar.
    pub fn expect(&self, total: impl FnOnce() -> Option<u64>) {
        if self.visible.load(Relaxed)
            && let Some(total) = total()
        {
            let _ = self.total.set(total);
        }
    }

    pub fn start(&self, name: &str) {
        if self.visible.load(Relaxed)
            && let Ok(mut current) = self.name.lock()
        {
            name.clone_into(&mut current);
        }
    }

    pub fn advance(&self, bytes: u64) {
        let position = self.bytes_read.fetch_add(bytes, Relaxed) + bytes;
        if self.visible.load(Relaxed) && self.started.elapsed() >= DELAY {
            let bar = self.bar.get_or_init(|| self.new_bar(position));
            bar.set_position(position);
            if let Ok(name) = self.name.lock() {
                bar.set_message(name.clone());
            }
        }
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Relaxed)
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        match self.bar.get() {
            Some(bar) if self.visible.load(Relaxed) => bar.suspend(print),
            _ => print(),
        }
    }

    /// Takes the bar off the screen for good.
    pub fn hide(&self) {
        if self.visible.swap(false, Relaxed)
            && let Some(bar) = self.bar.get()
        {
            bar.finish_and_clear();
        }
    }

    fn new_bar(&self, position: u64) -> ProgressBar {
        let total = self.total.get().copied();
        let template = if total.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
        let style = ProgressStyle::with_template(template).expect("the templates are constants");
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(style.progress_chars("=> "));
        // What was read before the bar existed must not count towards the rate.
        bar.set_position(position);
        bar.reset_eta();
        bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        bar
    }
}
