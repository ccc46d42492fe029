//! What `compress`, `convert` and `decompress` share: taking each input safely to its output.

mod checks;
pub mod decode;
mod existing;
pub mod live;
mod plan;

use anyhow::{Context, Result, ensure};

use super::input::Input;
use super::input::base::BaseFile;
use super::input::blame::blame;
use super::input::references::References;
use super::input::walk::{Wanted, expect_total, for_each_input};
use super::output::Output;
use super::output::batch::{Batch, Finished, warn_of_dependence};
use super::output::temporary::{defer_signals, is_interrupted};
use super::output::writer::Writer;
use crate::terminal::progress;
use crate::terminal::report::{self, Sizes};
use crate::terminal::text::printable;
pub use existing::Comparison;
pub use plan::{Direction, Plan};

/// A run over some files.
pub struct Job<'a> {
    pub plan: &'a Plan,
    pub references: &'a References,
}

/// Turns one input into its output. An error of the library's is explained afterwards.
type Code<'a> = dyn FnMut(&Input, &References, &mut Writer) -> Result<()> + 'a;

impl Job<'_> {
    /// Runs `code` on every input. A failure is reported, and the other inputs go on.
    pub fn run(&self, code: &mut Code) {
        let plan = self.plan;
        let wanted = match plan.direction {
            Direction::Compress => Wanted::Originals,
            Direction::Convert => Wanted::Foreign,
            _ if plan.pass_through && plan.output.is_some() => Wanted::Both,
            _ => Wanted::Archives,
        };
        if plan.direction != Direction::Extract {
            expect_total(&plan.inputs);
        }
        let expected = if plan.recursive { usize::MAX } else { plan.inputs.len() };
        let mut batch = Batch::new(expected, plan.force, self.base_of_outputs());
        for_each_input(&plan.inputs, plan.recursive, wanted, &plan.suffix, |input| {
            batch.commit_before(&input.source);
            let outcome = self.process_with_its_bases(input, code);
            let has_failed = outcome.is_err();
            if let Ok(Some(finished)) = outcome.map_err(report::fail) {
                batch.add(finished);
            }
            // If the disk is full, removing the waiting sources makes room for the rest.
            if plan.is_live || has_failed && plan.remove {
                batch.commit();
            }
            plan.is_live.then(|| defer_signals(false));
            Ok(())
        });
        batch.finish();
    }

    /// The base, if the outputs are archives that will depend on it.
    fn base_of_outputs(&self) -> Option<&BaseFile> {
        self.references.base.as_deref().filter(|_| self.plan.writes_archives())
    }

    fn process_with_its_bases(&self, input: Input, code: &mut Code) -> Result<Option<Finished>> {
        let compresses = self.plan.direction == Direction::Compress;
        if !compresses && !self.plan.force {
            input.refuse_terminal("name a file, or use -f")?;
        }
        if compresses || self.plan.may_copy(&input) && !input.source.is_stored() {
            return self.process(input, code);
        }
        Job { references: &self.references.for_archive(&input)?, ..*self }.process(input, code)
    }

    /// Codes one input. Gives the output if it is a regular file, which then still needs its name.
    fn process(&self, input: Input, code: &mut Code) -> Result<Option<Finished>> {
        let (plan, name) = (self.plan, &input.source.name);
        let path = plan.output_of(&input)?;
        if !self.takes(&input, &path)? {
            return Ok(None);
        }
        if plan.output.is_none() && input.source.path.as_ref() == Some(&path) {
            let mut output = self.open_in_place(&input, &path)?;
            let sizes = self.write(&input, &mut output, code)?;
            output.replace(&input, "old")?;
            report::wrote(name, name, sizes);
            self.base_of_outputs().inspect(|it| warn_of_dependence(name, it));
            return Ok(None);
        }
        let mut output = match self.open_output(&input, &path) {
            Err(_) if self.is_done(&input, &path) == Some(true) => return Ok(None),
            opened => opened?,
        };
        // What comes through a pipe cannot be read again, so its flushed blocks must stay. Not so
        // with `convert`, whose input proves right only at its end.
        let is_live = plan.is_live && plan.direction == Direction::Compress;
        if let Some(draft) = output.draft().filter(|_| is_live && !input.source.is_stored()) {
            defer_signals(true);
            draft.name_early().with_context(|| printable(&path))?;
        }
        let sizes = self.write(&input, &mut output, code)?;
        let changed = input.has_changed();
        if changed {
            report_change(&input, &mut output)?;
        }
        let remove_source = plan.remove && self.may_remove(&input, &output, changed);
        let output_name = output.name.clone();
        let Some(mut draft) = output.close()? else {
            report::wrote(name, &output_name, sizes);
            return Ok(None);
        };
        if is_interrupted() && draft.replaces {
            draft.path = draft.early_name.clone().unwrap_or(path);
            let part = printable(&draft.path);
            warning!("{output_name}: not replaced; {part} holds what was read");
        }
        Ok(Some(Finished { draft, source: input.source, remove_source, sizes }))
    }

    fn write(&self, input: &Input, output: &mut Output, code: &mut Code) -> Result<Sizes> {
        let decoded = !self.plan.writes_archives();
        let mut writer = output.writer(decoded && self.plan.holes);
        let outcome = code(input, self.references, &mut writer);
        // This comes first, because a change of the base can be the cause of any other error.
        if let Some(base) = self.base_of_outputs() {
            base.check_unchanged(&input.source)?;
        }
        let explain = |error| blame(error, input, Some(self.references), &output.name);
        outcome.map_err(|error| error.downcast().map_or_else(|other| other, explain))?;
        self.references.warn_of_repairs(input);
        let written = writer.finish().with_context(|| output.name.clone())?;
        output.inherit(input, &self.references.with(&input.source));
        Ok(Sizes { read: progress::bytes_read(), written, decoded })
    }
}

/// An output that may mix two versions of its input is a failure, and replaces no file.
fn report_change(input: &Input, output: &mut Output) -> Result<()> {
    let change = format!("{}: changed while it was read; {}", input.source.name, output.name);
    if input.was_overwritten() {
        ensure!(!output.draft().is_some_and(|it| it.replaces), "{change} is not replaced");
        report::fail(format_args!("{change} may mix two versions of it"));
    } else {
        warning!("{change} holds what was read");
    }
    Ok(())
}
