//! The machine code model, for x86-64 and ARM64.
//!
//! Calls to one function differ in every copy, since their addresses are relative. This model makes
//! them absolute, and hands the result to the contest. Both steps are one-to-one on any bytes, so a
//! wrong guess costs size but never a byte. LZMA's branch converters have the same idea.

mod arm64;
#[cfg(test)]
mod tests;
mod x86;

use crate::error::Refusal;
use crate::kernel::{Kernel, vectorized};
use crate::model::interface::{
    Bid, Confidence, Content, Decoding, Encoding, End, Estimate, Input, Job, Kind, Output, Plan,
    Scratch, Survey,
};
use crate::model::probe::instructions::{arm64_phase, is_x86};
use crate::model::probe::regions::is_text;
use crate::wire::{Sink, Source, scratch_of};

/// In fewer bytes than this, few functions are called twice, so absolute addresses gain nothing.
const MIN_CODE_SIZE: usize = 16 << 10;

/// The gain on linked code is 1. Other data hardly changes, so a region may span much of it, but less
/// of what words or planes would do better on. In an object file all calls have the distance 0, and
/// the conversion would only make them differ.
const DATA_GAIN: f32 = -0.1;
const CONTESTED_GAIN: f32 = -0.25;
const UNLINKED_GAIN: f32 = -2.0;

/// The price of a region's edge, in bytes of code. No match crosses it.
const EDGE_PRICE: usize = 64 << 10;

/// By their numbers in the format.
#[derive(Clone, Copy, Debug)]
enum Machine {
    X86,
    Arm64,
}

const MACHINES: [Machine; 2] = [Machine::X86, Machine::Arm64];

impl Machine {
    /// What the conversion is worth on bytes like those in `window`, which `holder` has so far.
    fn gain(self, window: &[u8], holder: &Bid) -> f32 {
        let is_code = match self {
            Machine::X86 => is_x86(window),
            Machine::Arm64 => arm64_phase(window).is_some(),
        };
        // With only three zeros, x86's call could also be the offset of a field in a structure.
        let is_unlinked_call = |bytes: &[u8; 5]| {
            matches!(
                (self, bytes),
                (Machine::X86, [0xe8, 0, 0, 0, 0]) | (Machine::Arm64, [0, 0, 0, 0x94, _])
            )
        };
        match is_code {
            true if window.array_windows().any(is_unlinked_call) => UNLINKED_GAIN,
            true => 1.0,
            false if holder.rate().is_some() || is_text(window) => CONTESTED_GAIN,
            false => DATA_GAIN,
        }
    }

    fn convert<const TO_ABSOLUTE: bool>(self, kernel: Kernel, code: &mut [u8]) {
        vectorized!(kernel, || match self {
            Machine::X86 => x86::convert::<TO_ABSOLUTE>(code),
            Machine::Arm64 => arm64::convert::<TO_ABSOLUTE>(code),
        });
    }
}

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let bid = |machine: Machine, range| Bid {
        estimate: Estimate::AsRivals,
        ..Bid::new(range, Kind::MachineCode, Confidence::Certain, machine)
    };
    let regions = |machine: Machine| {
        survey.regions(MIN_CODE_SIZE, EDGE_PRICE, |window, at| {
            machine.gain(window, survey.bid_at(at))
        })
    };
    let x86 = regions(Machine::X86).into_iter();
    let mut bids = Vec::from_iter(x86.map(|range| bid(Machine::X86, range)));
    for mut range in regions(Machine::Arm64) {
        // The part starts on an instruction. Other files may come first and leave any phase.
        let aligned = range.start.next_multiple_of(4);
        let mut windows = survey.block[aligned..range.end].chunks(1 << 10).step_by(16);
        range.start = aligned + windows.find_map(arm64_phase).unwrap_or(0);
        bids.push(bid(Machine::Arm64, range));
    }
    bids
}

impl Plan for Machine {
    fn write(&self, job: &Job, scratch: &mut Scratch, coder: &mut Encoding, out: &mut Sink) -> End {
        let code = scratch_of(scratch.get(), job.range.len());
        code.copy_from_slice(job.bytes());
        self.convert::<true>(coder.settings.kernel, code);
        job.part(job.range.clone(), out, |out| {
            out.put_byte(*self as u8);
            coder.parts(Input::of(code, Content::NoNumbers), out);
        });
        job.range.end
    }
}

pub(crate) fn read(source: &mut Source, out: Output, coder: &mut Decoding) -> Result<(), Refusal> {
    let out = &mut out.block[out.start..];
    let number = source.byte()?;
    let unknown = Refusal::Unknown { feature: "instruction set", number };
    let machine = MACHINES.get(usize::from(number)).ok_or(unknown)?;
    coder.parts(source.take_rest(), out, 0)?;
    machine.convert::<false>(coder.kernel, out);
    Ok(())
}
