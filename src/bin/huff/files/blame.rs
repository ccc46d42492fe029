//! Saying which file an error from the library is about, and what to try next.

use anyhow::anyhow;

use super::Input;

pub fn blame(error: huf::Error, input: &Input, output: &str) -> anyhow::Error {
    let input = &input.source.name;
    match error {
        huf::Error::Read(cause) => anyhow!("{input}: {cause}"),
        huf::Error::Write(cause) => anyhow!("{output}: {cause}"),
        huf::Error::MissingTable { .. } => anyhow!("{input}: {error}; name it with --table"),
        _ if error.is_damage() => anyhow!("{input}: {error}; `huff recover` saves what is intact"),
        _ => anyhow!("{input}: {error}"),
    }
}
