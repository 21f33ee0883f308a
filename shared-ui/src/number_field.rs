//! A number that is no parameter, such as a speaker's place or a port.

use std::ops::RangeInclusive;

use egui::{DragValue, Response, Ui};
use tierce_io::text::leading_number;

use crate::context_menu::{self, Command};
use crate::gesture::ParamSetter;
use crate::widgets;

/// A field whose number is dragged or typed. It has the menu that parameters have.
#[derive(Clone)]
pub struct NumberField<'a> {
    name: &'a str,
    range: RangeInclusive<f64>,
    per_point: f64,
    decimals: usize,
    unit: &'a str,
    default: Option<f64>,
}

impl<'a> NumberField<'a> {
    /// A whole number that is only typed. Screen readers and messages call it `name`.
    pub fn new(name: &'a str, range: RangeInclusive<f64>) -> Self {
        Self { name, range, per_point: 0.0, decimals: 0, unit: "", default: None }
    }

    /// Lets a drag change it by so much for each point, and shows so many decimals.
    pub fn dragged(self, per_point: f64, decimals: usize) -> Self {
        Self { per_point, decimals, ..self }
    }

    /// Shows a unit after it.
    pub fn unit(self, unit: &'a str) -> Self {
        Self { unit, ..self }
    }

    /// Lets its menu reset it.
    pub fn default(self, default: f64) -> Self {
        Self { default: Some(default), ..self }
    }

    /// Draws it, and returns its response and the number that the user has given it, if any.
    pub fn show(
        self,
        ui: &mut Ui,
        value: f64,
        setter: &mut ParamSetter,
    ) -> (Response, Option<f64>) {
        let refused_text = std::cell::RefCell::new(None);
        let parse = |text: &str| {
            let number = self.parse(text);
            refused_text.replace(number.is_none().then(|| text.trim().to_owned()));
            number
        };
        let mut edited = self.round(value);
        let field = DragValue::new(&mut edited)
            .range(self.range.clone())
            .clamp_existing_to_range(false)
            .speed(self.per_point)
            .max_decimals(self.decimals)
            .suffix(if self.unit.is_empty() { String::new() } else { format!(" {}", self.unit) })
            .custom_parser(parse)
            .update_while_editing(false);
        let response = ui.add(field);
        widgets::name(&response, self.name);
        // A field rounds what it shows, which is no change.
        let is_changed = response.changed() && edited != self.round(value);
        let mut new_value = is_changed.then_some(edited);

        let text = self.round(value).to_string();
        let menu = context_menu::popup(&response).show(|ui| {
            context_menu::show_common_entries(ui, response.id, text, self.default.is_some())
        });
        match menu.and_then(|menu| menu.inner) {
            Some(Command::Type) => response.request_focus(),
            Some(Command::Reset) => new_value = self.default,
            None => {}
        }
        if let Some(text) = context_menu::take_pasted(ui.ctx(), response.id) {
            new_value = parse(&text);
        }
        if let Some(text) = refused_text.take().filter(|text| !text.is_empty()) {
            setter.tell(format!("{} cannot be \"{text}\"; it takes a number.", self.name));
        }
        (response, new_value)
    }

    fn round(&self, value: f64) -> f64 {
        // Adding 0 turns −0 into 0.
        egui::emath::round_to_decimals(value, self.decimals) + 0.0
    }

    /// The nearest number in range. Its own unit may follow it.
    fn parse(&self, text: &str) -> Option<f64> {
        let (number, suffix) = leading_number(text, false)?;
        let is_known = suffix.is_empty() || suffix.eq_ignore_ascii_case(self.unit);
        let number = if self.decimals == 0 { number.round() } else { number };
        (is_known && number.is_finite())
            .then(|| number.clamp(*self.range.start(), *self.range.end()))
    }
}
