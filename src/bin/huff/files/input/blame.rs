//! Saying which file an error from the library is about, and what to try next.

use anyhow::anyhow;
use huf::Error;

use super::Input;
use super::base::BaseFile;
use super::references::References;
use crate::files::names::is_named_huf;
use crate::terminal::text::{printable_bytes, quoted};

/// `references` are given by the commands that decode.
pub fn blame(
    error: Error,
    input: &Input,
    references: Option<&References>,
    output: &str,
) -> anyhow::Error {
    let base = references.and_then(|it| it.base.as_deref());
    // Only a decoder that reads by offset tries the parity.
    let was_repairable =
        references.filter(|_| input.size.is_some()).map(|it| it.repairs.take().is_some());
    let (name, argument) = (&input.source.name, input.argument());
    let base_name = base.map_or("the base", BaseFile::name);
    let base_flag = base.map(|it| format!(" --base {}", quoted(&it.path))).unwrap_or_default();
    let recover = format!("`huff recover{base_flag} {argument} OUTPUT` saves what is intact");
    let is_named = input.source.path.as_deref().is_some_and(is_named_huf);
    match error {
        // The decoders that `convert` reads from wrap their errors, and do not try the parity.
        Error::Read(cause) => match cause.downcast::<Error>() {
            Ok(wrapped) if wrapped.is_damage() => blame(wrapped, input, None, output),
            Ok(wrapped) => blame(wrapped, input, references, output),
            Err(cause) => anyhow!("{name}: {cause}"),
        },
        Error::Write(cause) => anyhow!("{output}: {cause}"),
        Error::MissingTable { .. } => anyhow!("{name}: {error}; name it with --table"),
        Error::MissingBase { size } => anyhow!(
            "{name}: needs its base, of {size} bytes, which was not found; name it with --base"
        ),
        Error::WrongBase { .. } => anyhow!(
            "{base_name}: {error}; give --base the file that {name} was compressed against, as it \
             was then"
        ),
        Error::BadBase { depth, .. } => {
            let links = Vec::from_iter(base.into_iter().flat_map(BaseFile::links));
            let link = links.iter().nth_back(depth).map_or(base_name, |link| link.name());
            anyhow!("{link}: {error}")
        }
        Error::ReadBase(_) => anyhow!("{base_name}: {error}"),
        Error::NoSuchMember { name: member } => {
            let member = printable_bytes(&member);
            anyhow!("{name}: has no member named {member}; `huff list --members` gives the names")
        }
        Error::TooLarge { .. } => anyhow!("{name}: {error}, which --max-output sets"),
        Error::WindowTooLarge { needed, .. } => {
            anyhow!("{name}: {error}; decode it from a file, or use --memory={needed}")
        }
        Error::NoParity | Error::BeyondRepair { .. } => anyhow!("{name}: {error}; {recover}"),
        _ if was_repairable == Some(true) => {
            anyhow!("{name}: {error}; it has parity, so try `huff repair {argument}`")
        }
        _ if !error.is_damage() || matches!(error, Error::Foreign { .. }) && !is_named => {
            anyhow!("{name}: {error}")
        }
        _ if was_repairable.is_some() => anyhow!("{name}: {error}; {recover}"),
        _ => anyhow!(
            "{name}: {error}; try `huff repair {argument}` if it has parity, or else {recover}"
        ),
    }
}
