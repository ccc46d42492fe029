//! The members of an archive that holds a tar: from its catalogue, and where that fails, by scanning the tar.

use super::block::BlockDecoder;
use super::file::ArchiveFile;
use super::{Decoder, Decompressor, SeekDecoder};
use crate::archive::Options;
use crate::base::Base;
use crate::container::Block;
use crate::error::{At, Error, Fault, Result};
use crate::input::ReadAt;
use crate::tar::{self, Member, Parser, Selection, catalogue};
use crate::wire::{Sink, Source};
use std::io::{Read, Seek, Write};

/// A catalogue is coded against at most so many bytes of the entries of its base.
const MAX_BASE_ENTRIES: usize = 64 << 20;

impl Decompressor {
    /// Calls `each` for every member of the tar that `input` holds. It decodes the whole archive.
    /// An original that is no tar, or stops being one, gives [`Error::BadTar`].
    pub fn list_members(&mut self, input: impl Read, mut each: impl FnMut(&Member)) -> Result<()> {
        let (mut decoder, mut parser, mut offset) =
            (Decoder::with_options(input, &self.options), Parser::default(), 0);
        decoder.blocks.frames.passes_harmless_damage = true;
        let each = &mut |member: Member| _ = (!member.is_global).then(|| each(&member));
        loop {
            let bytes = decoder.fill()?;
            parser.feed(bytes, offset, each);
            let size @ 1.. = bytes.len() else { return parser.finish(offset) };
            decoder.blocks.consume(size);
            offset += size as u64;
        }
    }

    /// As [`list_members`](Decompressor::list_members), but from the archive's catalogue if it has one.
    /// Otherwise it decodes the blocks that have headers.
    pub fn list_members_seeking(
        &mut self,
        input: impl Read + Seek,
        mut each: impl FnMut(&Member),
    ) -> Result<()> {
        let each = &mut |member: Member| _ = (!member.is_global).then(|| each(&member));
        for_each_member(&mut self.open_tar(input)?, &self.options, each)
    }

    /// Writes a tar of the members that have these `names`. A folder takes all that is under it, and a
    /// hard link brings its target. With a catalogue, only the blocks that hold those members are decoded.
    ///
    /// A name that no member has gives [`Error::NoSuchMember`], after the others have been written.
    ///
    /// ```
    /// # let mut builder = tar::Builder::new(Vec::new());
    /// # for name in ["etc/app.conf", "var/log"] {
    /// #     let mut header = tar::Header::new_gnu();
    /// #     header.set_size(2);
    /// #     builder.append_data(&mut header, name, &b"hi"[..])?;
    /// # }
    /// # let whole_tar = builder.into_inner()?;
    /// let archive = std::io::Cursor::new(huf::compress(&whole_tar));
    /// let mut part = Vec::new();
    /// huf::Decompressor::new(&huf::Options::new()).extract_members(archive, &["etc"], &mut part)?;
    /// assert!(part.starts_with(b"etc/app.conf") && part.len() < whole_tar.len());
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn extract_members(
        &mut self,
        input: impl Read + Seek,
        names: &[impl AsRef<[u8]>],
        mut output: impl Write,
    ) -> Result<()> {
        let (mut decoder, mut selection, mut listed) =
            (self.open_tar(input)?, Selection::new(names), Ok(()));
        while selection.begin_pass()? {
            listed = for_each_member(&mut decoder, &self.options, &mut |it| selection.offer(it));
        }
        let mut missing =
            names.iter().map(AsRef::as_ref).filter(|name| !selection.has_matched(name));
        if missing.clone().count() < names.len() {
            self.options
                .check_output(selection.extents.iter().map(|it| it.end - it.start).sum())?;
            for extent in &selection.extents {
                let mut offset = extent.start;
                while offset < extent.end {
                    let bytes = decoder.bytes_at(offset)?;
                    let size = (extent.end - offset).min(bytes.len() as u64);
                    if size == 0 {
                        return Err(Error::BadTar { offset });
                    }
                    output.write_all(&bytes[..size as usize]).map_err(Error::Write)?;
                    offset += size;
                }
            }
            output.write_all(&tar::TRAILER).and_then(|()| output.flush()).map_err(Error::Write)?;
        }
        listed?;
        missing.next().map_or(Ok(()), |name| Err(Error::NoSuchMember { name: name.to_vec() }))
    }

    fn open_tar<R: Read + Seek>(&self, input: R) -> Result<SeekDecoder<R>> {
        let mut decoder = SeekDecoder::lazy(input, &self.options.clone().max_output(u64::MAX))?;
        decoder.blocks.frames.passes_harmless_damage = true;
        Ok(decoder)
    }
}

fn for_each_member(
    decoder: &mut SeekDecoder<impl Read + Seek>,
    options: &Options,
    each: &mut dyn FnMut(Member),
) -> Result<()> {
    let Err(offset) = read_catalogue(&decoder.blocks.frames.input.input, options, each) else {
        return Ok(());
    };
    let mut parser = Parser::at(offset);
    while !parser.is_done() {
        let offset = parser.position;
        match decoder.bytes_at(offset)? {
            [] => return parser.finish(decoder.read_size()?),
            bytes => parser.feed(bytes, offset, each),
        }
    }
    parser.finish(u64::MAX)
}

/// Gives the members that the catalogue lists. If it is missing or cannot be read to its end, the error is the
/// offset in the tar that a scan must go on from.
fn read_catalogue(
    file: &ArchiveFile<impl ReadAt>,
    options: &Options,
    each: &mut dyn FnMut(Member),
) -> Result<(), u64> {
    let (mut reader, mut body, mut offset) = (CatalogueReader::new(options), Vec::new(), 0);
    let mut read_all = || {
        for block in file.catalogue_pieces().ok()?? {
            let piece = reader.decode(&block, file.read_body(&block, &mut body).ok()?);
            let (_, entries) = piece.ok().filter(|&(start, _)| start == offset)?;
            catalogue::read_entries(&entries, &mut offset, each).ok()?;
        }
        Some(())
    };
    read_all().ok_or(offset)
}

/// Decodes the pieces of one catalogue.
pub(in crate::archive) struct CatalogueReader {
    options: Options,
    decoder: BlockDecoder,
    has_tried_base: bool,
}

impl CatalogueReader {
    pub fn new(options: &Options) -> CatalogueReader {
        let decoder = BlockDecoder::new(&options.for_catalogue(None));
        CatalogueReader { options: options.clone(), decoder, has_tried_base: false }
    }

    /// Gives where the piece's first member starts in the tar, and its entries.
    pub fn decode(&mut self, block: &Block, body: &[u8]) -> Result<(u64, Vec<u8>)> {
        let (mut rest, mut entries) = (Source(body), vec![0; block.body.original_size]);
        let start = rest.position().at(block.position)?;
        match self.decoder.decode(block, rest.0, &mut entries) {
            Err(Error::MissingBase { .. }) if !self.has_tried_base => {
                let base = self.options.base.as_ref().and_then(|base| entries_of(base, true));
                (self.decoder, self.has_tried_base) =
                    (BlockDecoder::new(&self.options.for_catalogue(base)), true);
                self.decode(block, body)
            }
            Ok(Some(_)) => Err(Fault::Catalogue.at(block.position)),
            outcome => outcome.map(|_| (start, entries)),
        }
    }
}

/// The entries for the members of `base`, which a catalogue is coded against. If the base is an archive with no
/// catalogue of its own, it gives them only if this `may_decode` it.
pub(in crate::archive) fn entries_of(base: &Base, may_decode: bool) -> Option<Base> {
    let mut entries = Sink::default();
    let each = &mut |member| {
        if entries.len() < MAX_BASE_ENTRIES {
            catalogue::write_entry(&member, &mut entries);
        }
    };
    if let Err(offset) =
        base.link().map_or(Err(0), |link| read_catalogue(&link.file, &link.options, each))
    {
        let view = base.contents().ok().filter(|_| may_decode || base.link().is_none())?;
        let (mut parser, mut buffer) = (Parser::at(offset), [0; 2048]);
        while !parser.is_done() && parser.position < view.size() {
            let (offset, size) =
                (parser.position, (view.size() - parser.position).min(buffer.len() as u64));
            view.read(&mut buffer[..size as usize], offset).ok()?;
            parser.feed(&buffer[..size as usize], offset, each);
        }
    }
    entries.truncate(MAX_BASE_ENTRIES);
    (entries.len() > 0).then(|| Base::new(entries.into_vec()))
}
