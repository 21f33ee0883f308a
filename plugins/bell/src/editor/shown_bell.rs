//! The bell that the editor shows, and keeping a changed one as the user's own.

use egui::{Id, Modal, RichText, Ui};
use tierce_dsp::bell::{Instrument, InstrumentBell, InstrumentTable, ModeTable};
use tierce_io::bell::model;
use tierce_io::bell::scala::Keys;
use tierce_ui::{ParamSetter, theme};

use super::partial_editor::Change;
use crate::shared::instruments::{Selection, chosen_instrument};
use crate::shared::params::BellParams;

const DIALOG_WIDTH: f32 = 400.0;

/// The chosen instrument. It is built again when the set-up or the choice changes.
pub struct ShownInstrument {
    pub revision: u64,
    pub selection: Selection,
    pub instrument: Instrument,
    pub keys_hz: Keys,
    /// With the muted modes too, so that they can be seen.
    tables: InstrumentTable,
}

impl ShownInstrument {
    pub fn new(params: &BellParams, revision: u64) -> Self {
        let instrument = chosen_instrument(params);
        let mut unmuted = instrument.clone();
        for bell in &mut unmuted.bells {
            bell.model.modes.append(&mut bell.muted_modes);
        }
        Self {
            revision,
            selection: params.selection(),
            instrument,
            keys_hz: params.tuning.scala_keys_hz(),
            tables: InstrumentTable::new(&unmuted),
        }
    }

    pub fn bell(&self, frequency_hz: f64) -> &InstrumentBell {
        &self.instrument.bells[self.instrument.bell_index(frequency_hz)]
    }

    pub fn table(&self, frequency_hz: f64) -> &ModeTable {
        self.tables.for_pitch(frequency_hz)
    }

    /// The model file with a `change` to the bell at that pitch, unless that goes out of range.
    pub fn changed(&self, frequency_hz: f64, change: Change) -> Option<String> {
        let mut instrument = self.instrument.clone();
        change.apply_to(&mut instrument.bells[self.instrument.bell_index(frequency_hz)]);
        if self.selection != Selection::Own {
            instrument.name += ", edited";
        }
        Some(model::instrument_to_text(&instrument)).filter(|text| model::parse(text).is_ok())
    }
}

/// Whether keeping an edit of the chosen instrument would lose another, which is the user's own.
pub fn would_replace_own(params: &BellParams) -> bool {
    params.selection() != Selection::Own && params.custom.own.parsed().is_some()
}

/// Makes a model's `text` the user's own bell, chooses it, and has it struck once it is ready.
pub fn keep_as_own(params: &BellParams, text: &str, setter: &mut ParamSetter) {
    params.bridge.count_edit();
    params.custom.own.set_text(text);
    // The text has the primes as they were shown.
    let no_shift = (params.custom.prime_shift.clone(), 0.0);
    for (param, value) in
        [no_shift, params.custom.instrument_setting(None), params.custom_model_setting()]
    {
        if param.value() != value {
            setter.set(&param, value);
        }
    }
}

/// Asks whether the user's own bell may be replaced. `None` until there is an answer.
pub fn ask_to_replace(ui: &Ui) -> Option<bool> {
    let modal = Modal::new(Id::unique("replace own bell")).show(ui.ctx(), |ui| {
        ui.set_width(DIALOG_WIDTH);
        ui.label(RichText::new("Replace your own bell?").heading().color(theme::TEXT));
        ui.label("An edited bell becomes the Custom model's own, and you have one already. To keep that, choose it and save it under Files first.");
        let buttons = ui.horizontal(|ui| [ui.button("Replace it").clicked(), ui.button("Cancel").clicked()]);
        buttons.inner
    });
    let [is_accepted, is_cancelled] = modal.inner;
    (is_accepted || is_cancelled || modal.should_close()).then_some(is_accepted)
}
