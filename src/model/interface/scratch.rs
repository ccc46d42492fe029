//! The buffers that a model keeps from one block to the next.

use crate::model::id::Id;
use std::any::Any;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// The bounds are those that the public types, which hold buffers, promise.
pub(crate) trait Buffers: Any + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {}

impl<T: Any + Debug + Send + Sync + UnwindSafe + RefUnwindSafe> Buffers for T {}

/// One model's buffers at one depth of nesting. Their type is the model's own business. They may
/// be freed between any two blocks, so nothing in them may affect a later block's bytes.
#[derive(Debug, Default)]
pub(crate) struct Scratch(Option<Box<dyn Buffers>>);

impl Scratch {
    pub fn get<T: Buffers + Default>(&mut self) -> &mut T {
        let buffers: &mut dyn Any = &mut **self.0.get_or_insert_with(|| Box::new(T::default()));
        buffers.downcast_mut().expect("a model always asks for the same type")
    }
}

/// The scratch space of one depth of nesting, and of those inside it.
#[derive(Debug, Default)]
pub(crate) struct Depth {
    /// By the model's number.
    models: Vec<Scratch>,
    inner: Option<Box<Depth>>,
    /// The last model with inner parts that had a large part here.
    tenant: Option<Id>,
}

/// From this size on, a part takes over its depth. Smaller ones need too little memory to matter.
const LARGE_PART: usize = 512 << 10;

impl Depth {
    /// The scratch space of a model, and the depth for its inner parts.
    pub fn enter(&mut self, model: Id) -> (&mut Scratch, &mut Depth) {
        self.models.resize_with(self.models.len().max(model as usize + 1), Scratch::default);
        (&mut self.models[model as usize], self.inner.get_or_insert_default())
    }

    /// Call before a model with inner parts codes `size` bytes. Only one such model keeps large
    /// buffers at a time, so that memory is that of the greediest and not the sum of all.
    pub fn make_room(&mut self, model: Id, size: usize) {
        if size >= LARGE_PART
            && let Some(last) = self.tenant.replace(model).filter(|&last| last != model)
        {
            (*self.enter(last).0, self.inner) = Default::default();
        }
    }
}
