//! An editor, its plugin, and a host that notes every gesture.

use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use nice_plug::context::gui::{GuiContext, GuiContextInner};
use nice_plug::prelude::{ParamPtr, PluginApi, PluginState};
use tempfile::TempDir;
use tierce_dsp::Block;
use tierce_plugin::{AudioConfig, ParamStore, PluginWrapper, Processor};
use tierce_tests::signal::RATE_HZ;
use tierce_ui::{Editor, EditorLayout, PluginView, SMALLEST, theme};

/// The time between two frames of the editor.
const FRAME_S: f32 = 0.02;

/// One step of a gesture on a parameter.
struct GestureStep {
    /// `b` for the begin, `v` for a value and `e` for the end.
    letter: char,
    param_name: String,
}

#[derive(Default)]
struct Host {
    steps: Mutex<Vec<GestureStep>>,
}

impl Host {
    /// # Safety
    /// The parameter must be alive.
    unsafe fn note(&self, letter: char, param: ParamPtr) {
        // SAFETY: the caller's promise.
        let param_name = unsafe { param.name() }.to_owned();
        self.steps.lock().unwrap().push(GestureStep { letter, param_name });
    }
}

#[expect(clippy::undocumented_unsafe_blocks, reason = "each caller promises a live parameter")]
impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        unsafe { self.note('b', param) }
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        unsafe { param._internal_set_normalized_value(normalized) };
        unsafe { self.note('v', param) }
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        unsafe { self.note('e', param) }
    }

    fn get_state(&self) -> PluginState {
        unreachable!("an editor changes parameters by gestures only")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("an editor changes parameters by gestures only")
    }

    fn request_restart(&self) {}
}

/// An open editor and its plugin, with no window.
pub struct EditorHarness<P: Processor, V: PluginView> {
    pub ui: Harness<'static, EditorLayout<V>>,
    pub wrapper: PluginWrapper<P>,
    /// The folder of the user's presets.
    pub presets: TempDir,
    host: Arc<Host>,
}

/// The editor of a plugin with `settings`, at its smallest.
pub fn open<P, V>(settings: &str) -> EditorHarness<P, V>
where
    P: Processor<Editor = Editor<V>>,
    V: PluginView<Params = P::Params>,
{
    let mut wrapper = PluginWrapper::<P>::default();
    for (name, text) in settings.split(';').filter_map(|setting| setting.split_once('=')) {
        let param = wrapper.store().find_param(name).unwrap();
        param.set_as_host(param.parse(text).unwrap());
    }
    wrapper.start(AudioConfig::of(&P::LAYOUTS[0], RATE_HZ));

    let presets = tempfile::tempdir().unwrap();
    let host = Arc::new(Host::default());
    let mut layout = EditorLayout::<V>::new(wrapper.store().clone(), presets.path().to_owned());
    layout.open(GuiContext::new(host.clone()));
    let ui = Harness::builder()
        .with_size(SMALLEST)
        .with_step_dt(FRAME_S)
        .with_context_setup(|context| theme::apply(context, V::ACCENT))
        .build_ui_state(|ui, layout| layout.show(ui), layout);
    EditorHarness { ui, wrapper, presets, host }
}

impl<P: Processor, V: PluginView> EditorHarness<P, V> {
    pub fn store(&self) -> &ParamStore<P::Params> {
        self.wrapper.store()
    }

    pub fn value(&self, name: &str) -> f64 {
        self.store().find_param(name).unwrap().value()
    }

    /// One of the texts that its state holds.
    pub fn state_field(&self, key: &str) -> String {
        nice_plug::params::Params::serialize_fields(self.store()).remove(key).unwrap()
    }

    /// The parameters that were changed since the last call, each of them in one whole gesture.
    pub fn gestures(&self) -> Vec<String> {
        let steps = std::mem::take(&mut *self.host.steps.lock().unwrap());
        let mut names = Vec::new();
        for GestureStep { letter, param_name } in &steps {
            let on_same_param = steps.iter().filter(|step| step.param_name == *param_name);
            let letters: String = on_same_param.map(|step| step.letter).collect();
            let is_whole = letters.starts_with("bv") && letters.ends_with('e');
            assert!(is_whole, "{param_name}: {letters}");
            assert!(letters.replace('v', "") == "be", "{param_name}: {letters}");
            if *letter == 'b' {
                names.push(param_name.clone());
            }
        }
        names
    }

    /// Plays `input` into the first two inputs, and returns the first output.
    pub fn play(&mut self, input: &[f32]) -> Vec<f32> {
        let mut channels = vec![input.to_vec(); AudioConfig::of(&P::LAYOUTS[0], RATE_HZ).outputs];
        let mut slices: Vec<&mut [f32]> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        self.wrapper.run(Block::new(&mut slices), std::iter::empty());
        channels.swap_remove(0)
    }

    /// Where the last thing with this label is.
    pub fn area(&self, label: &str) -> Rect {
        self.ui.get_all_by_label(label).last().unwrap().rect()
    }

    /// Whether any label holds `text`.
    pub fn shows(&self, text: &str) -> bool {
        self.ui.query_all_by_label_contains(text).next().is_some()
    }

    /// Lets half a second pass, which ends a wheel's gesture and a chance of a double click.
    pub fn wait(&mut self) {
        self.ui.run_steps(25);
    }

    /// Lets time pass until work in the background is `done`.
    pub fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        /// With the sleep, a minute or more.
        const MAX_FRAMES: usize = 6000;
        for _ in 0..MAX_FRAMES {
            std::thread::sleep(std::time::Duration::from_millis(10));
            self.ui.step();
            if done(self) {
                // What was drawn before the result arrived is one frame behind it.
                self.ui.step();
                return;
            }
        }
        panic!("the work in the background did not end");
    }

    pub fn send(&mut self, event: Event) {
        self.ui.input_mut().events.push(event);
        self.ui.step();
    }

    pub fn button(&mut self, pos: Pos2, pressed: bool) {
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }

    pub fn click_at(&mut self, place: Pos2, times: usize) {
        for _ in 0..times {
            self.button(place, true);
            self.button(place, false);
        }
        self.wait();
    }

    pub fn click(&mut self, label: &str) {
        self.click_at(self.area(label).center(), 1);
    }

    pub fn right_click(&mut self, label: &str) {
        let pos = self.area(label).center();
        self.send(Event::PointerMoved(pos));
        for pressed in [true, false] {
            let button = PointerButton::Secondary;
            self.send(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        }
        self.wait();
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.ui.key_press_modifiers(modifiers, key);
        self.wait();
    }

    /// Clicks a field, and types a value into it.
    pub fn enter(&mut self, label: &str, text: &str) {
        self.click(label);
        self.type_in(text, Key::Enter);
    }

    pub fn click_each(&mut self, labels: &[&str]) {
        for label in labels {
            self.click(label);
        }
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.button(from, true);
        const MOVES: u8 = 8;
        for step in 1..=MOVES {
            self.send(Event::PointerMoved(from + by * f32::from(step) / f32::from(MOVES)));
        }
        self.button(from + by, false);
        self.wait();
    }

    pub fn wheel(&mut self, place: Pos2, notches: usize) {
        self.send(Event::PointerMoved(place));
        for _ in 0..notches {
            self.send(Event::MouseWheel {
                unit: MouseWheelUnit::Line,
                delta: Vec2::Y,
                modifiers: Modifiers::NONE,
                phase: egui::TouchPhase::Move,
                source: egui::MouseWheelSource::Unknown,
            });
        }
        self.wait();
    }

    /// Types over whatever has the focus, and presses a key.
    pub fn type_in(&mut self, text: &str, key: Key) {
        self.ui.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.ui.step();
        self.send(Event::Text(text.to_owned()));
        self.ui.key_press(key);
        self.wait();
    }

    /// Gives a path to the picker, which must be opening.
    pub fn pick(&mut self, kind: &str, path: &std::path::Path) {
        self.wait_until(|editor| editor.shows("Cancel") && !editor.ui.ctx.has_requested_repaint());
        let title = format!("Load a {kind}");
        let field = self.ui.get_by_role_and_label(egui::Role::TextInput, &title).rect();
        self.click_at(field.center(), 1);
        self.type_in(path.to_str().unwrap(), Key::Enter);
    }
}
