//! Saying which file an error from the library is about, and what to try next.

use std::io::{self, Read, Seek};

use anyhow::anyhow;
use huf::{Decompressor, Error, Options};

use super::{BaseFile, Input, References};
use crate::terminal::text::{printable_bytes, quoted};

/// How much a trial recovery reads and decodes at most, so that the error is not long in coming.
const TRIAL_SIZE: u64 = 64 << 20;

/// Enough for any one block with its headers.
const MAX_CODED_BLOCK: u64 = Options::MAX_BLOCK_SIZE as u64 + 1024;

/// `references` are given by the commands that decode.
pub fn blame(
    error: Error,
    input: &Input,
    references: Option<&References>,
    output: &str,
) -> anyhow::Error {
    let base = references.and_then(|it| it.base.as_deref());
    // Decoding a file has tried its parity already.
    let was_repairable = references.map(|it| it.repairs.take().is_some());
    let is_repairable = || {
        was_repairable.filter(|_| input.source.is_stored()).unwrap_or_else(|| input.has_parity())
    };
    let name = &input.source.name;
    let base_name = base.map_or("the base", |base| &base.source().name);
    match error {
        Error::Read(cause) => anyhow!("{name}: {cause}"),
        Error::Write(cause) => anyhow!("{output}: {cause}"),
        Error::MissingTable { .. } => anyhow!("{name}: {error}; name it with --table"),
        Error::MissingBase { size } => {
            anyhow!(
                "{name}: needs its base, of {size} bytes, which was not found; name it with --base"
            )
        }
        Error::WrongBase { .. } => anyhow!(
            "{base_name}: {error}; give --base the file that {name} was compressed against, as it \
             was then"
        ),
        Error::BadBase { depth, .. } => {
            let links = Vec::from_iter(base.into_iter().flat_map(BaseFile::links));
            let link = links.iter().nth_back(depth).map_or(base_name, |link| &link.source().name);
            anyhow!("{link}: {error}")
        }
        Error::ReadBase(_) => anyhow!("{base_name}: {error}"),
        Error::NoSuchMember { name: member } => {
            anyhow!(
                "{name}: has no member named {}; `huff list --members` gives the names",
                printable_bytes(&member)
            )
        }
        Error::TooLarge { .. } => anyhow!("{name}: {error}, which --max-output sets"),
        Error::WindowTooLarge { needed, .. } => {
            anyhow!("{name}: {error}; decode it from a file, or use --memory={needed}")
        }
        Error::NoParity | Error::BeyondRepair { .. } => anyhow!(
            "{name}: {error}; `huff recover {} OUTPUT` saves what is intact",
            input.argument()
        ),
        // Damage to the first bytes can look like anything.
        _ if (error.is_damage()
            || matches!(
                error,
                Error::Unsupported { .. } | Error::Mangled { .. } | Error::Foreign { .. }
            ))
            && is_repairable() =>
        {
            anyhow!("{name}: {error}; it has parity, so try `huff repair {}`", input.argument())
        }
        _ if error.is_damage() => {
            anyhow!("{name}: {error}{}", advice_on_recovery(&error, input, base))
        }
        _ => anyhow!("{name}: {error}"),
    }
}

/// Tries a recovery where the input can be read again, so that `recover` is advised only if it helps.
fn advice_on_recovery(error: &Error, input: &Input, base: Option<&BaseFile>) -> String {
    let mut file = input.file();
    let path =
        input.source.path.as_ref().filter(|_| input.source.is_stored() && file.rewind().is_ok());
    let Some(path) = path else {
        let is_foreign = matches!(error, Error::Foreign { .. });
        return if is_foreign { "" } else { "; `huff recover` saves any intact blocks" }.to_owned();
    };
    let mut start = file.take(TRIAL_SIZE);
    let (mut options, mut command) = (Options::new().max_output(TRIAL_SIZE), "recover".to_owned());
    if let Some(base) = base {
        options = options.base(base.for_library());
        command += &format!(" --base {}", quoted(&base.path));
    }
    let advice = format!("; `huff {command} {} OUTPUT` saves what is intact", quoted(path));
    // A trial takes as much memory as decoding does, and is seldom needed.
    let mut has_block = false;
    _ = huf::list_blocks(input.file().take(MAX_CODED_BLOCK), |_| has_block = true);
    if has_block
        || huf::list(input.file()).is_ok_and(|it| it.blocks > 1)
        || input.file().rewind().is_err()
    {
        return advice;
    }
    let trial = Decompressor::new(&options).recover(&mut start, io::empty());
    match trial {
        Ok(trial) if !trial.found_archive && matches!(error, Error::Foreign { .. }) => {
            String::new()
        }
        Ok(trial)
            if start.limit() > 0
                && trial.lost.iter().map(|lost| lost.end - lost.start).sum::<u64>()
                    == trial.size =>
        {
            "; not even `huff recover` finds an intact block".to_owned()
        }
        _ => advice,
    }
}
