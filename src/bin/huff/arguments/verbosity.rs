//! How much to say.

use crate::terminal::report;

#[derive(clap::Args)]
pub struct Verbosity {
    /// Report errors only
    #[arg(short, long, overrides_with = "verbose")]
    quiet: bool,
    /// Report on every file, also off a terminal
    #[arg(short, long)]
    pub verbose: bool,
    /// Show no progress bar
    #[arg(long)]
    no_progress: bool,
    /// Cancels --no-progress, for scripts written for zstd
    #[arg(long, overrides_with = "no_progress", hide = true)]
    progress: bool,
}

impl Verbosity {
    pub fn apply(&self) {
        report::start(self.quiet, self.verbose, !self.no_progress);
    }
}
