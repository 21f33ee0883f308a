//! Everything around a plugin's picture.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Align2, Button, Color32, Label, Layout, Rect, RichText, Sense, Ui, pos2, vec2};
use nice_plug::context::gui::GuiContext;
use tierce_plugin::{Param, ParamStore, Parameters};

use crate::files::Files;
use crate::meter::Meter;
use crate::presets::{self, PresetBar};
use crate::theme::{self, ALARM, DIM, LINE, PANEL, PLOT_BACKGROUND, RAISED, TEXT};
use crate::widgets::{self, child_ui};
use crate::{ParamSetter, window};

const FILES: &str = "Files";
const HINT: &str = "Drag or scroll a knob, with Shift for fine steps. Double-click resets it. Click a value to type one.";

/// The part of an editor that is the plugin's own. It lives as long as the window is open.
pub trait PluginView: Default + Send + 'static {
    /// The plugin's parameters.
    type Params: Parameters;
    /// The plugin's colour.
    const ACCENT: Color32;

    /// Draws the picture over all of `ui`, and takes its gestures.
    fn show(&mut self, ui: &mut Ui, panel: &ParamStore<Self::Params>, setter: &mut ParamSetter);

    /// Rearranges the tabs, which start as the groups of parameters and the files.
    fn arrange(&self, _tabs: &mut Vec<String>) {}

    /// How wide, in knobs, its own cells on a tab are.
    fn cells(_tab: &str) -> f32 {
        0.0
    }

    /// Draws those cells, after the tab's parameters. A knob is `unit` wide.
    fn show_cells(
        &mut self,
        _ui: &mut Ui,
        _tab: &str,
        _unit: f32,
        _params: &Self::Params,
        _hands: &mut ParamSetter,
    ) {
    }

    /// Whether the other settings leave a control with no effect.
    fn is_idle(_params: &Self::Params, _control: &Param) -> bool {
        false
    }

    /// Stops whatever must not go on unseen.
    fn close(_params: &Self::Params) {}
}

/// A plugin's editor, apart from the window that it is in.
pub struct EditorLayout<V: PluginView> {
    panel: Arc<ParamStore<V::Params>>,
    /// What there is only while the window is open.
    open: Option<(V, ParamSetter)>,
    presets: PresetBar,
    files: Files,
    meter: Meter,
    tab: usize,
    /// What came of the last file or preset.
    message: String,
}

impl<V: PluginView> EditorLayout<V> {
    /// A closed editor, which keeps the user's presets in `preset_folder`.
    pub fn new(panel: Arc<ParamStore<V::Params>>, preset_folder: PathBuf) -> Self {
        Self {
            panel,
            open: None,
            presets: PresetBar::new(preset_folder),
            files: Files::default(),
            meter: Meter::default(),
            tab: 0,
            message: String::new(),
        }
    }

    /// Starts the meters, and sends gestures to `host`.
    pub fn open(&mut self, host: GuiContext) {
        self.close();
        self.open = Some((V::default(), ParamSetter::new(host, V::ACCENT)));
        self.presets.refresh(&self.panel);
        self.panel.signals.editors.fetch_add(1, Relaxed);
    }

    /// Ends any gesture, and frees the audio thread from metering.
    pub fn close(&mut self) {
        if self.open.take().is_some() {
            self.panel.signals.editors.fetch_sub(1, Relaxed);
            V::close(&self.panel.own);
        }
    }

    /// Draws it over all of `ui`, whose context has the [`theme`].
    pub fn show(&mut self, ui: &mut Ui) {
        let Self { panel, open: Some((picture, setter)), presets, files, meter, tab, message } =
            self
        else {
            return;
        };
        let whole = ui.max_rect();
        let (header, rest) = whole.split_top_bottom_at_y(whole.top() + 52.0);
        let (rest, footer) = rest.split_top_bottom_at_y(whole.bottom() - 28.0);
        let (well, strip) = rest.split_top_bottom_at_y(rest.bottom() - widgets::HEIGHT - 42.0);
        let (strip, output) =
            strip.shrink2(vec2(14.0, 0.0)).split_left_right_at_x(whole.right() - 178.0);
        let painter = ui.painter().clone();
        theme::gradient(&painter, whole, [PANEL.lerp_to_gamma(RAISED, 0.25), PANEL]);
        theme::gradient(
            &painter,
            well,
            [PLOT_BACKGROUND, PLOT_BACKGROUND.lerp_to_gamma(V::ACCENT, 0.055)],
        );
        painter.rect_filled(footer, 0.0, PANEL.lerp_to_gamma(PLOT_BACKGROUND, 0.6));
        painter.vline(output.left(), output.y_range().shrink(14.0), (1.0, RAISED));
        setter.hint = HINT;

        setter.sounds = meter.listen(ui, &panel.signals);
        picture.show(&mut child_ui(ui, "picture", well, Layout::default()), panel, setter);
        let wanted = setter.wanted_file.take();
        let mut tabs: Vec<String> =
            panel.all_params().iter().map(|control| control.group().to_owned()).collect();
        tabs.dedup();
        // The last group is the output, which is always in sight.
        tabs.pop();
        tabs.extend(V::Params::FILES.first().map(|_| FILES.to_owned()));
        picture.arrange(&mut tabs);
        if let Some(kind) = V::Params::FILES.iter().position(|kind| Some(kind.name) == wanted) {
            files.choose(kind);
            *tab = tabs.iter().position(|name| name == FILES).unwrap_or(0);
        }
        let (tab_row, cells) = strip.split_top_bottom_at_y(strip.top() + 40.0);
        show_tabs(&mut row(ui, "tabs", tab_row), &tabs, tab, V::ACCENT);
        show_cells(ui, cells, &tabs[*tab], panel, (picture, files), setter);
        widgets::control(
            &mut row(ui, "gain", output.with_min_y(cells.top()).translate(vec2(8.0, 0.0))),
            &panel.gain,
            88.0,
            false,
            setter,
        );
        painter.text(
            pos2(output.left() + 52.0, tab_row.center().y),
            Align2::CENTER_CENTER,
            panel.gain.group(),
            theme::strong(13.0),
            DIM,
        );
        meter.show(ui, output.with_min_x(output.left() + 104.0).shrink2(vec2(0.0, 14.0)), setter);

        let brand = painter.text(
            header.left_center() + vec2(18.0, 0.0),
            Align2::LEFT_CENTER,
            "tierce",
            theme::regular(19.0),
            DIM,
        );
        painter.text(
            brand.right_center() + vec2(6.0, 0.0),
            Align2::LEFT_CENTER,
            V::Params::KEY,
            theme::strong(19.0),
            V::ACCENT,
        );
        let bar = Rect::from_center_size(header.center(), vec2(presets::WIDTH, header.height()));
        let fault = presets.show(&mut row(ui, "presets", bar), panel, setter);
        let corner = &mut child_ui(
            ui,
            "bypass",
            header.shrink2(vec2(14.0, 0.0)),
            Layout::right_to_left(Align::Center),
        );
        let bypass = widgets::toggle(corner, "Bypass", panel.bypass.is_on(), setter);
        painter.text(
            bypass.rect.left_center() - vec2(8.0, 0.0),
            Align2::RIGHT_CENTER,
            "Bypass",
            theme::regular(12.5),
            DIM,
        );
        setter.set_hint(&bypass, panel.bypass.hint());
        if bypass.clicked() {
            setter.set(&panel.bypass, (!panel.bypass.is_on()).into());
        }

        if let Some(news) = files.poll(ui, panel, setter).or(fault) {
            *message = news;
        }
        show_notices(ui, well, &panel.own.faults(), message);
        let (hint, sizing) = footer.split_left_right_at_x(footer.right() - 96.0);
        window::show_sizing(ui, sizing, setter);
        row(ui, "hint", hint.with_min_x(hint.left() + 18.0))
            .add(Label::new(RichText::new(setter.hint).font(theme::regular(12.0))).truncate());
        setter.finish_frame(ui.ctx());
    }
}

fn row(ui: &mut Ui, name: &str, area: Rect) -> Ui {
    child_ui(ui, name, area, Layout::left_to_right(Align::Center))
}

fn show_tabs(ui: &mut Ui, names: &[String], chosen: &mut usize, accent: Color32) {
    ui.painter().hline(
        ui.max_rect().x_range().min..=ui.max_rect().right() - 14.0,
        ui.max_rect().bottom() - 5.0,
        (1.0, RAISED),
    );
    ui.spacing_mut().item_spacing.x = 22.0;
    ui.add_space(4.0);
    for (index, name) in names.iter().enumerate() {
        let text = RichText::new(name).font(theme::strong(13.0)).color(if index == *chosen {
            TEXT
        } else {
            DIM
        });
        let tab = ui.add(Button::new(text).frame(false).min_size(vec2(0.0, 30.0)));
        if tab.clicked() {
            *chosen = index;
        }
        if index == *chosen || tab.hovered() {
            ui.painter().hline(
                tab.rect.x_range(),
                tab.rect.bottom(),
                (2.0, if index == *chosen { accent } else { LINE }),
            );
        }
    }
}

fn show_cells<V: PluginView>(
    ui: &mut Ui,
    area: Rect,
    tab: &str,
    panel: &ParamStore<V::Params>,
    (picture, files): (&mut V, &mut Files),
    setter: &mut ParamSetter,
) {
    const FILE_WEIGHT: f32 = 1.6;
    let controls = panel.all_params().iter().filter(|control| control.group() == tab);
    let kinds = if tab == FILES { V::Params::FILES.len() } else { 0 };
    let weight = controls.clone().map(|control| widgets::weight(control)).sum::<f32>()
        + V::cells(tab)
        + FILE_WEIGHT * kinds as f32;
    let unit = ((area.width() - 10.0) / weight).min(112.0);
    let ui = &mut row(ui, tab, area.with_min_x(area.center().x - 5.0 - 0.5 * unit * weight));
    ui.spacing_mut().item_spacing.x = 0.0;
    for control in controls {
        widgets::control(
            ui,
            control,
            unit * widgets::weight(control),
            V::is_idle(&panel.own, control),
            setter,
        );
    }
    picture.show_cells(ui, tab, unit, &panel.own, setter);
    if kinds > 0 {
        files.show(ui, unit * FILE_WEIGHT, panel, setter);
    }
}

/// Shows `faults` for as long as they last, and a `message` until it is clicked away.
fn show_notices(ui: &mut Ui, well: Rect, faults: &[String], message: &mut String) {
    let area = Rect::from_min_max(
        pos2(well.left() + 60.0, well.top()),
        well.right_bottom() - vec2(60.0, 26.0),
    );
    let ui = &mut child_ui(ui, "notices", area, Layout::bottom_up(Align::Center));
    let mut notice = |text: &str, colour: Color32| {
        let card = egui::Frame::new()
            .fill(PANEL)
            .stroke((1.0, colour))
            .corner_radius(8)
            .inner_margin(vec2(12.0, 7.0));
        card.show(ui, |ui| {
            ui.add(Label::new(RichText::new(text).color(TEXT)).sense(Sense::click()))
        })
        .inner
    };
    faults.iter().take(3).for_each(|fault| drop(notice(fault, ALARM)));
    if !message.is_empty() && notice(&format!("{message}   ×"), DIM).clicked() {
        message.clear();
    }
}
