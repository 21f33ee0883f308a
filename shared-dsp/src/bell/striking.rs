//! Finding a voice for a blow, and striking it.

use super::blow::Blow;
use super::keyboard::{ActiveNote, Note};
use super::loudness::loudness_gain;
use super::mode_table::ModeTable;
use super::tuned_modes::{MAX_PRIME_HZ, MIN_PRIME_HZ};
use super::{Bell, MAX_VOICES};
use crate::simd::dispatch;
use crate::wdf::Phasors;

/// With variation, a blow that has this much of the power that still rings, or more, takes its
/// place. A softer one changes the level by 6 dB at most, whatever its phase.
const REPLACING_POWER_FRACTION: f64 = 0.25;

/// The fade of a ring that a hammer replaces. The strike masks it.
const REPLACING_FADE_S: f64 = 0.001;

impl Bell {
    /// Strikes the bell of `note`, whose prime is `frequency_hz`, with a `velocity` from 0 to 1.
    /// If that bell still rings, the hammer meets it in motion.
    pub fn strike(&mut self, note: Note, velocity: f64, frequency_hz: f64, table: &ModeTable) {
        let is_playable = velocity > 0.0 && (MIN_PRIME_HZ..MAX_PRIME_HZ).contains(&frequency_hz);
        if !is_playable {
            return;
        }
        let blow = Blow::new(self.settings.blow, &self.play, velocity.min(1.0), self.blow_count);
        self.blow_count += 1;
        let rise_s = blow.recorded_rise_s(table, frequency_hz);

        let ringing = self.find_ringing(note, frequency_hz, table);
        let is_latched = ringing.is_some_and(|position| self.notes[position].is_latched);
        let mut same_voice = None;
        let mut inherited = None;
        let earlier_voice = ringing.map(|position| self.notes[position].voice_index);
        if let Some(position) = ringing {
            let is_replaced = self.is_replaced_by(position, &blow, table);
            if rise_s.is_none() && !is_replaced {
                same_voice = Some(self.notes.remove(position).voice_index);
            } else {
                let ring = self.hand_over(position, rise_s.unwrap_or(REPLACING_FADE_S));
                inherited = (!is_replaced).then_some(ring);
            }
        }

        let voice_index = same_voice.unwrap_or_else(|| self.allocate_voice());
        let mut active = ActiveNote::new(note, voice_index);
        active.is_latched = is_latched;
        let modulation = active.update_modulation(&self.controllers, &self.settings);
        let known_gain =
            earlier_voice.and_then(|index| self.voices[index].loudness_gain_at(&modulation));
        let voice = &mut self.voices[voice_index];
        dispatch!(self.simd_level, simd => {
            if same_voice.is_none() {
                let gain = known_gain.unwrap_or_else(|| {
                    loudness_gain(simd, table, frequency_hz, &modulation, self.sample_rate_hz)
                });
                voice.init(self.tables.share(table), frequency_hz, &modulation, gain);
            }
            if rise_s.is_some() {
                voice.strike_recorded(simd, &modulation, &blow, inherited.as_ref());
            } else {
                voice.strike(simd, &modulation, &blow);
            }
        });

        let mixer = &mut self.mixers[voice_index];
        if same_voice.is_none() {
            mixer.init(rise_s);
        }
        mixer.set(active.total_expression(&self.controllers, &self.settings), self.play.tremolo_hz);
        let bandwidth_hz = table.hammer_bandwidth_ratio * frequency_hz;
        mixer.noise.start(self.play.strike_noise, &blow, bandwidth_hz);
        self.notes.push(active);
    }

    /// The position in `self.notes` of the ringing bell that `note` strikes again, if there is one.
    fn find_ringing(&self, note: Note, frequency_hz: f64, table: &ModeTable) -> Option<usize> {
        self.notes.iter().position(|active| {
            let voice = &self.voices[active.voice_index];
            active.is_retriggered_by(note) && voice.is_playing(table, frequency_hz)
        })
    }

    /// Whether `blow` stops the ring of the note at `position`, and so starts from rest.
    ///
    /// Equal blows at equal intervals meet each mode at one phase again and again, so a lone mode
    /// swells or sags. No player is that exact, and variation is there to sound like one.
    fn is_replaced_by(&self, position: usize, blow: &Blow, table: &ModeTable) -> bool {
        if self.play.variation <= 0.0 {
            return false;
        }
        let voice = &self.voices[self.notes[position].voice_index];
        let blow_power = voice.reference_power(table) * blow.speed().powi(2);
        blow_power >= REPLACING_POWER_FRACTION * voice.power()
    }

    /// Fades out the note at `position`, for another voice to go on from. Returns its modes as they
    /// are at the output.
    fn hand_over(&mut self, position: usize, fade_s: f64) -> Phasors {
        let active = &mut self.notes[position];
        active.is_choked = true;
        active.known_power = None;
        self.mixers[active.voice_index].fade_out(fade_s);
        let voice = &mut self.voices[active.voice_index];
        dispatch!(self.simd_level, simd => voice.present_ring(simd))
    }

    /// The index of a voice for a new bell. If too many ring, one of them starts to fade.
    fn allocate_voice(&mut self) -> usize {
        let ringing_count = self.notes.iter().filter(|active| !active.is_choked).count();
        if ringing_count >= MAX_VOICES
            && let Some(position) = self.note_to_steal(|active| !active.is_choked)
        {
            let stolen = &mut self.notes[position];
            stolen.is_choked = true;
            let modulation = stolen.update_modulation(&self.controllers, &self.settings);
            self.voices[stolen.voice_index].set(&modulation);
        }
        if let Some(voice_index) = self.free_voices.pop() {
            return voice_index;
        }
        // Every spare voice is still fading, so one fade is cut short.
        let position = self.note_to_steal(|active| active.is_choked).unwrap_or(0);
        self.notes.remove(position).voice_index
    }

    /// The position of the quietest eligible note. Any released one comes before any held one.
    fn note_to_steal(&mut self, is_eligible: impl Fn(&ActiveNote) -> bool) -> Option<usize> {
        struct Candidate {
            position: usize,
            is_held: bool,
            power: f64,
        }
        let eligible = self.notes.iter_mut().enumerate().filter(|(_, active)| is_eligible(active));
        let candidates = eligible.map(|(position, active)| Candidate {
            position,
            is_held: active.is_held,
            power: *active
                .known_power
                .get_or_insert_with(|| self.voices[active.voice_index].power()),
        });
        let quietest = candidates
            .min_by(|a, b| a.is_held.cmp(&b.is_held).then(a.power.total_cmp(&b.power)))?;
        Some(quietest.position)
    }
}
