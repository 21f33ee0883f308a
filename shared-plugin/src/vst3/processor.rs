//! `IAudioProcessor`: the audio thread's calls, and those that set it up.

use std::sync::atomic::Ordering::Relaxed;

use vst3::ComRef;
use vst3::Steinberg::Vst::IProcessContextRequirements_::Flags_::{
    kNeedBarPositionMusic, kNeedProjectTimeMusic, kNeedTempo, kNeedTimeSignature,
    kNeedTransportState,
};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_;
use vst3::Steinberg::Vst::{
    AudioBusBuffers, BusDirection, IAudioProcessorTrait, IParamValueQueueTrait, IParameterChanges,
    IParameterChangesTrait, IProcessContextRequirementsTrait, ParamID, ProcessContext, ProcessData,
    ProcessModes_, ProcessSetup, SpeakerArrangement, SymbolicSampleSizes_,
};
use vst3::Steinberg::{TBool, kResultFalse, kResultOk, tresult};

use super::audio_state::{AudioState, HostQueue};
use super::automation::{Curves, Points};
use super::buses::Arrangement;
use super::component::Component;
use super::notes::read_notes;
use super::parameter_list::{CALLBACK_ID, Listed, PROGRAM_ID};
use super::plugin::Plugin;
use super::{answer, answer_in, to_result};
use crate::hosted::{Automation, Bus, HostBuffers, HostParams, guard};
use crate::{AudioConfig, Processor, SongTime, Transport, lock, try_lock};

const SINGLE_PRECISION: i32 = SymbolicSampleSizes_::kSample32 as _;
const OFFLINE: i32 = ProcessModes_::kOffline as _;

const IS_PLAYING: u32 = StatesAndFlags_::kPlaying as _;
const HAS_TEMPO: u32 = StatesAndFlags_::kTempoValid as _;
const HAS_BEATS: u32 = StatesAndFlags_::kProjectTimeMusicValid as _;
const HAS_METRE: u32 = StatesAndFlags_::kTimeSigValid as _;
const HAS_BAR: u32 = StatesAndFlags_::kBarPositionValid as _;

/// How often the host is asked to call back while news waits, in case it missed the last request.
const CALLBACK_INTERVAL_S: f64 = 0.1;

/// The curves of one block, as an [`Instance`](crate::hosted::Instance) follows them.
struct BlockAutomation<'a> {
    curves: &'a mut Curves<HostQueue>,
    host_params: &'a HostParams,
    song: SongTime,
}

impl Automation for BlockAutomation<'_> {
    fn advance_to(&mut self, frame: usize) -> usize {
        self.curves.advance_to(frame, |index, normalized| {
            self.host_params.list()[index].set_normalized(normalized as f32)
        })
    }

    fn finish(&mut self) {
        self.curves.finish(|index, normalized| {
            self.host_params.list()[index].set_normalized(normalized as f32)
        });
    }

    fn song_time_at(&self, frame: usize, sample_rate_hz: f64) -> SongTime {
        self.song.after(frame as f64 / sample_rate_hz)
    }
}

fn song_time_of(context: &ProcessContext) -> SongTime {
    let has = |flags: u32| context.state & flags == flags;
    let signature = [context.timeSigNumerator, context.timeSigDenominator];
    // No flag says whether a host fills this in, so 0 may mean that it does not.
    let frames = Some(context.projectTimeSamples).filter(|&frames| frames != 0);
    SongTime::from(Transport::new(
        has(HAS_TEMPO).then_some(context.tempo),
        has(HAS_BEATS | IS_PLAYING).then_some(context.projectTimeMusic),
    ))
    .with_metre(if has(HAS_METRE) { signature } else { [0; 2] })
    .with_bar_start(has(HAS_METRE | HAS_BAR).then_some(context.barPositionMusic))
    .with_time(frames.map(|frames| frames as f64 / context.sampleRate))
}

/// # Safety
/// `buses` is null or holds `count` buses, whose channels have single precision.
unsafe fn main_channels<'a>(buses: *const AudioBusBuffers, count: i32) -> &'a [*mut f32] {
    if buses.is_null() || count <= 0 {
        return &[];
    }
    // SAFETY: the caller's promise.
    unsafe {
        HostBuffers::bus((*buses).__field0.channelBuffers32, (*buses).numChannels.max(0) as usize)
    }
}

fn send(changes: ComRef<IParameterChanges>, id: ParamID, normalized: f64) {
    let mut index = 0;
    // SAFETY: the list and its queues are alive.
    unsafe {
        if let Some(queue) = ComRef::from_raw(changes.addParameterData(&id, &mut index)) {
            queue.addPoint(0, normalized, &mut index);
        }
    }
}

impl<P: Processor> Plugin<P> {
    /// # Safety
    /// Each pointer in `data` is null or valid.
    unsafe fn process(&self, audio: &mut AudioState, data: &ProcessData) {
        let frames = data.numSamples.max(0) as usize;
        if frames > 0 {
            self.is_processing.store(true, Relaxed);
        }
        // SAFETY: the caller's promise.
        let has_loaded_program = unsafe { self.read_input(audio, data, frames) };
        // SAFETY: the caller's promise.
        let buffers = unsafe {
            let inputs = main_channels(data.inputs, data.numInputs);
            HostBuffers::new(inputs, main_channels(data.outputs, data.numOutputs), frames)
        };
        let mut automation = BlockAutomation {
            curves: &mut audio.curves,
            host_params: &self.instance.host_params,
            // SAFETY: the caller's promise.
            song: unsafe { data.processContext.as_ref() }.map(song_time_of).unwrap_or_default(),
        };
        // A program change arrives as the program parameter, and never as an event.
        self.instance.process(
            &buffers,
            &mut audio.notes,
            &mut automation,
            data.processMode == OFFLINE,
        );
        audio.curves.end_block(|index, owed| self.list.set_pending_normalized(index, owed));

        if data.numOutputs > 0 && !data.outputs.is_null() {
            // SAFETY: the caller's promise.
            unsafe { (*data.outputs).silenceFlags = 0 };
        }
        // SAFETY: the caller's promise.
        if let Some(changes) = unsafe { ComRef::from_raw(data.outputParameterChanges) } {
            if has_loaded_program || audio.reported_program != self.programs.current() {
                audio.reported_program = self.programs.current();
                self.send_sound(changes);
            }
            self.request_callback(audio, changes, frames);
        }
    }

    /// Takes the block's program, curves and notes. Tells whether it loaded a program.
    ///
    /// # Safety
    /// As for [`Self::process`].
    unsafe fn read_input(&self, audio: &mut AudioState, data: &ProcessData, frames: usize) -> bool {
        // SAFETY: the caller's promise, and `end_block` lets go of the queues.
        let queues = || unsafe { HostQueue::all(ComRef::from_raw(data.inputParameterChanges)) };
        let has_new_state = self.has_new_state.swap(false, Relaxed);
        if has_new_state {
            audio.curves.forget();
            audio.reported_program = self.programs.current();
        }

        // A program comes first, so that the block's other changes are made to it. Hosts repeat the
        // program when they restore a state or every parameter, which must not undo the user's
        // edits. When it is repeated alone, the user has chosen it again.
        let mut has_loaded_program = false;
        if let Some((_, queue)) = queues().find(|(id, _)| *id == PROGRAM_ID)
            && let Some(point) = queue.get(queue.count() - 1)
        {
            let program = self.programs.index_at(point.normalized);
            let is_chosen_again = !has_new_state && queues().count() == 1;
            has_loaded_program = program != self.programs.current() || is_chosen_again;
            if has_loaded_program {
                self.load_program(program);
            }
        }

        let host_params = self.instance.host_params.list();
        let last_frame = frames.saturating_sub(1);
        let sample_rate_hz = self.instance.store.signals.sample_rate_hz();
        audio.curves.begin_block(frames, sample_rate_hz, |index| host_params[index].normalized());
        for (id, queue) in queues() {
            match self.list.with_id(id) {
                // While the editor holds a parameter, the host only echoes it, and late.
                Some(Listed::Param(index)) if !host_params[index].is_held() => {
                    let param = &host_params[index].param;
                    let is_stepped = !param.is_continuous() || param.is_set_up();
                    audio.curves.add(index, queue, host_params[index].normalized(), is_stepped);
                }
                Some(Listed::Midi(controller)) => {
                    for point in (0..queue.count()).filter_map(|index| queue.get(index)) {
                        let timing = point.frame.clamp(0, last_frame as i64) as u32;
                        audio.notes.push(controller.event(timing, point.normalized));
                    }
                }
                _ => {}
            }
        }
        // SAFETY: the caller's promise.
        if let Some(events) = unsafe { ComRef::from_raw(data.inputEvents) } {
            read_notes(events, last_frame, &mut audio.notes);
        }
        has_loaded_program
    }

    /// Sends what a program has set, for hosts that cannot be reached on their UI thread.
    fn send_sound(&self, changes: ComRef<IParameterChanges>) {
        for (index, host_param) in self.instance.host_params.list().iter().enumerate() {
            if host_param.param.is_in_presets() {
                send(changes, host_param.id, self.list.normalized(index));
            }
        }
    }

    fn request_callback(
        &self,
        audio: &mut AudioState,
        changes: ComRef<IParameterChanges>,
        frames: usize,
    ) {
        audio.frames_until_callback = audio.frames_until_callback.saturating_sub(frames);
        if audio.frames_until_callback == 0 && self.has_news() {
            let sample_rate_hz = self.instance.store.signals.sample_rate_hz();
            audio.frames_until_callback = (CALLBACK_INTERVAL_S * sample_rate_hz) as usize;
            audio.callback_is_high = !audio.callback_is_high;
            send(changes, CALLBACK_ID, audio.callback_is_high.into());
        }
    }

    /// Hosts ask for the latency and the tail before they activate a plugin, too.
    fn prepare_unless_processing(&self) {
        if !self.is_processing.load(Relaxed) {
            self.prepare();
        }
    }

    /// Some hosts change the configuration of an active plugin.
    fn prepare_if_active(&self) {
        if self.is_active.load(Relaxed) {
            self.prepare();
        }
    }
}

impl<P: Processor> IAudioProcessorTrait for Component<P> {
    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_buses: i32,
        outputs: *mut SpeakerArrangement,
        output_buses: i32,
    ) -> tresult {
        answer(|| {
            let has_input = Bus::first::<P>().inputs > 0;
            if input_buses != i32::from(has_input) || output_buses != 1 {
                return Some(kResultFalse);
            }
            // SAFETY: the host passes a mask for each bus.
            let arrangement = unsafe {
                Arrangement {
                    input: if has_input { *inputs.as_ref()? } else { 0 },
                    output: *outputs.as_ref()?,
                }
            };
            if !arrangement.bus().suits::<P>() {
                return Some(kResultFalse);
            }
            lock(&self.plugin.configuration).arrangement = arrangement;
            self.plugin.prepare_if_active();
            Some(kResultOk)
        })
    }

    unsafe fn getBusArrangement(
        &self,
        direction: BusDirection,
        index: i32,
        mask: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: the host gives a place for it.
        unsafe {
            answer_in(mask, || {
                lock(&self.plugin.configuration).arrangement.mask::<P>(direction, index)
            })
        }
    }

    unsafe fn canProcessSampleSize(&self, size: i32) -> tresult {
        to_result(size == SINGLE_PRECISION)
    }

    unsafe fn getLatencySamples(&self) -> u32 {
        guard(0, || {
            self.plugin.prepare_unless_processing();
            let latency_frames = self.plugin.instance.latency_frames();
            self.plugin.host.knows_latency(latency_frames);
            latency_frames as u32
        })
    }

    unsafe fn getTailSamples(&self) -> u32 {
        guard(0, || {
            self.plugin.prepare_unless_processing();
            self.plugin.instance.tail_frames()
        })
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        answer(|| {
            // SAFETY: the host passes a set-up.
            let setup = unsafe { setup.as_ref() }?;
            let is_usable = setup.symbolicSampleSize == SINGLE_PRECISION
                && AudioConfig::SAMPLE_RATES_HZ.contains(&setup.sampleRate);
            lock(&self.plugin.configuration).sample_rate_hz = is_usable.then_some(setup.sampleRate);
            self.plugin.prepare_if_active();
            Some(to_result(is_usable))
        })
    }

    unsafe fn setProcessing(&self, is_processing: TBool) -> tresult {
        answer(|| {
            self.plugin.stop_processing();
            if is_processing != 0 {
                self.plugin.instance.reset();
                self.plugin.is_processing.store(true, Relaxed);
            }
            Some(kResultOk)
        })
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        answer(|| {
            // SAFETY: the host passes a block.
            let data = unsafe { data.as_ref() }?;
            if data.numSamples > 0 && data.symbolicSampleSize != SINGLE_PRECISION {
                return None;
            }
            let Some(mut audio) = try_lock(&self.plugin.audio) else {
                return Some(kResultFalse);
            };
            // SAFETY: the host's pointers hold for this call.
            unsafe { self.plugin.process(&mut audio, data) };
            Some(kResultOk)
        })
    }
}

impl<P: Processor> IProcessContextRequirementsTrait for Component<P> {
    unsafe fn getProcessContextRequirements(&self) -> u32 {
        let metre = kNeedTimeSignature | kNeedBarPositionMusic;
        (kNeedTransportState | kNeedTempo | kNeedProjectTimeMusic | metre) as _
    }
}
