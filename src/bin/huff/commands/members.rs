//! `huff list --members`: the names in archives that hold tars.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::Result;
use huf::{Decompressor, Member};

use super::list::json_string;
use crate::files::{self, Input, References, blame};
use crate::terminal::report::Reporter;
use crate::terminal::text::printable_bytes;

pub fn list(
    paths: &[PathBuf],
    json: bool,
    references: &References,
    reporter: &Reporter,
) -> Result<()> {
    let is_for_person = io::stdout().is_terminal();
    files::print(|out| {
        for (index, path) in paths.iter().enumerate() {
            if json {
                let opening = if index == 0 { '[' } else { ',' };
                write!(
                    out,
                    "{opening}\n{{\"file\":{},\"members\":[",
                    json_string(&path.to_string_lossy())
                )?;
            }
            let (mut printed, mut comma) = (Ok(()), "");
            let listed = for_each_member(path, references, reporter, |member| {
                let line = match json {
                    true => {
                        format!("{}\n  {}", std::mem::replace(&mut comma, ","), as_json(member))
                            .into_bytes()
                    }
                    false => as_line(member, is_for_person),
                };
                printed =
                    std::mem::replace(&mut printed, Ok(())).and_then(|()| out.write_all(&line));
            });
            printed?;
            match &listed {
                Err(error) if json => {
                    write!(out, "],\"error\":{}}}", json_string(&format!("{error:#}")))?
                }
                Ok(()) if json => write!(out, "]}}")?,
                _ => out.flush()?,
            }
            reporter.check(listed);
        }
        if json { writeln!(out, "\n]") } else { Ok(()) }
    })?;
    reporter.finish()
}

fn for_each_member(
    path: &Path,
    references: &References,
    reporter: &Reporter,
    each: impl FnMut(&Member),
) -> Result<()> {
    let input = Input::open(path)?;
    input.refuse_terminal("name a file")?;
    let references = references.for_archive(&input)?;
    let mut decompressor = Decompressor::new(&references.decoding_options());
    let listed = match input.is_seekable() {
        true => decompressor.list_members_seeking(input.file(), each),
        false => decompressor.list_members(input.file(), each),
    };
    listed.map_err(|error| blame(error, &input, Some(&references), "stdout"))?;
    references.warn_of_repairs(&input, reporter);
    Ok(())
}

/// A script gets the name's own bytes, to pass to `--member`, unless they have control characters.
fn as_line(member: &Member, is_for_person: bool) -> Vec<u8> {
    let is_escaped = is_for_person || member.name.iter().any(u8::is_ascii_control);
    let name =
        if is_escaped { printable_bytes(&member.name).into_bytes() } else { member.name.clone() };
    [&name[..], b"\n"].concat()
}

fn as_json(Member { name, link_target, extent, .. }: &Member) -> String {
    let text = |bytes: &[u8]| json_string(&String::from_utf8_lossy(bytes));
    let mut fields = format!(
        "\"name\":{},\"offset\":{},\"length\":{}",
        text(name),
        extent.start,
        extent.end - extent.start
    );
    if str::from_utf8(name).is_err() {
        fields += &format!(",\"name_bytes\":{name:?}");
    }
    if let Some(target) = link_target {
        fields += &format!(",\"hard_link_to\":{}", text(target));
    }
    format!("{{{fields}}}")
}
