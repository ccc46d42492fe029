//! Every kernel and every way of decoding must give the same bytes, or the same error.

#![no_main]

use huf::{Decompressor, Kernel, Table};
use huf_fuzz::{mended, options};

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

    let table = Table::from_bytes(input).unwrap_or_else(|_| Table::english());
    let (mut message, mut coded) = (Vec::new(), Vec::new());
    if table.decode(input, &mut message).is_ok() {
        table.encode(&message, &mut coded);
        assert_eq!(coded, input);
    }
});
