//! The progress bar. Until the work proves long, it only counts the bytes read.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(400);
const WITH_TOTAL: &str =
    "{msg:20!} [{wide_bar}] {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left";
const WITHOUT_TOTAL: &str = "{msg:20!} {bytes}, {bytes_per_sec}";

/// One bar for the whole run, however many files it has.
pub struct Progress {
    /// Hidden until it is due.
    bar: ProgressBar,
    is_awaited: AtomicBool,
}

impl Progress {
    pub fn new(visible: bool) -> Self {
        Self { bar: ProgressBar::hidden(), is_awaited: visible.into() }
    }

    /// Lets the bar tell the time left. `total` is asked only if there may be a bar.
    pub fn expect(&self, total: impl FnOnce() -> Option<u64>) {
        if let Some(total) = self.is_awaited.load(Relaxed).then(total).flatten() {
            self.bar.set_length(total);
        }
    }

    pub fn start(&self, name: &str) {
        self.bar.set_message(name.to_owned());
    }

    pub fn advance(&self, bytes: u64) {
        self.bar.inc(bytes);
        if self.is_awaited.load(Relaxed)
            && self.bar.elapsed() >= DELAY
            && self.is_awaited.swap(false, Relaxed)
        {
            let template = if self.bar.length().is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
            let style =
                ProgressStyle::with_template(template).expect("the templates are constants");
            self.bar.set_style(style.progress_chars("=> "));
            self.bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
    }

    pub fn bytes_read(&self) -> u64 {
        self.bar.position()
    }

    /// Takes the bar off the screen while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    /// Takes the bar off the screen for good. It goes on counting.
    pub fn hide(&self) {
        self.is_awaited.store(false, Relaxed);
        let position = self.bar.position();
        self.bar.finish_and_clear();
        self.bar.set_position(position);
    }
}
