//! What the command line asks for, and where that puts the output of each input.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::files::input::{Input, Source};
use crate::files::names::{STANDARD_STREAM, Suffix, is_standard_stream, without_foreign_suffix};
use crate::files::output::Replace;
use crate::platform;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Compress,
    /// Compress the original of an input that is compressed already.
    Convert,
    Decompress,
    /// Decompress only a part, which is no replacement for its source.
    Extract,
}

pub struct Plan {
    pub direction: Direction,
    pub inputs: Vec<PathBuf>,
    pub input_ids: OnceCell<HashSet<platform::FileId>>,
    /// `None` puts each output beside its input.
    pub output: Option<PathBuf>,
    pub replace: Replace,
    pub suffix: Suffix,
    /// Whether an input that is no archive is copied.
    pub pass_through: bool,
    /// Whether long runs of zeros become holes in a restored file.
    pub holes: bool,
    /// The percentage of parity that an archive must have to count as done.
    pub parity: Option<u8>,
    /// Whether an input that is named like an archive is left alone.
    pub skips_archives: bool,
    /// Whether blocks are flushed as the input arrives.
    pub is_live: bool,
    pub recursive: bool,
    pub force: bool,
    pub remove: bool,
}

impl Plan {
    pub(super) fn writes_archives(&self) -> bool {
        matches!(self.direction, Direction::Compress | Direction::Convert)
    }

    /// Whether `input` is copied if it turns out to be no archive. One that is named like an archive
    /// is not, since it is more likely an archive that was emptied or damaged.
    pub fn may_copy(&self, input: &Input) -> bool {
        self.pass_through && !self.is_named_as_archive(input)
    }

    pub(super) fn is_named_as_archive(&self, input: &Input) -> bool {
        input.source.path.as_deref().is_some_and(|path| self.suffix.ends(path))
    }

    pub(super) fn output_of(&self, input: &Input) -> Result<PathBuf> {
        const ADVICE: &str = "name the output with -o, or use -c";
        let Source { name, path, metadata, .. } = &input.source;
        let (None, Some(path)) = (&self.output, path) else {
            return Ok(self.output.clone().unwrap_or(STANDARD_STREAM.into()));
        };
        // Nobody wants /dev/sda.huf or /dev/stdin.huf.
        let is_in_a_folder = (metadata.is_file() || platform::is_pipe(metadata))
            && (self.recursive || !platform::names_descriptor(path));
        ensure!(is_in_a_folder, "{name}: is not a regular file; {ADVICE}");
        if self.direction == Direction::Compress {
            return Ok(self.suffix.add_to(path));
        }
        let format = input.format()?;
        let unpacked = without_foreign_suffix(path).filter(|_| format.is_some());
        if self.direction == Direction::Convert {
            // An archive is converted where it is.
            let original = unpacked.as_ref().unwrap_or(path);
            return Ok(format.map_or(path.clone(), |_| self.suffix.add_to(original)));
        }
        if let Some(stripped) = self.suffix.strip_from(path).or(unpacked) {
            // `-.huf` gives a file called `-`, not stdout.
            let is_dash = is_standard_stream(&stripped);
            return Ok(if is_dash { Path::new(".").join(stripped) } else { stripped });
        }
        if let Some(format) = format {
            bail!("{name}: is in {}'s format, but is not named so; {ADVICE}", format.name());
        }
        // For a file such as `data.zip`, naming its format helps more than faulting its suffix.
        if metadata.is_file()
            && !self.pass_through
            && let Err(error @ huf::Error::Foreign { .. }) = huf::decompress(&input.peek(64)?)
        {
            bail!("{name}: {error}");
        }
        bail!("{name}: does not end in {}; {ADVICE}", self.suffix.0)
    }
}
