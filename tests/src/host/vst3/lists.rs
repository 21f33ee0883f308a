//! A block's parameter changes and events.

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kInvalidArgument, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComWrapper};

use super::com::pointer_to;

/// More than the parameters that any plugin shows to users.
const QUEUES: usize = 512;

#[derive(Clone, Copy)]
struct Point {
    frame: i32,
    normalized: f64,
}

/// One parameter's points in a block.
pub struct Queue {
    id: Cell<ParamID>,
    points: RefCell<Vec<Point>>,
}

impl Queue {
    pub fn last_frame(&self) -> Option<i32> {
        self.points.borrow().last().map(|point| point.frame)
    }

    pub fn push(&self, frame: i32, normalized: f64) {
        self.points.borrow_mut().push(Point { frame, normalized });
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

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, normalized: *mut f64) -> tresult {
        let Some(&point) = self.points.borrow().get(index as usize) else {
            return kInvalidArgument;
        };
        unsafe { *frame = point.frame };
        unsafe { *normalized = point.normalized };
        kResultOk
    }

    unsafe fn addPoint(&self, frame: i32, normalized: f64, _: *mut i32) -> tresult {
        self.push(frame, normalized);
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

    /// The parameter's queue, which is the next unused one if it has none yet.
    pub fn queue(&self, id: ParamID) -> &ComWrapper<Queue> {
        let used = self.used.get();
        if let Some(queue) = self.queues[..used].iter().find(|queue| queue.id.get() == id) {
            return queue;
        }
        self.used.set(used + 1);
        self.queues[used].id.set(id);
        &self.queues[used]
    }

    /// Empties it, and gives each parameter's last normalized value.
    pub fn take(&self) -> Vec<(ParamID, f64)> {
        let mut last_values = Vec::new();
        for queue in &self.queues[..self.used.take()] {
            let mut points = queue.points.borrow_mut();
            if let Some(last) = points.last() {
                last_values.push((queue.id.get(), last.normalized));
            }
            points.clear();
        }
        last_values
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

pub struct Events {
    pub events: Vec<Event>,
}

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.events.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        let Some(listed) = self.events.get(index as usize) else { return kInvalidArgument };
        unsafe { *event = *listed };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}
