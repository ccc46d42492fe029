//! What `compress`, `convert` and `decompress` share: taking each input safely to its output.

mod comparison;
pub mod decode;
pub mod live;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use huf::{Decompressor, Error};

use super::output::batch::{Batch, Finished, depends_on};
use super::output::temporary::{defer_signals, is_interrupted};
use super::{
    BaseFile, Input, Output, Reader, References, Replace, STANDARD_STREAM, Source, Suffix, Wanted,
    Writer, blame, inputs, is_standard_stream, read_error, total_size, without_foreign_suffix,
};
use crate::platform;
use crate::terminal::report::{Reporter, Sizes};
use crate::terminal::text::printable;
pub use comparison::Comparison;

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Compress,
    /// Compress the original of an input that is compressed already.
    Convert,
    Decompress,
    /// Decompress only a part, which is no replacement for its source.
    Extract,
}

impl Direction {
    fn writes_archives(self) -> bool {
        matches!(self, Self::Compress | Self::Convert)
    }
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
    /// Whether an input that is named like an archive is left alone.
    pub skips_archives: bool,
    /// Whether blocks are flushed as the input arrives.
    pub is_live: bool,
    pub recursive: bool,
    pub force: bool,
    pub remove: bool,
}

impl Plan {
    /// Whether `input` is copied if it turns out to be no archive. One that is named like an archive
    /// is not, since it is more likely an archive that was emptied or damaged.
    pub fn may_copy(&self, input: &Input) -> bool {
        self.pass_through && !self.is_named_as_archive(input)
    }

    fn is_named_as_archive(&self, input: &Input) -> bool {
        input.source.path.as_deref().is_some_and(|path| self.suffix.ends(path))
    }
}

/// A run over some files.
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub references: &'a References,
    pub reporter: &'a Reporter,
}

/// Turns one input into its output.
pub trait Code: FnMut(&Input, &References, Reader, &mut Writer) -> Result<(), huf::Error> {}
impl<F: FnMut(&Input, &References, Reader, &mut Writer) -> Result<(), huf::Error>> Code for F {}

impl Job<'_> {
    /// Runs `code` on every input. A failure is reported, and the other inputs go on.
    pub fn run(&self, mut code: impl Code) -> Result<()> {
        let plan = self.plan;
        let wanted = match self.plan.direction {
            Direction::Compress => Wanted::Originals,
            Direction::Convert => Wanted::Foreign,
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
            match input.and_then(|input| self.process_with_its_bases(input, &mut code)) {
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
            if plan.is_live {
                batch.commit();
                defer_signals(false);
            }
        }
        batch.finish();
        if plan.direction == Direction::Convert {
            self.reporter.report_savings();
        }
        self.reporter.finish()
    }

    /// The base, if the outputs are archives that will depend on it.
    fn base_of_outputs(&self) -> Option<&BaseFile> {
        self.references.base.as_deref().filter(|_| self.plan.direction.writes_archives())
    }

    fn process_with_its_bases(
        &self,
        input: Input,
        code: &mut impl Code,
    ) -> Result<Option<Finished>> {
        if self.plan.direction == Direction::Compress
            || self.plan.may_copy(&input) && !input.source.is_stored()
        {
            return self.process(input, code);
        }
        Job { references: &self.references.for_archive(&input)?, ..*self }.process(input, code)
    }

    /// Codes one input. Gives the output if it is a regular file, which then still needs its name.
    fn process(&self, input: Input, code: &mut impl Code) -> Result<Option<Finished>> {
        let (name, suffix) = (&input.source.name, &self.plan.suffix);
        let converts = self.plan.direction == Direction::Convert;
        if converts && !self.is_convertible(&input)? {
            return Ok(None);
        }
        let path = self.plan.output.clone().map_or_else(|| self.path_beside(&input), Ok)?;
        let is_in_place =
            converts && self.plan.output.is_none() && input.source.path.as_ref() == Some(&path);
        if self.plan.direction == Direction::Compress
            && self.plan.output.is_none()
            && self.plan.is_named_as_archive(&input)
        {
            let skips = self.plan.skips_archives;
            let action = if skips { "skipped without -f" } else { "compressing it again" };
            self.reporter.warn(format_args!("{name}: already ends in {suffix}; {action}"));
            if skips {
                return Ok(None);
            }
        }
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
        let mut output = match self.open_output(&input, &path, is_in_place) {
            Err(_) if self.is_done(&input, &path) == Some(true) => return Ok(None),
            opened => opened?,
        };
        // What comes through a pipe cannot be read again, so its flushed blocks must stay.
        let is_live = self.plan.is_live && !input.source.is_stored();
        if let Some(draft) = output.draft().filter(|_| is_live) {
            defer_signals(true);
            draft.name_early().with_context(|| printable(&path))?;
        }

        let progress = &self.reporter.progress;
        let read_before = progress.bytes_read();
        let decoded = !self.plan.direction.writes_archives();
        let mut writer = output.writer(decoded && self.plan.holes);
        let outcome = code(&input, self.references, input.reader(progress), &mut writer);
        // This comes first, because a change of the base can be the cause of any other error.
        if let Some(base) = self.base_of_outputs() {
            base.check_unchanged(&input.source)?;
        }
        outcome.map_err(|error| self.explain(error, &input, &output.name))?;
        self.references.warn_of_repairs(&input, self.reporter);
        let written = writer.finish().with_context(|| output.name.clone())?;
        let sizes = Sizes { read: progress.bytes_read() - read_before, written, decoded };

        if is_in_place {
            output.inherit(&input, &self.references.with(&input.source), self.reporter);
            output.replace(&input, "old", self.reporter)?;
            self.reporter.wrote(name, name, sizes);
            if let Some(base) = self.base_of_outputs() {
                self.reporter.warn(depends_on(&format!("{name} now depends"), base));
            }
            return Ok(None);
        }
        let changed = input.has_changed();
        if changed {
            self.report_change(&input, &mut output)?;
        }
        let remove_source = self.plan.remove && self.may_remove(&input, &output, changed);
        let output_name = output.name.clone();
        output.inherit(&input, &self.references.with(&input.source), self.reporter);
        let Some(mut draft) = output.close()? else {
            self.reporter.wrote(name, &output_name, sizes);
            return Ok(None);
        };
        if is_interrupted() && draft.replaces {
            draft.path = draft.early_name.clone().unwrap_or(path);
            let part = printable(&draft.path);
            self.reporter
                .warn(format_args!("{output_name}: not replaced; {part} holds what was read"));
        }
        Ok(Some(Finished { draft, source: input.source, remove_source, sizes }))
    }

    /// Whether `convert` takes `input`. A file that is neither compressed nor named so is skipped.
    fn is_convertible(&self, input: &Input) -> Result<bool> {
        let Source { name, path, .. } = &input.source;
        if !self.plan.force {
            input.refuse_terminal("name a file, or use -f")?;
        }
        if decode::is_compressed(input).with_context(|| name.clone())?
            || self.plan.is_named_as_archive(input)
        {
            return Ok(true);
        }
        let problem = format!("{name}: not a gzip, zstd, xz, bzip2 or .huf file");
        let is_other = path.as_deref().is_some_and(|path| without_foreign_suffix(path).is_none());
        ensure!(is_other && self.plan.output.is_none(), problem);
        self.reporter.warn(format_args!("{problem}, so it is left alone"));
        Ok(false)
    }

    /// An output that may mix two versions of its input is a failure, and replaces no file.
    fn report_change(&self, input: &Input, output: &mut Output) -> Result<()> {
        let change = format!("{}: changed while it was read; {}", input.source.name, output.name);
        if input.was_overwritten() {
            ensure!(!output.draft().is_some_and(|it| it.replaces), "{change} is not replaced");
            self.reporter.fail(&anyhow!("{change} may mix two versions of it"));
        } else {
            self.reporter.warn(format_args!("{change} holds what was read"));
        }
        Ok(())
    }

    /// As [`blame`], with a word on `--pass-through` where the input seems to be no archive.
    fn explain(&self, error: Error, input: &Input, output: &str) -> anyhow::Error {
        let error = if let Error::Read(cause) = error { read_error(cause) } else { error };
        // `convert` has not tried the parity.
        if self.plan.direction == Direction::Convert && error.is_damage() && input.has_parity() {
            return blame(error, input, None, output);
        }
        let seems_plain = matches!(error, Error::Empty | Error::Foreign { .. })
            && self.plan.direction == Direction::Decompress;
        let error = blame(error, input, Some(self.references), output);
        let advice = match (self.plan.pass_through, self.plan.is_named_as_archive(input)) {
            (true, true) if seems_plain => "copies no file that is named like an archive",
            (false, false) if seems_plain => "copies a file that never was one",
            _ => return error,
        };
        anyhow!("{error}; --pass-through {advice}")
    }

    fn open_output(&self, input: &Input, path: &Path, is_in_place: bool) -> Result<Output> {
        if is_in_place {
            let name = &input.source.name;
            ensure!(input.source.is_named_file(), "{name}: is not a regular file; use -o or -c");
            if let Some(reason) = self.references.unnamed_reason() {
                bail!("{name}: left as it is, because {reason}");
            }
            if let Some(dependent) = self.references.finder.dependent_of(path) {
                bail!(
                    "{name}: left as it is, because {dependent} would no longer find it as its base; use -o"
                );
            }
            return Output::in_place_of(&input.source, path);
        }
        let force = self.plan.force;
        if self.plan.direction != Direction::Compress && !force {
            input.refuse_terminal("name a file, or use -f")?;
        }
        let inputs = self.references.with(&input.source);
        let id = |path: &Path| platform::metadata(path).ok().map(|it| platform::file_id(&it));
        let is_other_input = || self.plan.inputs.iter().any(|it| id(it) == id(path));
        ensure!(
            self.plan.direction != Direction::Convert || !path.exists() || !is_other_input(),
            "{}: not replaced, because it is an input too",
            printable(path)
        );
        let output = Output::open(path, &inputs, self.plan.replace, force)?;
        if force
            && self.plan.suffix.ends(path)
            && let Some(dependent) = self.references.finder.dependent_of(path)
        {
            self.reporter
                .warn(format_args!("{}: replacing the base of {dependent}", printable(path)));
        }
        if self.plan.direction.writes_archives() {
            output.refuse_terminal("compressed data", force)?;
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
        let format = input.format().with_context(|| name.clone())?;
        let unpacked = without_foreign_suffix(path).filter(|_| format.is_some());
        if self.plan.direction == Direction::Convert {
            // An archive is converted where it is.
            let original = unpacked.as_ref().unwrap_or(path);
            return Ok(if format.is_some() {
                self.plan.suffix.add_to(original)
            } else {
                path.clone()
            });
        }
        if let Some(stripped) = self.plan.suffix.strip_from(path).or(unpacked) {
            // `-.huf` gives a file called `-`, not stdout.
            let is_dash = is_standard_stream(&stripped);
            return Ok(if is_dash { Path::new(".").join(stripped) } else { stripped });
        }
        if let Some(format) = format {
            bail!("{name}: is in {}'s format, but is not named so; {ADVICE}", format.name());
        }
        // For a file such as `data.zip`, naming its format helps more than faulting its suffix.
        if metadata.is_file()
            && !self.plan.pass_through
            && let Ok(start) = input.peek(64)
            && !huf::is_archive(&start)
            && let Err(error) = huf::decompress(&start)
        {
            bail!("{name}: {error}");
        }
        bail!("{name}: does not end in {}; {ADVICE}", self.plan.suffix)
    }

    /// Whether an earlier run of `-r` made `output`: the times agree, and the archive is intact and
    /// decodes to the original. With `--rm` it is reported as existing all the same.
    fn is_done(&self, input: &Input, output: &Path) -> Option<bool> {
        let Plan { recursive, force, remove, parity, direction, .. } = *self.plan;
        if !recursive || force || remove || self.plan.output.is_some() {
            return None;
        }
        platform::symlink_metadata(output).ok().filter(platform::Metadata::is_file)?;
        let existing = &Input::open_found(output).ok()?;
        let (archive, mut original): (_, Box<dyn Read + Send>) = match direction {
            Direction::Compress => (existing, Box::new(input.file())),
            Direction::Convert => {
                (existing, decode::original(input, input.file(), self.references).ok()?)
            }
            _ => (input, Box::new(existing.file())),
        };
        let mut decompressor =
            Decompressor::new(&self.references.options.clone().check_parity(true));
        Some(
            existing.source.metadata.modified().ok() == input.source.metadata.modified().ok()
                && decompressor
                    .decompress_stream(archive.file(), Comparison::with(&mut original))
                    .is_ok()
                && original.read(&mut [0]).ok()? == 0
                && (parity.is_none() || huf::list(File::open(output).ok()?).ok()?.parity >= parity),
        )
    }

    /// Whether the output can stand in for the source. Says why, if not.
    fn may_remove(&self, input: &Input, output: &Output, changed: bool) -> bool {
        let Some(path) = &input.source.path else { return false };
        let reason = if let Some(role) = self.references.role_of(&input.source) {
            role
        } else if self.plan.direction.writes_archives()
            && let Some(reason) = self.references.unnamed_reason()
        {
            reason
        } else if !input.source.is_named_file() {
            "it is not a regular file"
        } else if self.plan.direction == Direction::Extract {
            "only a part was read"
        } else if (self.plan.direction != Direction::Compress
            || self.plan.is_named_as_archive(input))
            && let Some(dependent) = self.references.finder.dependent_of(path)
        {
            &format!("it is the base of {dependent}")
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
