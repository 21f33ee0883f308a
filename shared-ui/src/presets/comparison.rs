//! A and B: two sounds to compare.

use std::sync::Arc;

use egui::{Button, RichText, Ui};
use tierce_plugin::{ParamStore, Parameters, Snapshot};

use crate::gesture::ParamSetter;
use crate::theme::DIM;
use crate::widgets;

/// The two sides, and the button that copies each to the other.
const SIDE_NAMES: [&str; 2] = ["A", "B"];
const COPY_LABELS: [&str; 2] = ["A → B", "B → A"];

/// One side.
struct Sound {
    snapshot: Snapshot,
    preset_name: String,
}

impl Sound {
    fn playing<P: Parameters>(store: &ParamStore<P>) -> Arc<Self> {
        let snapshot = store.snapshot();
        Arc::new(Self { snapshot, preset_name: store.view().preset.clone() })
    }
}

#[derive(Clone, Default)]
pub struct Comparison {
    /// The index in [`SIDE_NAMES`] of the side that plays.
    playing_side: usize,
    /// The side that does not play, once it has a sound of its own.
    other_side: Option<Arc<Sound>>,
}

impl PartialEq for Comparison {
    fn eq(&self, other: &Self) -> bool {
        let [sound, others_sound] = [self, other].map(|it| it.other_side.as_ref().map(Arc::as_ptr));
        self.playing_side == other.playing_side && sound == others_sound
    }
}

impl Comparison {
    pub fn show<P: Parameters>(
        &mut self,
        ui: &mut Ui,
        store: &ParamStore<P>,
        setter: &mut ParamSetter,
    ) {
        let hint = "Two sounds to compare. B starts as a copy of A.";
        if let Some(side) = widgets::segments(ui, &SIDE_NAMES, self.playing_side, hint, setter)
            && side != self.playing_side
        {
            self.playing_side = side;
            setter.name_step(format!("the switch to {}", SIDE_NAMES[side]));
            if let Some(sound) = self.other_side.replace(Sound::playing(store)) {
                sound.snapshot.restore(|param, value| setter.set(param, value));
                store.view().preset.clone_from(&sound.preset_name);
            }
        }
        let copy_label = COPY_LABELS[self.playing_side];
        let copy = ui.add(Button::new(RichText::new(copy_label).color(DIM)).frame(false));
        setter.set_hint(&copy, "Copies the sound that plays over the other one.");
        if copy.clicked() {
            setter.name_step(format!("the copy {copy_label}"));
            self.other_side = Some(Sound::playing(store));
        }
    }
}
