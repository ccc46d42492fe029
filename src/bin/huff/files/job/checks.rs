//! Whether an input is taken, its output may be written, and its source may go.

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::{Direction, Job};
use crate::files::input::Input;
use crate::files::names::{is_standard_stream, without_foreign_suffix};
use crate::files::output::Output;
use crate::files::output::batch::warn_kept;
use crate::platform;
use crate::terminal::report;
use crate::terminal::text::printable;

impl Job<'_> {
    /// False for an input that is skipped with a warning. `path` is its output.
    pub(super) fn takes(&self, input: &Input, path: &Path) -> Result<bool> {
        let (plan, name) = (self.plan, &input.source.name);
        let is_named = plan.is_named_as_archive(input);
        if plan.direction == Direction::Compress && plan.output.is_none() && is_named {
            let action =
                if plan.skips_archives { "skipped without -f" } else { "compressing it again" };
            warning!("{name}: already ends in {}; {action}", plan.suffix.0);
            if plan.skips_archives {
                return Ok(false);
            }
        }
        if plan.direction == Direction::Convert && !is_named && !input.is_compressed()? {
            let problem = format!("{name}: not a gzip, zstd, xz, bzip2 or .huf file");
            let is_other = |path| without_foreign_suffix(path).is_none();
            ensure!(
                input.source.path.as_deref().is_some_and(is_other) && plan.output.is_none(),
                problem
            );
            warning!("{problem}, so it is left alone");
            return Ok(false);
        }
        if !self.base_of_outputs().is_some_and(|base| base.is(&input.source)) {
            return Ok(true);
        }
        if plan.recursive {
            warning!("{name}: skipped, as it is the base");
            return Ok(false);
        }
        ensure!(
            is_standard_stream(path) || !path.is_file() || platform::names_descriptor(path),
            "{}: not replaced, because {name} is the base, and its new archive would be no backup of it",
            printable(path)
        );
        warning!("{name}: is the base, so its archive is no backup of it");
        Ok(true)
    }

    /// The output that is to replace the archive `input`, which is at `path`.
    pub(super) fn open_in_place(&self, input: &Input, path: &Path) -> Result<Output> {
        let (name, finder) = (&input.source.name, &self.references.finder);
        ensure!(input.source.is_named_file(), "{name}: is not a regular file; use -o or -c");
        let reason = if let Some(reason) = self.references.unnamed_reason() {
            reason.to_owned()
        } else if let Some(dependent) = finder.dependent_of(path, &self.plan.suffix) {
            format!("{dependent} would no longer find it as its base; use -o")
        } else if let Some(other) =
            self.base_of_outputs().and_then(|it| finder.loop_through(path, it))
        {
            format!("it and {other} might then need each other; use -o")
        } else {
            return Output::in_place_of(&input.source, path);
        };
        bail!("{name}: left as it is, because {reason}")
    }

    pub(super) fn open_output(&self, input: &Input, path: &Path) -> Result<Output> {
        let Job { plan, references } = *self;
        let id = |path: &Path| platform::metadata(path).ok().map(|it| platform::file_id(&it));
        let input_ids =
            || plan.input_ids.get_or_init(|| plan.inputs.iter().filter_map(|it| id(it)).collect());
        let is_other_input = |it| it != input.source.id() && input_ids().contains(&it);
        ensure!(
            !(plan.force && id(path).is_some_and(is_other_input)),
            "{}: not replaced, because it is an input too",
            printable(path)
        );
        let output = Output::open(path, &references.with(&input.source), plan.replace, plan.force)?;
        let may_be_base = plan.force && plan.suffix.ends(path);
        if may_be_base
            && let Some(dependent) = references.finder.dependent_of(path, &self.plan.suffix)
        {
            warning!("{}: replacing the base of {dependent}", output.name);
        }
        if plan.writes_archives() {
            output.refuse_terminal("compressed data", plan.force)?;
        } else if output.is_terminal() || output.is_pipe() {
            report::leave_terminal_alone();
        }
        Ok(output)
    }

    /// Whether the output can stand in for the source. Says why, if not.
    pub(super) fn may_remove(&self, input: &Input, output: &Output, changed: bool) -> bool {
        let Some(path) = &input.source.path else { return false };
        let reason = if let Some(role) = self.references.role_of(&input.source) {
            role
        } else if self.plan.writes_archives()
            && let Some(reason) = self.references.unnamed_reason()
        {
            reason
        } else if !input.source.is_named_file() {
            "it is not a regular file"
        } else if self.plan.direction == Direction::Extract {
            "only a part was read"
        } else if (self.plan.direction != Direction::Compress
            || self.plan.is_named_as_archive(input))
            && let Some(dependent) = self.references.finder.dependent_of(path, &self.plan.suffix)
        {
            &format!("it is the base of {dependent}")
        } else if !output.is_draft() {
            "the output is not a file that huff created"
        } else if changed {
            "it changed"
        } else {
            return true;
        };
        warn_kept(&input.source.name, reason);
        false
    }
}
