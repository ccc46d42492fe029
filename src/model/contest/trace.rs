//! A record of what the contest did, for `benches/trace.rs`. It is no part of the stable interface,
//! and without the `forcing` feature the compiler removes every call.

#![cfg_attr(not(feature = "forcing"), allow(dead_code))]

use crate::model::id::Id;
use std::cell::RefCell;
use std::ops::Range;
use std::time::{Duration, Instant};

/// What a step did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// A detector looked at the range.
    Detect,
    /// A model bid for the range, or was priced. This takes no time of its own.
    Note,
    /// A model wrote a sample, to be priced by it.
    Sample,
    /// A model wrote the range, and that is in the archive unless a step around it was discarded.
    Keep,
    /// A model wrote the range, and lost.
    Discard,
}

/// One step of a contest. The steps inside it follow it, with a greater depth.
#[derive(Clone, Debug)]
pub struct Step {
    /// The number of steps around this one.
    pub depth: usize,
    /// What it did.
    pub task: Task,
    /// The model's name.
    pub model: String,
    /// In the block, or in the inner bytes of the step around it.
    pub range: Range<usize>,
    /// The bid, the estimates or the real size.
    pub text: String,
    /// How long it took, the steps inside it included.
    pub time: Duration,
}

#[derive(Default)]
struct Trace {
    steps: Vec<Step>,
    depth: usize,
}

thread_local!(static TRACE: RefCell<Option<Trace>> = const { RefCell::new(None) });

/// The steps of all the contests that `work` runs on this thread.
pub fn record(work: impl FnOnce()) -> Vec<Step> {
    TRACE.set(Some(Trace::default()));
    work();
    TRACE.take().unwrap_or_default().steps
}

#[inline(always)]
fn if_recording<R>(change: impl FnOnce(&mut Trace) -> R) -> Option<R> {
    cfg!(feature = "forcing").then(|| TRACE.with_borrow_mut(|trace| trace.as_mut().map(change)))?
}

/// A step under way.
pub(super) struct Timer(Option<(usize, Instant)>);

#[inline(always)]
pub(super) fn begin(task: Task, model: Id, range: &Range<usize>) -> Timer {
    Timer(if_recording(|Trace { steps, depth }| {
        let (model, range, text) = (format!("{model:?}"), range.clone(), String::new());
        steps.push(Step { depth: *depth, task, model, range, text, time: Duration::ZERO });
        *depth += 1;
        (steps.len() - 1, Instant::now())
    }))
}

impl Timer {
    #[inline(always)]
    pub fn end(self, text: impl FnOnce() -> String) {
        let Some((index, start)) = self.0 else { return };
        if_recording(|Trace { steps, depth }| {
            (steps[index].time, steps[index].text) = (start.elapsed(), text());
            *depth -= 1;
        });
    }
}

#[inline(always)]
pub(super) fn note(model: Id, range: &Range<usize>, text: impl FnOnce() -> String) {
    begin(Task::Note, model, range).end(text);
}

/// The number of the next step.
#[inline(always)]
pub(super) fn mark() -> usize {
    if_recording(|trace| trace.steps.len()).unwrap_or(0)
}

/// Notes that what was written between two marks has lost.
#[inline(always)]
pub(super) fn discard(marks: Range<usize>) {
    if_recording(|Trace { steps, depth }| {
        let written = |step: &&mut Step| step.depth == *depth && step.task == Task::Keep;
        steps[marks].iter_mut().filter(written).for_each(|step| step.task = Task::Discard);
    });
}
