//! Calls the library's decoder, and compares it with the reference.

use std::collections::BTreeSet;

use huf::{Compressor, Decompressor, Error, Kernel, Model, Options, Table};

use crate::builder::code::table_file;
use crate::reference::{self, Lengths, Refusal, Verdict};
use crate::strict::strict;

pub fn table(lengths: &Lengths) -> Table {
    Table::from_bytes(&table_file(1, lengths)).unwrap()
}

pub fn compress(original: &[u8], options: &Options) -> Vec<u8> {
    let mut archive = Vec::new();
    Compressor::new(&strict(options)).compress(original, &mut archive);
    archive
}

pub fn models(archive: &[u8]) -> BTreeSet<Model> {
    let mut models = BTreeSet::new();
    huf::list_blocks(archive, |block| models.extend(block.models.clone())).unwrap();
    models
}

/// Whether the first part has model 5. A listing names only the models inside such a part.
pub fn starts_with_utf16(archive: &[u8]) -> bool {
    reference::decode_blocks(archive, None).unwrap()[0].body[0] & 0x7F == 5
}

/// One decompressor for each kernel, all with the same table.
pub struct Decoders {
    table: Option<Lengths>,
    kernels: Vec<(Kernel, Decompressor)>,
}

impl Decoders {
    pub fn new(lengths: Option<Lengths>) -> Decoders {
        let options = lengths.map_or(Options::new(), |code| Options::new().table(table(&code)));
        let with_kernel = |kernel| (kernel, Decompressor::new(&options.clone().kernel(kernel)));
        let kernels = Kernel::available().into_iter().map(with_kernel).collect();
        Decoders { table: lengths, kernels }
    }

    pub fn on_every_kernel(&mut self, archive: &[u8]) -> Vec<(Kernel, huf::Result<Vec<u8>>)> {
        let decode = |(kernel, decompressor): &mut (Kernel, Decompressor)| {
            let mut original = Vec::new();
            (*kernel, decompressor.decompress(archive, &mut original).map(|()| original))
        };
        self.kernels.iter_mut().map(decode).collect()
    }

    /// Asserts that every kernel comes to the reference's verdict, and returns that.
    pub fn agreed_verdict(&mut self, name: &str, archive: &[u8]) -> Verdict<Vec<u8>> {
        let verdict = reference::decode(archive, self.table.as_ref());
        for (kernel, result) in self.on_every_kernel(archive) {
            assert!(
                agree(&verdict, &result),
                "{name}: the reference gives {:?} and {kernel:?} gives {:?} for {:02X?}",
                verdict.map(|original| reference::crc(&original)),
                result.map(|original| reference::crc(&original)),
                &archive[..archive.len().min(200)],
            );
        }
        verdict
    }

    /// Asserts that the reference and every kernel decode `archive` to `original`.
    pub fn assert_decodes(&mut self, name: &str, archive: &[u8], original: &[u8]) {
        let is_original = self.agreed_verdict(name, archive).map(|decoded| decoded == original);
        assert_eq!(is_original, Ok(true), "{name}");
    }
}

pub fn agree<T: PartialEq>(verdict: &Verdict<T>, result: &huf::Result<T>) -> bool {
    match (verdict, result) {
        (Ok(expected), Ok(actual)) => expected == actual,
        (Err(refusal), Err(error)) => match error {
            Error::Unsupported { .. } => *refusal == Refusal::Unsupported,
            Error::MissingTable { id } | Error::WrongTable { needed: id, .. } => {
                *refusal == Refusal::NeedsTable(*id)
            }
            _ => matches!(refusal, Refusal::Rejected(_)),
        },
        _ => false,
    }
}
