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
use tierce_ui::{Editor, EditorLayout, PluginView, SMALLEST, theme};

/// `b`, `v` and `e` for each begin, value and end, with the parameter's name.
#[derive(Default)]
struct Host(Mutex<Vec<(char, String)>>);

impl Host {
    /// # Safety
    /// The parameter must be alive.
    unsafe fn note(&self, step: char, param: ParamPtr) {
        // SAFETY: the caller's promise.
        self.0.lock().unwrap().push((step, unsafe { param.name() }.to_owned()));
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

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, position: f32) {
        unsafe { param._internal_set_normalized_value(position) };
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

pub struct Desk<P: Processor, V: PluginView> {
    pub harness: Harness<'static, EditorLayout<V>>,
    pub shell: PluginWrapper<P>,
    pub presets: TempDir,
    host: Arc<Host>,
}

/// The editor of a plugin with `settings`, at its smallest.
pub fn open<P, V>(settings: &str) -> Desk<P, V>
where
    P: Processor<Editor = Editor<V>>,
    V: PluginView<Params = P::Params>,
{
    let (mut shell, presets, host) =
        (PluginWrapper::<P>::default(), tempfile::tempdir().unwrap(), Arc::new(Host::default()));
    for (name, text) in settings.split(';').filter_map(|setting| setting.split_once('=')) {
        let control = shell.store().find_param(name).unwrap();
        control.set_as_host(control.parse(text).unwrap());
    }
    shell.start(AudioConfig::of(&P::LAYOUTS[0], 48_000.0));
    let mut frame = EditorLayout::<V>::new(shell.store().clone(), presets.path().to_owned());
    frame.open(GuiContext::new(host.clone()));
    let harness = (Harness::builder().with_size(SMALLEST).with_step_dt(0.02))
        .with_context_setup(|context| theme::apply(context, V::ACCENT))
        .build_ui_state(|ui, frame| frame.show(ui), frame);
    Desk { harness, shell, presets, host }
}

impl<P: Processor, V: PluginView> Desk<P, V> {
    pub fn panel(&self) -> &ParamStore<P::Params> {
        self.shell.store()
    }

    pub fn value(&self, name: &str) -> f64 {
        self.panel().find_param(name).unwrap().value()
    }

    /// The parameters that were changed since the last call, each of them in one whole gesture.
    pub fn gestures(&self) -> Vec<String> {
        let steps = std::mem::take(&mut *self.host.0.lock().unwrap());
        let names: Vec<String> =
            steps.iter().filter(|step| step.0 == 'b').map(|step| step.1.clone()).collect();
        for (_, name) in &steps {
            let story: String =
                steps.iter().filter(|step| step.1 == *name).map(|step| step.0).collect();
            assert!(
                story.starts_with("bv") && story.ends_with('e') && story.replace('v', "") == "be",
                "{name}: {story}"
            );
        }
        names
    }

    /// Plays `input` into the first two inputs, and returns the first output.
    pub fn play(&mut self, input: &[f32]) -> Vec<f32> {
        let mut channels = vec![input.to_vec(); AudioConfig::of(&P::LAYOUTS[0], 48_000.0).outputs];
        let mut slices: Vec<&mut [f32]> = channels.iter_mut().map(Vec::as_mut_slice).collect();
        self.shell.run(Block::new(&mut slices), std::iter::empty());
        channels.swap_remove(0)
    }

    /// Where the last thing with this label is.
    pub fn area(&self, label: &str) -> Rect {
        self.harness.get_all_by_label(label).last().unwrap().rect()
    }

    pub fn says(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    /// Lets half a second pass, which ends a wheel's gesture and a chance of a double click.
    pub fn wait(&mut self) {
        self.harness.run_steps(25);
    }

    /// Lets time pass until work in the background is `done`.
    pub fn wait_until(&mut self, done: impl Fn(&Self) -> bool) {
        assert!((0..6000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            self.harness.step();
            done(self)
        }));
        // What was drawn before the result arrived is one frame behind it.
        self.harness.step();
    }

    pub fn send(&mut self, event: Event) {
        self.harness.input_mut().events.push(event);
        self.harness.step();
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
        [true, false].repeat(times).into_iter().for_each(|pressed| self.button(place, pressed));
        self.wait();
    }

    pub fn click(&mut self, label: &str) {
        self.click_at(self.area(label).center(), 1);
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.button(from, true);
        (1..=8_u8)
            .for_each(|step| self.send(Event::PointerMoved(from + by * f32::from(step) / 8.0)));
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
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.step();
        self.send(Event::Text(text.to_owned()));
        self.harness.key_press(key);
        self.wait();
    }

    /// Gives a path to the picker, which must be opening.
    pub fn pick(&mut self, kind: &str, path: &std::path::Path) {
        self.wait_until(|desk| desk.says("Cancel") && !desk.harness.ctx.has_requested_repaint());
        let title = format!("Load a {kind}");
        let field = self.harness.get_by_role_and_label(egui::Role::TextInput, &title).rect();
        self.click_at(field.center(), 1);
        self.type_in(path.to_str().unwrap(), Key::Enter);
    }
}
