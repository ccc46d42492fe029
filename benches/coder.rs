//! Throughput of each coder on each file, and the time for one short message, with criterion.
//!
//! `cargo bench --bench coder -- dickens/decode` picks some. `ratios` gives the summary.

mod support;

use criterion::{Criterion, Throughput};
use huf::{Kernel, Level, Table};
use std::hint::black_box;
use std::time::Duration;

fn files(criterion: &mut Criterion) {
    let mut coders = vec![support::huff0()];
    coders.extend(Kernel::available().into_iter().map(|kernel| support::huff(1, kernel)));
    coders.extend([2, 3, Level::DEFAULT.get()].map(|level| support::huff(level, Kernel::best())));
    for support::File { set, name, bytes } in support::files() {
        let mut group = criterion.benchmark_group(format!("{set}/{name}"));
        group.throughput(Throughput::Bytes(bytes.len() as u64)).sample_size(10);
        for coder in &mut coders {
            let (name, mut out) = (coder.name(), vec![0; bytes.len()]);
            group.bench_function(format!("encode/{name}"), |timer| {
                timer.iter(|| coder.encode(&bytes))
            });
            group.bench_function(format!("decode/{name}"), |timer| {
                coder.encode(&bytes);
                timer.iter(|| coder.decode(&mut out));
                assert!(out == bytes);
            });
        }
    }
}

fn messages(criterion: &mut Criterion) {
    let message =
        b"The river had risen in the night, and by morning the lower fields were under a \
                    foot of brown water. ";
    let (table, mut coded, mut decoded) = (Table::english(), Vec::new(), Vec::new());
    table.encode(message, &mut coded);
    let mut group = criterion.benchmark_group("100-byte message");
    group.throughput(Throughput::Bytes(message.len() as u64));
    group.bench_function("encode", |timer| {
        timer.iter(|| table.encode(black_box(message), &mut coded))
    });
    group.bench_function("decode", |timer| {
        timer.iter(|| table.decode(black_box(&coded), &mut decoded))
    });
}

fn main() {
    let quick = Criterion::default().warm_up_time(Duration::from_millis(200));
    let mut criterion = quick.measurement_time(Duration::from_secs(1)).configure_from_args();
    files(&mut criterion);
    messages(&mut criterion);
    criterion.final_summary();
}
