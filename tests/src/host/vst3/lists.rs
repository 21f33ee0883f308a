//! A block's parameter changes and events.

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kInvalidArgument, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComWrapper};

use super::pointer_to;

/// More than any plugin has that users see.
const QUEUES: usize = 256;

/// One parameter's points, each a frame and a position.
pub struct Queue {
    id: Cell<ParamID>,
    points: RefCell<Vec<(i32, f64)>>,
}

impl Queue {
    pub fn last_frame(&self) -> Option<i32> {
        self.points.borrow().last().map(|point| point.0)
    }

    pub fn push(&self, frame: i32, position: f64) {
        self.points.borrow_mut().push((frame, position));
    }
}

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id.get()
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.points.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, position: *mut f64) -> tresult {
        let Some(&point) = self.points.borrow().get(index as usize) else {
            return kInvalidArgument;
        };
        unsafe { *frame = point.0 };
        unsafe { *position = point.1 };
        kResultOk
    }

    unsafe fn addPoint(&self, frame: i32, position: f64, _: *mut i32) -> tresult {
        self.push(frame, position);
        kResultOk
    }
}

/// The queues of a block. A plugin can add a point to each without allocating.
pub struct Changes {
    queues: Vec<ComWrapper<Queue>>,
    used: Cell<usize>,
}

impl Changes {
    pub fn new() -> Self {
        let queue =
            |_| ComWrapper::new(Queue { id: 0.into(), points: Vec::with_capacity(1).into() });
        Self { queues: (0..QUEUES).map(queue).collect(), used: 0.into() }
    }

    pub fn queue(&self, id: ParamID) -> &ComWrapper<Queue> {
        let used = self.used.get();
        self.queues[..used].iter().find(|queue| queue.id.get() == id).unwrap_or_else(|| {
            self.used.set(used + 1);
            self.queues[used].id.set(id);
            &self.queues[used]
        })
    }

    /// Empties it, and gives each parameter's last position.
    pub fn take(&self) -> Vec<(ParamID, f64)> {
        let last = |queue: &ComWrapper<Queue>| {
            Some((queue.id.get(), queue.points.borrow_mut().drain(..).next_back()?.1))
        };
        self.queues[..self.used.take()].iter().filter_map(last).collect()
    }
}

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.used.get() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.queues[..self.used.get()].get(index as usize).map_or(null_mut(), pointer_to)
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        pointer_to(self.queue(unsafe { *id }))
    }
}

pub struct Events(pub Vec<Event>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        let Some(own) = self.0.get(index as usize) else { return kInvalidArgument };
        unsafe { *event = *own };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}
