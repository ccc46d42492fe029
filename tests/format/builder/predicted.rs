//! Parts of the predicted repeats model.

use super::part::Part;
use super::repeats::Repeats;
use super::segment::by_context;

#[derive(Clone)]
pub struct Predicted {
    pub predictor: u8,
    /// The symbols of each context.
    pub streams: Vec<Vec<u8>>,
    pub repeats: Repeats,
}

impl Predicted {
    /// `repeats` is a part of model 3.
    pub fn new(predictor: u8, repeats: Repeats) -> Predicted {
        let block = [&repeats.earlier[..], &repeats.original].concat();
        let mut streams = vec![Vec::new(); 64];
        for (run, r0) in &repeats.runs {
            for place in run.clone() {
                let at = repeats.earlier.len() + place;
                let [p, g] = [1, *r0].map(|back| if back <= at { block[at - back] } else { 0 });
                let (row, symbol) = match predictor {
                    0 => (p >> 5, block[at]),
                    _ => (u8::from(place == run.start), block[at].wrapping_sub(g)),
                };
                streams[usize::from(row << 3 | g >> 5)].push(symbol);
            }
        }
        Predicted { predictor, streams, repeats }
    }

    pub fn part(&self) -> Part {
        let literals = [vec![self.predictor], by_context(&self.streams)].concat();
        Part { model: 11, ..self.repeats.part_around(&literals) }
    }
}
