//! What the audio thread keeps from block to block, and the host's points that it reads.

use nice_plug::midi::MidiConfig;
use vst3::ComRef;
use vst3::Steinberg::Vst::{
    IParamValueQueue, IParamValueQueueTrait, IParameterChanges, IParameterChangesTrait, ParamID,
};
use vst3::Steinberg::kResultOk;

use super::automation::{Curves, Point, Points};
use crate::hosted::{HostParams, NoteQueue};

/// What the audio thread keeps from block to block.
pub struct AudioState {
    pub curves: Curves<HostQueue>,
    pub notes: NoteQueue,
    /// The program whose values the host has been sent.
    pub reported_program: usize,
    pub frames_until_callback: usize,
    pub callback_is_high: bool,
}

impl AudioState {
    pub fn new(host_params: &HostParams, midi: MidiConfig) -> Self {
        Self {
            curves: Curves::new(host_params.list().len()),
            notes: NoteQueue::new(midi),
            reported_program: 0,
            frames_until_callback: 0,
            callback_is_high: false,
        }
    }
}

/// One parameter's points in the present block.
pub struct HostQueue {
    queue: *mut IParamValueQueue,
    count: i32,
}

// SAFETY: it is used only within the call that it came with.
unsafe impl Send for HostQueue {}

impl HostQueue {
    /// Each queue of `changes`, with its parameter.
    ///
    /// # Safety
    /// The queues must not be read after the call that `changes` came with.
    pub unsafe fn all(
        changes: Option<ComRef<IParameterChanges>>,
    ) -> impl Iterator<Item = (ParamID, Self)> {
        changes.into_iter().flat_map(|changes| {
            // SAFETY: the list and its queues are alive.
            unsafe {
                (0..changes.getParameterCount()).filter_map(move |index| {
                    let queue = ComRef::from_raw(changes.getParameterData(index))?;
                    let points = Self { queue: queue.as_ptr(), count: queue.getPointCount() };
                    (points.count > 0).then_some((queue.getParameterId(), points))
                })
            }
        })
    }
}

impl Points for HostQueue {
    fn count(&self) -> usize {
        self.count as usize
    }

    fn get(&self, index: usize) -> Option<Point> {
        let mut frame = 0;
        let mut normalized = f64::NAN;
        // SAFETY: the queue is alive, as `all` was promised.
        let result = unsafe {
            ComRef::from_raw(self.queue)?.getPoint(index as i32, &mut frame, &mut normalized)
        };
        let point = Point { frame: frame.into(), normalized: normalized.clamp(0.0, 1.0) };
        (result == kResultOk && !normalized.is_nan()).then_some(point)
    }
}
