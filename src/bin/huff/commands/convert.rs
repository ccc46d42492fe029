//! `huff convert`: compressing what other compressors' files, or older archives, hold.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::compress::{self, Settings};
use crate::arguments::Many;
use crate::files::Direction;
use crate::terminal::failure::WrongUsage;

#[derive(clap::Args)]
#[command(
    mut_arg("multiple", |flag| flag.hide(true)),
    after_help = "Examples:
  huff convert app.log.gz src.tgz    write app.log.huf and src.tar.huf
  huff convert -r --rm /var/log/old  replace each .gz, .zst, .xz and .bz2 file
  huff convert -9 --parity a.huf     code a.huf again, where it is

A .huf file keeps its parity and its --long unless you give others."
)]
pub struct Args {
    /// The inputs, each with its output beside it; none or - is stdin and stdout
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    many: Many,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(Args { files, many, settings }: &Args) -> Result<()> {
    ensure!(
        files.len() <= 1 || settings.placement.output.is_none(),
        WrongUsage("-o takes one input".to_owned())
    );
    let (many, reporter) = (Many { multiple: true, ..*many }, settings.verbosity.reporter());
    compress::compress(Direction::Convert, files, &many, settings, &reporter)
}
