//! Calls the library's decoder, and compares it with the reference.

use std::collections::BTreeSet;
use std::io::Cursor;
use std::ops::Range;

use huf::{Base, Compressor, Decompressor, Error, Kernel, Model, Options, Table};

use crate::builder::code::table_file;
use crate::reference::{self, Given, Kind, Lengths, Member, Refusal, Setting, Verdict};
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
    first_part(archive, Given::default()).0 == 5
}

/// The model of the first part, and the first byte of its content.
pub fn first_part(archive: &[u8], given: Given) -> (u8, u8) {
    let (model, content, _) = first_content(archive, given);
    (model, content[0])
}

/// The model of the first part and its predictor, if it has one.
pub fn first_predictor(archive: &[u8]) -> Option<(u8, u8)> {
    let (model, content, size) = first_content(archive, Given::default());
    let predictor = match model {
        6 => reference::words_predictor(content, size, Setting::of_body(3, Given::default())),
        11 => reference::repeats_predictor(content, size),
        _ => return None,
    };
    Some((model, predictor.unwrap()))
}

/// The model of the first part, the body from its content on, and the size of its block.
fn first_content<'a>(archive: &'a [u8], given: Given) -> (u8, &'a [u8], usize) {
    let block = &reference::decode_blocks(archive, given).unwrap()[0];
    let mut body = reference::split_identity(block.body, block.version).unwrap().1;
    // The head of a body that copies from its base has three numbers, and a notice has one.
    for (mark, numbers) in [(0x7C, 3), (0x7F, 1)] {
        if body[0] == mark {
            let numbers = body[1..].split_inclusive(|&byte| byte < 0x80).take(numbers);
            body = &body[1 + numbers.flatten().count()..];
        }
    }
    (body[0] & 0x7F, &body[if body[0] >= 0x80 { 1 } else { 7 }..], block.original.len())
}

/// What a listing shows of a member: its name, the target of a hard link, and its extent.
pub type Shown = (String, Option<String>, Range<u64>);

fn show(name: &[u8], target: Option<&Vec<u8>>, extent: &Range<u64>) -> Shown {
    let text = |bytes: &[u8]| bytes.escape_ascii().to_string();
    (text(name), target.map(|target| text(target)), extent.clone())
}

pub fn shown_member(member: &huf::Member) -> Shown {
    show(&member.name, member.link_target.as_ref(), &member.extent)
}

/// What the library should list of the reference's `members`. It leaves out global headers.
pub fn shown(members: &[Member]) -> Vec<Shown> {
    let listed = |Member { name, kind, extent }: &Member| match kind {
        Kind::Plain => Some(show(name, None, extent)),
        Kind::HardLink(target) => Some(show(name, Some(target), extent)),
        Kind::Global => None,
    };
    members.iter().filter_map(listed).collect()
}

pub fn members_seeking(options: &Options, archive: &[u8]) -> huf::Result<Vec<Shown>> {
    let mut members = Vec::new();
    let each = |member: &huf::Member| members.push(shown_member(member));
    Decompressor::new(options).list_members_seeking(Cursor::new(archive), each).map(|()| members)
}

/// One decompressor for each kernel, all with the same table and base.
pub struct Decoders {
    table: Option<Lengths>,
    base: Option<Vec<u8>>,
    checks_parity: bool,
    kernels: Vec<(Kernel, Decompressor)>,
}

impl Decoders {
    pub fn new(lengths: Option<Lengths>) -> Decoders {
        Decoders::with(lengths, None, false)
    }

    pub fn with_base(lengths: Option<Lengths>, base: &[u8]) -> Decoders {
        Decoders::with(lengths, Some(base.to_vec()), false)
    }

    /// The same decoders, but that they check all the bytes of parity.
    pub fn checking_parity(self) -> Decoders {
        Decoders::with(self.table, self.base, true)
    }

    fn with(lengths: Option<Lengths>, base: Option<Vec<u8>>, checks_parity: bool) -> Decoders {
        let mut options = lengths.map_or(Options::new(), |code| Options::new().table(table(&code)));
        if let Some(base) = &base {
            options = options.base(Base::new(base.clone()));
        }
        if checks_parity {
            options = options.check_parity(true);
        }
        let with_kernel = |kernel| (kernel, Decompressor::new(&options.clone().kernel(kernel)));
        let kernels = Kernel::available().into_iter().map(with_kernel).collect();
        Decoders { table: lengths, base, checks_parity, kernels }
    }

    pub fn given(&self) -> Given<'_> {
        Given {
            table: self.table.as_ref(),
            base: self.base.as_deref(),
            checks_parity: self.checks_parity,
        }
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
        let verdict = reference::decode(archive, self.given());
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
            Error::MissingBase { size } | Error::WrongBase { needed_size: Some(size) } => {
                *refusal == Refusal::NeedsBase(*size)
            }
            Error::WrongBase { needed_size: None } => *refusal == Refusal::ChangedBase,
            _ => matches!(refusal, Refusal::Rejected(_)),
        },
        _ => false,
    }
}
