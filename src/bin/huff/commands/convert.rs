//! `huff convert`: compressing what other compressors' files, or older archives, hold.

use anyhow::Result;

use super::compress::{self, Settings};
use crate::arguments::Operands;
use crate::files::Direction;
use crate::terminal::report;

#[derive(clap::Args)]
#[command(
    mut_arg("files", |it| it.help("The inputs, each with its output beside it; none or - is stdin and stdout")),
    mut_arg("multiple", |flag| flag.hide(true)),
    before_help = "
  huff convert app.log.gz src.tgz    write app.log.huf and src.tar.huf
  huff convert -r --rm /var/log/old  replace each .gz, .zst, .xz and .bz2 file
  huff convert -9 --parity a.huf     code a.huf again, where it is",
    after_help = "A .huf file keeps its parity and its --long unless you give others."
)]
pub struct Args {
    #[command(flatten)]
    operands: Operands,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(Args { operands, settings }: Args) -> Result<()> {
    settings.verbosity.apply();
    compress::compress(Direction::Convert, &Operands { multiple: true, ..operands }, &settings)?;
    report::close_with_savings();
    Ok(())
}
