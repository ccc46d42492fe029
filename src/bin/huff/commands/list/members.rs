//! `huff list --members`: the names in archives that hold tars.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huf::{Decompressor, Member};
use serde_json::{Value, json};

use super::json::{print, without_nulls};
use crate::files::{self, Input, References, blame};
use crate::terminal::report;
use crate::terminal::text::printable_bytes;

pub fn list(paths: &[PathBuf], json: bool, references: &References) -> Result<()> {
    if json {
        return print(paths, Some("members"), |path, emit| {
            for_each_member(path, references, |member| emit(as_json(member))).map(|()| json!({}))
        });
    }
    let is_for_person = io::stdout().is_terminal();
    files::print(|out| {
        for path in paths {
            // A script gets the name's own bytes, to pass to `--member`, unless they have control characters.
            let listed =
                for_each_member(path, references, |Member { name, .. }| {
                    match is_for_person || name.iter().any(u8::is_ascii_control) {
                        true => writeln!(out, "{}", printable_bytes(name)),
                        false => out.write(&[name, &b"\n"[..]].concat()),
                    }
                });
            out.flush();
            report::check(listed);
        }
    })
}

fn for_each_member(path: &Path, references: &References, each: impl FnMut(&Member)) -> Result<()> {
    let input = Input::open(path)?;
    input.refuse_terminal("name a file")?;
    let references = references.for_archive(&input)?;
    let mut decompressor = Decompressor::new(&references.decoding_options());
    let listed = match input.size.is_some() {
        true => decompressor.list_members_seeking(input.file(), each),
        false => decompressor.list_members(input.file(), each),
    };
    listed.map_err(|error| blame(error, &input, Some(&references), "stdout"))?;
    references.warn_of_repairs(&input);
    Ok(())
}

fn as_json(Member { name, link_target, extent, .. }: &Member) -> Value {
    without_nulls(json!({
        "name": String::from_utf8_lossy(name),
        "name_bytes": str::from_utf8(name).is_err().then_some(name),
        "offset": extent.start,
        "length": extent.end - extent.start,
        "hard_link_to": link_target.as_deref().map(String::from_utf8_lossy),
    }))
}
