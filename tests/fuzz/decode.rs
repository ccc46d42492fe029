//! Every kernel and every way of decoding must give the same bytes, or the same error.

#![no_main]

use huf::{Base, Compressor, Decompressor, Kernel, Options, Table};
use huf_fuzz::{mended, options};

/// An archive of any kind can be the first of a chain, if it is valid. Any other causes no panic.
fn check_as_base(archive: &[u8], original: Option<&[u8]>) {
    let unpacked = Options::new().base(Base::new(archive.to_vec()).unpacked(&options()));
    let (new, mut next) = ([b"new", original.unwrap_or(archive)].concat(), Vec::new());
    let outcome = Compressor::new(&unpacked).try_compress(&new, &mut next);
    assert!(outcome.is_ok() || original.is_none());
    let Some(original) = original else { return };
    let mut restored = Vec::new();
    for options in [unpacked, Options::new().base(Base::new(original.to_vec()))] {
        Decompressor::new(&options).decompress(&next, &mut restored).unwrap();
        assert!(restored == new);
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (archive, options) = (mended(input), options());
    let mut streamed = Vec::new();
    let outcome = Decompressor::new(&options).decompress_stream(&archive[..], &mut streamed);
    let expected = outcome.map(|_| streamed).map_err(|error| error.to_string());
    for kernel in Kernel::available() {
        // Old content of the buffer must never show through.
        let mut out = vec![0xa5; 4096];
        let outcome =
            Decompressor::new(&options.clone().kernel(kernel)).decompress(&archive, &mut out);
        assert!(outcome.map(|()| out).map_err(|error| error.to_string()) == expected);
    }

    // Compressing is slow, and a large base would be most of the fuzzer's time.
    if huf::list(std::io::Cursor::new(&archive)).is_ok_and(|it| it.original_size < 1 << 16) {
        check_as_base(&archive, expected.as_deref().ok());
    }

    let table = Table::from_bytes(input).unwrap_or_else(|_| Table::english());
    let (mut message, mut coded) = (Vec::new(), Vec::new());
    if table.decode(input, &mut message).is_ok() {
        table.encode(&message, &mut coded);
        assert_eq!(coded, input);
    }
});
