//! Choosing how an output is written, and refusing those that would destroy something.

pub mod batch;
mod draft;
mod out_of_memory;
pub mod printer;
mod sync;
pub mod temporary;
pub mod writer;

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::input::{Input, Source};
use super::names::{is_named_huf, is_standard_stream};
use crate::platform::{self, Metadata};
use crate::terminal::text::printable;
use draft::Draft;
use writer::Writer;

/// How an output got its name, which decides what it may replace or be written into.
///
/// A second argument may be the second match of `*.txt` or `*.huf` rather than an output, so
/// even with `-f` it must not look like another input. A name that huff derived may be a link
/// that came with a downloaded folder.
#[derive(Clone, Copy, PartialEq)]
pub enum Replace {
    /// Named by `-o`.
    Anything,
    /// Named after its input.
    NoDisks,
    /// Named after an input that `-r` found.
    OnlyFiles,
    /// The second argument of a command that writes archives.
    OnlyArchives,
    /// The second argument of a command that reads archives.
    NoArchives { has_multiple_flag: bool },
    /// The second argument of `repair`, where an archive and any other file may both be slips.
    OnlyEmpty,
}

impl Replace {
    /// For someone who may have meant the output as another input.
    fn caution(self) -> &'static str {
        match self {
            Self::NoArchives { has_multiple_flag: false } => " (a second argument is the output)",
            Self::Anything | Self::NoDisks | Self::OnlyFiles => "",
            _ => " (a second argument is the output; several inputs need -m)",
        }
    }
}

pub struct Output {
    /// The name to show.
    pub name: String,
    sink: Sink,
}

enum Sink {
    /// Stdout, a device or a FIFO: written in place, and never replaced, removed or changed.
    Stream(File, Metadata),
    Draft(Box<Draft>),
}

impl Output {
    /// Opens the output at `path`, or stdout for `-`. It must be none of the `inputs`, and is
    /// private if any of them is.
    pub fn open(path: &Path, inputs: &[&Source], replace: Replace, force: bool) -> Result<Self> {
        if is_standard_stream(path) {
            return Self::stdout(inputs);
        }
        let name = printable(path);
        let occupied = match platform::symlink_metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            found => found.map(|_| true).with_context(|| name.clone())?,
        };
        // A dangling symlink occupies the name, but there is no file behind it.
        let existing = occupied.then(|| platform::metadata(path).ok()).flatten();
        // The draft's group need not be that of any input, so it is private unless all are public.
        let mut mode = if inputs.iter().all(|input| input.is_public()) { 0o666 } else { 0o600 };
        if let Some(existing) = &existing {
            ensure!(!existing.is_dir(), "{name}: is a folder, so it cannot be the output");
            refuse_same_file(&name, existing, inputs)?;
            if !existing.is_file() || platform::names_descriptor(path) {
                let is_unasked = replace == Replace::OnlyFiles
                    || (replace == Replace::NoDisks && platform::is_disk(existing));
                ensure!(!is_unasked, "{name}: is not a regular file; to write to it, use -o");
                let file = platform::copy_descriptor(path)
                    .unwrap_or_else(|| OpenOptions::new().write(true).open(path));
                return Self::stream(name, file, inputs);
            }
            refuse_likely_input(path, existing, replace)?;
            // The new file is no more open than the old. Under an ACL the mode overstates that.
            mode &= platform::acl_at(path).map_or(platform::mode(existing), |_| 0) | 0o600;
        }
        let caution = replace.caution();
        ensure!(force || !occupied, "{name}: already exists; use -f to replace it{caution}");
        let draft = Draft::create(path, mode, occupied).with_context(|| name.clone())?;
        Ok(Self { name, sink: Sink::Draft(Box::new(draft)) })
    }

    /// Opens a draft that is to replace `source`, which is the regular file at `path`, or behind
    /// that symlink.
    pub fn in_place_of(source: &Source, path: &Path) -> Result<Self> {
        let draft = fs::canonicalize(path)
            .and_then(|target| Draft::create(&target, 0o600, true))
            .with_context(|| source.name.clone())?;
        Ok(Self { name: source.name.clone(), sink: Sink::Draft(Box::new(draft)) })
    }

    fn stdout(inputs: &[&Source]) -> Result<Self> {
        Self::stream("stdout".to_owned(), platform::unbuffered(io::stdout()), inputs)
    }

    fn stream(name: String, file: io::Result<File>, inputs: &[&Source]) -> Result<Self> {
        let file = file.with_context(|| name.clone())?;
        let metadata = platform::metadata_of(&file).with_context(|| name.clone())?;
        refuse_same_file(&name, &metadata, inputs)?;
        Ok(Self { name, sink: Sink::Stream(file, metadata) })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.sink, Sink::Stream(file, _) if file.is_terminal())
    }

    /// Fails if binary data, which `what` names, would go to a terminal without `-f`.
    pub fn refuse_terminal(&self, what: &str, force: bool) -> Result<()> {
        let (name, is_allowed) = (&self.name, force || !self.is_terminal());
        ensure!(is_allowed, "{name}: {what} is not written to a terminal; redirect it, or use -f");
        Ok(())
    }

    pub fn is_pipe(&self) -> bool {
        matches!(&self.sink, Sink::Stream(_, metadata) if platform::is_pipe(metadata))
    }

    pub fn is_draft(&self) -> bool {
        matches!(self.sink, Sink::Draft(_))
    }

    pub fn draft(&mut self) -> Option<&mut Draft> {
        if let Sink::Draft(draft) = &mut self.sink { Some(draft) } else { None }
    }

    /// With `holes`, long runs of zeros take no room in a draft. Streams get every byte.
    pub fn writer(&self, holes: bool) -> Writer<'_> {
        match &self.sink {
            Sink::Stream(file, _) => Writer::for_stream(file),
            Sink::Draft(draft) => Writer::for_new_file(&draft.file, holes),
        }
    }

    /// Passes on the access, time and attributes of a regular file, but no access that one of
    /// `sources` denies. Call it after the last write.
    pub fn inherit(&mut self, input: &Input, sources: &[&Source]) {
        if input.source.is_named_file()
            && let Some(Err(error)) = self.draft().map(|draft| draft.inherit(input, sources))
        {
            warning!("{}: cannot set its mode, time or attributes: {error}", self.name);
        }
    }

    /// Ends the writing. What comes back, if anything, has yet to be synced and named.
    pub fn close(self) -> Result<Option<Draft>> {
        match self.sink {
            Sink::Draft(draft) => Ok(Some(*draft)),
            Sink::Stream(file, metadata) => {
                // A disk reports a failed write only when it is synced.
                let synced =
                    if platform::is_disk(&metadata) { platform::sync_file(&file) } else { Ok(()) };
                synced.and_then(|()| platform::check_close(&file)).map(|()| None).context(self.name)
            }
        }
    }

    /// Closes and syncs a draft from [`in_place_of`](Output::in_place_of), and puts it there.
    /// `old` is what a warning calls the bytes that it replaces.
    pub fn replace(self, input: &Input, old: &str) -> Result<()> {
        let Source { name, metadata, .. } = &input.source;
        let mut draft = self.close()?.context("the output is no file")?;
        ensure!(
            draft.take_owner_of(metadata),
            "{name}: left as it is, since you cannot give a copy its owner and group; name an output"
        );
        draft.sync()?;
        ensure!(!input.has_changed(), "{name}: changed while it was read, and is left as it is");
        draft.publish()?;
        draft.sync_folder().with_context(|| format!("{name}: cannot sync its folder"))?;
        if platform::link_count(metadata) > 1 {
            warning!("{name}: its other hard links keep the {old} bytes");
        }
        Ok(())
    }

    /// Closes, syncs and names the only output of a command.
    pub fn publish(self) -> Result<()> {
        let Some(mut draft) = self.close()? else { return Ok(()) };
        draft.sync()?;
        draft.publish()
    }
}

fn refuse_same_file(name: &str, output: &Metadata, inputs: &[&Source]) -> Result<()> {
    // A terminal, a socket or `/dev/null` can well be both input and output.
    let holds_data = output.is_file() || platform::is_disk(output) || platform::is_pipe(output);
    let id = platform::file_id(output);
    match inputs.iter().find(|input| holds_data && input.id() == id) {
        Some(input) => bail!("{name}: is the same file as the {} {}", input.role, input.name),
        None => Ok(()),
    }
}

fn refuse_likely_input(path: &Path, existing: &Metadata, replace: Replace) -> Result<()> {
    let is_archive =
        || is_named_huf(path) || Input::open(path).and_then(|it| it.is_archive()).unwrap_or(false);
    let what = match replace {
        Replace::OnlyArchives if existing.len() > 0 && !is_archive() => "is not a .huf file",
        Replace::NoArchives { .. } if is_archive() => "is a .huf file",
        Replace::OnlyEmpty if existing.len() > 0 => "is not empty",
        _ => return Ok(()),
    };
    let (name, caution) = (printable(path), replace.caution());
    bail!("{name}: already exists and {what}; to replace it, use -f and name it with -o{caution}")
}
