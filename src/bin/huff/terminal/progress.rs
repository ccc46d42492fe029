//! The progress bar, of which a run has one, however many files it has.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_millis(400);
const WITH_TOTAL: &str =
    "{msg:20!} [{wide_bar}] {bytes}/{total_bytes}, {bytes_per_sec}, {eta} left";
const WITHOUT_TOTAL: &str = "{msg:20!} {bytes}, {bytes_per_sec}";

/// Hidden until the work has proved long.
static BAR: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);
static IS_WANTED: AtomicBool = AtomicBool::new(false);
static BYTES_READ: AtomicU64 = AtomicU64::new(0);

pub fn set_wanted(is_wanted: bool) {
    if IS_WANTED.swap(is_wanted, Relaxed) && !is_wanted {
        BAR.finish_and_clear();
    }
}

/// Lets the bar tell the time left. `total` is asked only if there may be a bar.
pub fn expect(total: impl FnOnce() -> Option<u64>) {
    if let Some(total) = IS_WANTED.load(Relaxed).then(total).flatten() {
        BAR.set_length(total);
    }
}

pub fn start_input(name: &str) {
    BYTES_READ.store(0, Relaxed);
    IS_WANTED.load(Relaxed).then(|| BAR.set_message(name.to_owned()));
}

pub fn advance(bytes: u64) {
    BYTES_READ.fetch_add(bytes, Relaxed);
    if IS_WANTED.load(Relaxed) {
        BAR.inc(bytes);
        if BAR.is_hidden() && BAR.elapsed() >= DELAY {
            let template = if BAR.length().is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            BAR.set_style(style.progress_chars("=> "));
            BAR.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
    }
}

/// Of the latest input.
pub fn bytes_read() -> u64 {
    BYTES_READ.load(Relaxed)
}

/// Takes the bar off the screen while `print` runs.
pub fn suspend(print: impl FnOnce()) {
    BAR.suspend(print);
}
