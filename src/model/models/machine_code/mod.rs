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
    Bid, Confidence, Content, Decoding, Encoding, Input, Job, Kind, Output, Plan, Scratch, Survey,
};
use crate::model::probe::instructions::{arm64_phase, is_x86};
use crate::wire::{Sink, Source, scratch_of};

/// In fewer bytes than this, few functions are called twice, so absolute addresses gain nothing.
const SHORTEST: usize = 16 << 10;

/// By their numbers in the format.
#[derive(Clone, Copy, Debug)]
enum Machine {
    X86,
    Arm64,
}

const MACHINES: [Machine; 2] = [Machine::X86, Machine::Arm64];

impl Machine {
    fn convert<const TO_ABSOLUTE: bool>(self, kernel: Kernel, code: &mut [u8]) {
        vectorized!(kernel, || match self {
            Machine::X86 => x86::convert::<TO_ABSOLUTE>(code),
            Machine::Arm64 => arm64::convert::<TO_ABSOLUTE>(code),
        });
    }
}

pub(crate) fn detect(survey: &Survey, _: &mut Scratch) -> Vec<Bid> {
    let bid =
        |machine| move |range| Bid::new(range, Kind::MachineCode, Confidence::Certain, machine);
    let x86 = survey.regions(SHORTEST, is_x86);
    let mut bids: Vec<Bid> = x86.into_iter().map(bid(Machine::X86)).collect();
    for mut range in survey.regions(SHORTEST, |window| arm64_phase(window).is_some()) {
        // The part starts on an instruction. Other files may come first and leave any phase.
        let aligned = range.start.next_multiple_of(4);
        let mut windows = survey.block[aligned..range.end].chunks(1 << 10).step_by(16);
        range.start = aligned + windows.find_map(arm64_phase).unwrap_or(0);
        bids.push(bid(Machine::Arm64)(range));
    }
    bids
}

impl Plan for Machine {
    fn write(
        &self,
        job: &Job,
        scratch: &mut Scratch,
        coder: &mut Encoding,
        out: &mut Sink,
    ) -> usize {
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

pub(crate) fn read(
    source: &mut Source,
    mut out: Output,
    _: &mut Scratch,
    coder: &mut Decoding,
) -> Result<(), Refusal> {
    let number = source.byte()?;
    let unknown = Refusal::Unknown { feature: "instruction set", number };
    let machine = MACHINES.get(usize::from(number)).ok_or(unknown)?;
    coder.parts(source.take_rest(), out.bytes(), 0)?;
    machine.convert::<false>(coder.kernel, out.bytes());
    Ok(())
}
