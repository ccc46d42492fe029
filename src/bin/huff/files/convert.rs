//! What `compress` and `decompress` share: taking each input safely to its output.

use crate::terminal::text::printable;
use huf::Decompressor;
use std::fs::File;
use std::io;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use huf::Error;

use super::{
    BaseFile, Batch, Finished, Input, Output, Reader, References, Replace, STANDARD_STREAM, Source,
    Suffix, Wanted, Writer, blame, inputs, is_standard_stream, pass_through, total_size,
};
use crate::platform;
use crate::terminal::report::{Reporter, Sizes};

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Compress,
    Decompress,
    /// Decompress only a part, which is no replacement for its source.
    Extract,
}

/// What the command line asks for.
pub struct Plan {
    pub direction: Direction,
    pub inputs: Vec<PathBuf>,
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
    pub recursive: bool,
    pub force: bool,
    pub remove: bool,
}

impl Plan {
    /// Whether `input` is copied if it turns out to be no archive. With the name of an archive, it
    /// is more likely one that has been emptied or damaged beyond recognition.
    pub fn may_copy(&self, input: &Input) -> bool {
        self.pass_through && !self.is_named_as_archive(input)
    }

    fn is_named_as_archive(&self, input: &Input) -> bool {
        input.source.path.as_deref().is_some_and(|path| self.suffix.ends(path))
    }
}

/// A run over some files.
pub struct Job<'a> {
    pub plan: Plan,
    pub references: &'a References,
    pub reporter: &'a Reporter,
}

/// Turns one input into its output.
pub trait Code: FnMut(&Input, Reader, &mut Writer) -> Result<(), huf::Error> {}
impl<F: FnMut(&Input, Reader, &mut Writer) -> Result<(), huf::Error>> Code for F {}

impl Job<'_> {
    /// Runs `code` on every input. A failure is reported, and the other inputs go on.
    pub fn run(&self, mut code: impl Code) -> Result<()> {
        let plan = &self.plan;
        let wanted = match self.plan.direction {
            Direction::Compress => Wanted::Originals,
            _ if plan.pass_through && plan.output.is_some() => Wanted::Both,
            _ => Wanted::Archives,
        };
        if self.plan.direction != Direction::Extract {
            self.reporter.progress.expect(|| total_size(&plan.inputs));
        }
        let expected = if self.plan.recursive { usize::MAX } else { plan.inputs.len() };
        let mut batch = Batch::new(self.reporter, expected, self.base_of_outputs());
        for input in inputs(&plan.inputs, self.plan.recursive, wanted, &plan.suffix, self.reporter)
        {
            let input = input.inspect(|input| batch.commit_before(&input.source));
            match input.and_then(|input| self.convert(input, &mut code)) {
                Ok(Some(finished)) => batch.add(finished),
                Ok(None) => {}
                Err(error) => {
                    self.reporter.fail(&error);
                    // If the disk is full, removing the waiting sources makes room for the rest.
                    if self.plan.remove {
                        batch.commit();
                    }
                }
            }
        }
        batch.finish();
        self.reporter.finish()
    }

    /// The base, if the outputs are archives that will depend on it.
    fn base_of_outputs(&self) -> Option<&BaseFile> {
        self.references.base.as_ref().filter(|_| self.plan.direction == Direction::Compress)
    }

    /// Gives the output if it is a regular file, which then still needs its name.
    fn convert(&self, input: Input, code: &mut impl Code) -> Result<Option<Finished>> {
        let path = self.plan.output.clone().map_or_else(|| self.path_beside(&input), Ok)?;
        if self.may_skip() && self.is_done(&input, &path) {
            return Ok(None);
        }
        let name = &input.source.name;
        if self.base_of_outputs().is_some_and(|base| base.is(&input.source)) {
            if self.plan.recursive {
                self.reporter.warn(format_args!("{name}: skipped, as it is the base"));
                return Ok(None);
            }
            ensure!(
                is_standard_stream(&path) || !path.is_file() || platform::names_descriptor(&path),
                "{}: not replaced, because {name} is the base, and its new archive would be no backup of it",
                printable(&path)
            );
            self.reporter
                .warn(format_args!("{name}: is the base, so its archive is no backup of it"));
        }
        let mut output = self.open_output(&input, &path)?;
        if self.plan.direction == Direction::Compress
            && self.plan.output.is_none()
            && self.plan.is_named_as_archive(&input)
        {
            let suffix = &self.plan.suffix;
            self.reporter
                .warn(format_args!("{name}: already ends in {suffix}; compressing it again"));
        }

        let progress = &self.reporter.progress;
        let read_before = progress.bytes_read();
        let decoded = self.plan.direction != Direction::Compress;
        let mut writer = output.writer(decoded && self.plan.holes);
        let outcome = code(&input, input.reader(progress), &mut writer);
        // This comes first, because a change of the base can be the cause of any other error.
        if let Some(base) = self.base_of_outputs() {
            base.check_unchanged(&input.source)?;
        }
        outcome.map_err(|error| self.explain(error, &input, &output.name))?;
        let written = writer.finish().with_context(|| output.name.clone())?;
        let sizes = Sizes { read: progress.bytes_read() - read_before, written, decoded };

        let changed = input.has_changed();
        if changed {
            self.reporter.warn(format_args!(
                "{name}: changed while it was read; {} holds what was read",
                output.name
            ));
        }
        let remove_source = self.plan.remove && self.may_remove(&input, &output, changed);
        let output_name = output.name.clone();
        output.inherit(&input.source, self.reporter);
        let Some(draft) = output.close()? else {
            self.reporter.wrote(name, &output_name, sizes);
            return Ok(None);
        };
        Ok(Some(Finished { draft, source: input.source, remove_source, sizes }))
    }

    /// As [`blame`], with a word on `--pass-through` where the input seems to be no archive.
    fn explain(&self, error: Error, input: &Input, output: &str) -> anyhow::Error {
        let seems_plain = matches!(error, Error::Empty | Error::Foreign { .. })
            && self.plan.direction == Direction::Decompress;
        let error = blame(error, input, self.references.base.as_ref(), output);
        let advice = match (self.plan.pass_through, self.plan.is_named_as_archive(input)) {
            (true, true) if seems_plain => "copies no file that is named like an archive",
            (false, false) if seems_plain && pass_through::would_copy(input) => {
                "copies it as it is"
            }
            _ => return error,
        };
        anyhow!("{error}; --pass-through {advice}")
    }

    fn open_output(&self, input: &Input, path: &Path) -> Result<Output> {
        let force = self.plan.force;
        if self.plan.direction != Direction::Compress && !force {
            input.refuse_terminal("name a file, or use -f")?;
        }
        let inputs = self.references.with(&input.source);
        let output = Output::open(path, &inputs, self.plan.replace, force)?;
        if self.plan.direction == Direction::Compress {
            ensure!(
                force || !output.is_terminal(),
                "{}: compressed data is not written to a terminal; redirect it, or use -f",
                output.name
            );
        } else if output.is_terminal() || output.is_pipe() {
            self.reporter.leave_terminal_alone();
        }
        Ok(output)
    }

    /// The output of an input when none is named.
    fn path_beside(&self, input: &Input) -> Result<PathBuf> {
        const ADVICE: &str = "name the output with -o, or use -c";
        let Source { name, path, metadata, .. } = &input.source;
        let Some(path) = path else { return Ok(STANDARD_STREAM.into()) };
        // Nobody wants /dev/sda.huf or /dev/stdin.huf.
        let is_in_a_folder = (metadata.is_file() || platform::is_pipe(metadata))
            && (self.plan.recursive || !platform::names_descriptor(path));
        ensure!(is_in_a_folder, "{name}: is not a regular file; {ADVICE}");
        if self.plan.direction == Direction::Compress {
            return Ok(self.plan.suffix.add_to(path));
        }
        if let Some(stripped) = self.plan.suffix.strip_from(path) {
            // `-.huf` gives a file called `-`, not stdout.
            let is_dash = is_standard_stream(&stripped);
            return Ok(if is_dash { Path::new(".").join(stripped) } else { stripped });
        }
        // For `data.gz`, what it is matters more than what it is called.
        let mut start = Vec::new();
        if metadata.is_file()
            && !self.plan.pass_through
            && input.file().take(64).read_to_end(&mut start).is_ok()
            && !huf::is_archive(&start)
            && let Err(error) = huf::decompress(&start)
        {
            bail!("{name}: {error}");
        }
        bail!("{name}: does not end in {}; {ADVICE}", self.plan.suffix)
    }

    /// With `--rm` a likely match is not good enough to pass over, so it is reported as existing.
    fn may_skip(&self) -> bool {
        let Plan { recursive, force, remove, ref output, .. } = self.plan;
        recursive && !force && !remove && output.is_none()
    }

    /// Whether an earlier run made `output`: the times agree, and so does the original's size. An
    /// archive that needs a base must also open with the one that is given now.
    fn is_done(&self, input: &Input, output: &Path) -> bool {
        let source = &input.source;
        let (Some(input_path), Ok(existing)) = (&source.path, platform::symlink_metadata(output))
        else {
            return false;
        };
        let (archive, original) = match self.plan.direction {
            Direction::Compress => (output, &source.metadata),
            _ => (input_path.as_path(), &existing),
        };
        let listing = || huf::list(File::open(archive).ok()?).ok();
        let opens = || {
            let decode = |file| {
                Decompressor::new(&self.references.options).decompress_stream(file, io::sink())
            };
            File::open(archive).is_ok_and(|file| decode(file).is_ok())
        };
        existing.is_file()
            && existing.modified().ok() == source.metadata.modified().ok()
            && listing().is_some_and(|listing| {
                listing.original_size == original.len()
                    && listing.parity >= self.plan.parity
                    && (listing.base_size.is_none()
                        || self.plan.direction != Direction::Compress
                        || opens())
            })
    }

    /// Whether the output can stand in for the source. Says why, if not.
    fn may_remove(&self, input: &Input, output: &Output, changed: bool) -> bool {
        let reason = if input.source.path.is_none() {
            return false;
        } else if let Some(role) = self.references.role_of(&input.source) {
            role
        } else if self.plan.direction == Direction::Compress
            && let Some(reason) = self.references.fleeting()
        {
            reason
        } else if !input.source.is_named_file() {
            "it is not a regular file"
        } else if self.plan.direction == Direction::Extract {
            "only a range was read"
        } else if !output.is_draft() {
            "the output is not a file that huff created"
        } else if changed {
            "it changed"
        } else {
            return true;
        };
        self.reporter.warn_kept(&input.source.name, reason);
        false
    }
}
