//! `--flush-after`: compressing input that trickles in, without holding it back.

use std::io::{self, ErrorKind, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use huf::{Encoder, Error, Options, Totals};

use crate::files::output::temporary::is_interrupted;

const READ_SIZE: usize = 256 << 10;
const SIGNAL_CHECK_INTERVAL: Duration = Duration::from_millis(100);

/// Compresses `input`, ending the block once its oldest byte has waited for `max_wait`. A deferred
/// signal ends the archive as the end of the input does.
pub fn compress(
    input: impl Read + Send + 'static,
    output: impl Write,
    options: &Options,
    max_wait: Duration,
) -> Result<Totals, Error> {
    let arrivals = read_in_background(input).map_err(Error::Read)?;
    let mut encoder = Encoder::with_options(output, options);
    let mut deadline: Option<Instant> = None;
    loop {
        let wait = deadline.map_or(Duration::MAX, |due| due.duration_since(Instant::now()));
        match arrivals.recv_timeout(wait.min(SIGNAL_CHECK_INTERVAL)) {
            Ok(bytes) => {
                deadline.get_or_insert_with(|| Instant::now() + max_wait);
                encoder.write_all(&bytes.map_err(Error::Read)?).map_err(from_encoder)?;
            }
            Err(RecvTimeoutError::Timeout) if !is_interrupted() => {}
            Err(_) => return encoder.try_finish().map_err(from_encoder),
        }
        if deadline.take_if(|due| *due <= Instant::now()).is_some() {
            encoder.flush().map_err(from_encoder)?;
        }
    }
}

/// The encoder's own errors come wrapped. Any other is the output's.
fn from_encoder(error: io::Error) -> Error {
    error.downcast().unwrap_or_else(Error::Write)
}

/// A read cannot time out but a channel can. Nobody joins the thread, so that a failed write is
/// reported without waiting for more input.
fn read_in_background(
    mut input: impl Read + Send + 'static,
) -> io::Result<Receiver<io::Result<Vec<u8>>>> {
    let (sender, receiver) = mpsc::sync_channel(4);
    thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; READ_SIZE];
        while !is_interrupted() {
            let arrival = match input.read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                outcome => outcome.map(|length| buffer[..length].to_vec()),
            };
            if sender.send(arrival).is_err() {
                return;
            }
        }
    })?;
    Ok(receiver)
}
