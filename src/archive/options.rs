//! The settings for compressing and decompressing.

use super::write::Chunker;
use crate::base::Base;
use crate::container::FrameReader;
use crate::container::frame_writer::FrameWriter;
use crate::error::{Error, Result};
use crate::far::WindowSize;
use crate::huffman::table::Table;
use crate::input::Input;
use crate::kernel::Kernel;
use crate::model::{BodyWriter, Effort, Level};
use crate::parity::MAX_PERCENT;
use crate::version::Version;
use std::fs::File;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::{fmt, io};

/// Each thread needs memory, and beyond this many they mostly wait for the output.
const MAX_AUTOMATIC_THREADS: usize = 12;

/// More than this is surely a slip, and would only use up memory.
const MAX_THREADS: usize = 256;

/// The window of a tar: 64 MiB. Twice that makes folders 4% smaller.
const TAR_WINDOW: WindowSize = WindowSize(26);

/// Settings, built by chaining. Each side ignores those meant for the other.
///
/// ```
/// use huf::{Compressor, Level, Options};
///
/// let options = Options::new().level(Level::BEST).threads(0);
/// let mut archive = Vec::new();
/// Compressor::new(&options).compress(&b"again and ".repeat(1000), &mut archive);
/// assert!(archive.len() < 100);
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    level: Level,
    threads: usize,
    pub(super) kernel: Kernel,
    pub(super) table: Option<Table>,
    pub(super) base: Option<Base>,
    max_output: u64,
    pub(super) block_size: Option<usize>,
    pub(super) is_rsyncable: bool,
    pub(super) window: Option<WindowSize>,
    gives_tars_a_window: bool,
    pub(super) open_scratch: Option<Arc<OpenScratch>>,
    pub(super) max_window: u64,
    pub(super) parity: Option<u8>,
    #[cfg(feature = "forcing")]
    forced: Option<crate::Model>,
    verify: Option<bool>,
    pub(super) checks_parity: bool,
    pub(super) on_rewrite: Option<Arc<Callback<dyn Fn() + Send + Sync>>>,
    pub(super) on_repair: Option<Arc<OnRepair>>,
    cancel_if: Option<Arc<Callback<dyn Fn() -> bool + Send + Sync>>>,
}

/// A caller's function, wrapped so that [`Options`] stays `Debug` and unwind safe.
pub(super) struct Callback<F: ?Sized>(pub F);
pub(super) type OpenScratch = Callback<dyn Fn() -> io::Result<File> + Send + Sync>;
pub(super) type OnRepair = Callback<dyn Fn(u64) + Send + Sync>;

impl<F: ?Sized> RefUnwindSafe for Callback<F> {}

impl<F: ?Sized> fmt::Debug for Callback<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Callback")
    }
}

impl Options {
    /// The largest [block size](Options::block_size): 8 MiB.
    pub const MAX_BLOCK_SIZE: usize = Version::LATEST.max_block();

    /// Level 4, one thread, the fastest kernel, no table or base, no cap, blocks that suit the data.
    pub fn new() -> Options {
        Options {
            level: Level::DEFAULT,
            threads: 1,
            kernel: Kernel::best(),
            table: None,
            base: None,
            max_output: u64::MAX,
            block_size: None,
            is_rsyncable: false,
            window: None,
            gives_tars_a_window: true,
            open_scratch: None,
            max_window: u64::MAX,
            parity: None,
            #[cfg(feature = "forcing")]
            forced: None,
            verify: None,
            checks_parity: false,
            on_rewrite: None,
            on_repair: None,
            cancel_if: None,
        }
    }

    /// How hard to compress.
    pub fn level(self, level: Level) -> Options {
        Options { level, ..self }
    }

    /// The most threads; 0 means one for each core, up to 12. The archive is the same for any number.
    pub fn threads(self, threads: usize) -> Options {
        Options { threads, ..self }
    }

    /// The instruction set to use. The archive is the same for all.
    pub fn kernel(self, kernel: Kernel) -> Options {
        Options { kernel, ..self }
    }

    /// A shared table, used wherever it is smallest. The archive then needs it to be read.
    pub fn table(self, table: Table) -> Options {
        Options { table: Some(table), ..self }
    }

    /// A base to store only the differences from. The archive then needs it to be read. With a base,
    /// levels 1 and 2 work as level 3.
    pub fn base(self, base: Base) -> Options {
        Options { base: Some(base), ..self }
    }

    /// The most bytes to decompress. More gives [`Error::TooLarge`], before they are allocated.
    pub fn max_output(self, max_output: u64) -> Options {
        Options { max_output, ..self }
    }

    /// The original bytes in a block, brought within 1 byte to [`Options::MAX_BLOCK_SIZE`].
    /// Smaller blocks make seeking finer and lose less to damage, but compress less, and under
    /// 64 KiB keep to one thread.
    ///
    /// Without it, blocks have 1 MiB. Where repeats gain by it, they have up to 4 MiB at
    /// levels 3 and 4, and up to 8 MiB above that.
    pub fn block_size(self, block_size: usize) -> Options {
        Options { block_size: Some(block_size.clamp(1, Options::MAX_BLOCK_SIZE)), ..self }
    }

    /// Ends blocks where the content says, so that an insertion changes only the blocks near it,
    /// and rsync or a deduplicating backup can reuse the others. The block size is then the most
    /// that a block has, and about three times the usual.
    pub fn rsyncable(self, is_rsyncable: bool) -> Options {
        Options { is_rsyncable, ..self }
    }

    /// Stores a stretch once if it recurs within a window of `2^power` bytes, however far back. 27,
    /// which is 128 MiB, suits most folders. `power` is brought within 10 to 32.
    ///
    /// Compressing and decompressing each take up to the window in memory, and damage to a block
    /// also costs what later blocks copy from it.
    ///
    /// Without this call, a tar of more than one block gets a window of 64 MiB from level 3 up, unless
    /// it has a base or is [rsyncable](Options::rsyncable).
    pub fn long(self, power: u32) -> Options {
        let (min, max) = WindowSize::POWERS.into_inner();
        Options { window: Some(WindowSize(power.clamp(min.into(), max.into()) as u8)), ..self }
    }

    /// Uses no [window](Options::long), not even for a tar.
    pub fn no_long(self) -> Options {
        Options { window: None, gives_tars_a_window: false, ..self }
    }

    /// For [`Base::unpacked`]: `open` gives an empty temporary file, in which the blocks of a base that
    /// are needed again and again are kept. It is called at most once for a chain, and only if there are such
    /// blocks. If it or a write fails, they are decoded each time.
    pub fn scratch_file(
        self,
        open: impl Fn() -> io::Result<File> + Send + Sync + 'static,
    ) -> Options {
        Options { open_scratch: Some(Arc::new(Callback(open))), ..self }
    }

    /// The most memory for a [window](Options::long), in bytes. A tar gets none by default unless that fits.
    ///
    /// When decompressing, a window grows with the data. Beyond this, an input that can seek is read again
    /// where needed, and a stream gives [`Error::WindowTooLarge`].
    pub fn max_window(self, max_window: u64) -> Options {
        Options { max_window, ..self }
    }

    /// Adds so many percent of parity, up to 100, from which damage can be [repaired](crate::repair).
    /// 0 is none. Writing 3% takes up to 48 MiB more memory, and 100% about 100 MiB more for each
    /// thread.
    pub fn parity(self, percent: u8) -> Options {
        Options { parity: (percent > 0).then_some(percent.min(MAX_PERCENT)), ..self }
    }

    /// Whether to decode each block and compare it with its input before it is written. Unless this
    /// is called, levels 7 to 9 do so.
    ///
    /// A block that differs is written again as at level 1 and checked again, as is one in which the
    /// encoder passes a limit of the format, whatever this says. If that fails too, the error is
    /// [`Error::Unverified`]. Any parity is tried out too. Otherwise verifying does not change the archive.
    pub fn verify(self, verify: bool) -> Options {
        Options { verify: Some(verify), ..self }
    }

    /// Calls `notify` once for each block that had to be [written again](Options::verify), on the
    /// thread that wrote it. The archive is sound, but the encoder has a fault: please report it.
    pub fn on_rewrite(self, notify: impl Fn() + Send + Sync + 'static) -> Options {
        Options { on_rewrite: Some(Arc::new(Callback(notify))), ..self }
    }

    /// Whether decoding a whole archive also checks every byte of its parity and its catalogue, as `huff test` does.
    /// Damage is then an error even where the parity could repair it.
    pub fn check_parity(self, checks_parity: bool) -> Options {
        Options { checks_parity, ..self }
    }

    /// Calls `notify` with the offset of damage that the archive's [parity](Options::parity) makes up for.
    /// Whatever reads an archive by offset or by seeking repairs such damage in memory, which takes up to
    /// 150 MiB, and goes on. The file stays damaged until [`repair`](crate::repair) rewrites it.
    ///
    /// ```
    /// let mut archive = Vec::new();
    /// huf::Compressor::new(&huf::Options::new().parity(3)).compress(b"the only copy", &mut archive);
    /// archive[70] ^= 1;
    ///
    /// let options = huf::Options::new().on_repair(|offset| eprintln!("damage at {offset}"));
    /// let decoder = huf::SeekDecoder::with_options(std::io::Cursor::new(archive), &options)?;
    /// assert_eq!(std::io::read_to_string(decoder)?, "the only copy");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn on_repair(self, notify: impl Fn(u64) + Send + Sync + 'static) -> Options {
        Options { on_repair: Some(Arc::new(Callback(notify))), ..self }
    }

    /// Asks `should_stop` before each block, on the thread that codes it. `true` ends the call with
    /// [`Error::Cancelled`], so use it with the calls that return errors.
    ///
    /// ```
    /// let deadline = std::time::Instant::now();
    /// let options = huf::Options::new().cancel_if(move || std::time::Instant::now() >= deadline);
    /// let outcome = huf::Compressor::new(&options).try_compress(b"too late", &mut Vec::new());
    /// assert!(matches!(outcome, Err(huf::Error::Cancelled)));
    /// ```
    pub fn cancel_if(self, should_stop: impl Fn() -> bool + Send + Sync + 'static) -> Options {
        Options { cancel_if: Some(Arc::new(Callback(should_stop))), ..self }
    }

    /// The most bytes that an archive of `size` bytes can take with these options, unless it is flushed early.
    pub fn compress_bound(&self, size: usize) -> usize {
        let shortest = Chunker::new(self).min_size().min(Version::First.max_block());
        // A piece that the content ends may also be divided, which leaves one more short block.
        let blocks = (size / shortest + 1).saturating_mul(1 + usize::from(self.is_rsyncable));
        FrameWriter::max_size(size, blocks, self.parity)
    }

    /// For this project's benchmarks only, and no part of the stable interface.
    #[cfg(feature = "forcing")]
    #[doc(hidden)]
    pub fn force(self, model: crate::Model) -> Options {
        Options { forced: Some(model), ..self }
    }

    pub(super) fn verifies(&self) -> bool {
        self.verify.unwrap_or(Effort::of(self.level).verifies)
    }

    pub(super) fn check_cancelled(&self) -> Result<()> {
        let is_cancelled = self.cancel_if.as_ref().is_some_and(|should_stop| should_stop.0());
        if is_cancelled { Err(Error::Cancelled) } else { Ok(()) }
    }

    /// For the pieces of a catalogue, whose `base` is the entries of the base.
    pub(super) fn for_catalogue(&self, base: Option<Base>) -> Options {
        let (level, block_size) = (self.level.max(Level::DEFAULT), Some(Options::MAX_BLOCK_SIZE));
        Options { level, base, block_size, table: None, threads: 1, ..self.clone().no_long() }
    }

    fn effort(&self) -> Effort {
        let own = Effort::of(self.level);
        if self.base.is_some() { Effort::of(own.with_base.max(self.level)) } else { own }
    }

    pub(super) fn max_piece(&self) -> usize {
        self.block_size.unwrap_or(self.effort().block_size)
    }

    /// The window that a tar gets if none was chosen.
    pub(super) fn window_for_tar(&self) -> Option<WindowSize> {
        let suits = self.gives_tars_a_window && !self.is_rsyncable && self.base.is_none();
        (suits && self.level.get() >= 3).then_some(TAR_WINDOW)
    }

    pub(super) fn may_use_threads(&self) -> bool {
        self.threads != 1
    }

    pub(super) fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        match self.threads {
            0 => cores().min(MAX_AUTOMATIC_THREADS),
            threads => threads.min(MAX_THREADS),
        }
    }

    pub(super) fn check_output(&self, size: u64) -> Result<()> {
        let limit = self.max_output;
        if size > limit { Err(Error::TooLarge { limit }) } else { Ok(()) }
    }

    pub(super) fn frame_reader<I: Input>(&self, input: I) -> FrameReader<I> {
        let mut frames = FrameReader::new(input);
        frames.parity.checks_all = self.checks_parity;
        frames.max_output = self.max_output;
        frames
    }

    pub(super) fn body_writer(&self) -> BodyWriter {
        let (table, base) =
            (self.table.clone(), self.base.clone().map(|base| (base, self.thread_count())));
        let writer = BodyWriter::new(self.effort(), self.kernel, table, base);
        #[cfg(feature = "forcing")]
        let writer = writer.forcing(self.forced);
        writer
    }

    /// The writer with the least that can go wrong.
    pub(super) fn plain_body_writer(&self) -> BodyWriter {
        BodyWriter::new(Effort::of(Level::FAST), self.kernel, None, None)
    }
}

impl Default for Options {
    fn default() -> Options {
        Options::new()
    }
}
