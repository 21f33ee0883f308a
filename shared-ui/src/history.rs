//! Undo and redo.
//!
//! A step holds only what the user changed in the editor. So undoing it leaves alone whatever
//! automation, OSC or another track has moved since.

use std::collections::VecDeque;
use std::sync::Arc;

use tierce_plugin::{Param, ParamStore, Parameters, TextContents};

use crate::gesture::ParamSetter;
use crate::presets::Comparison;

/// Bounds the memory, since a step may hold a whole layout or bell. The oldest go first.
const MAX_STEPS: usize = 500;

/// A step that changes more parameters than this is not named after them.
const MAX_NAMED_PARAMS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Undo,
    Redo,
}

/// Something as it was before a step, and as it was after.
pub struct Change<T> {
    pub before: T,
    pub after: T,
}

impl<T> Change<T> {
    fn towards(&self, direction: Direction) -> &T {
        match direction {
            Direction::Undo => &self.before,
            Direction::Redo => &self.after,
        }
    }
}

/// Sets something outside the plugin's state, such as a file, or says why it cannot.
pub type Action = Box<dyn Fn() -> Result<(), String> + Send + Sync>;

/// What a [`ParamSetter`] has seen of a step.
#[derive(Default)]
pub struct Edits {
    pub name: Option<String>,
    pub params: Vec<(Arc<Param>, Change<f64>)>,
    pub actions: Vec<Change<Action>>,
}

impl Edits {
    /// Of several moves of one parameter, the first start and the last end count.
    pub fn add_move(&mut self, param: &Arc<Param>, change: Change<f64>) {
        match self.params.iter_mut().find(|(moved, _)| Arc::ptr_eq(moved, param)) {
            Some((_, earlier)) => earlier.after = change.after,
            None => self.params.push((param.clone(), change)),
        }
    }
}

/// All that a step may change without a gesture. It is compared before and after.
struct Documents {
    texts: Vec<TextContents>,
    comparison: Comparison,
    preset_name: String,
}

impl Documents {
    fn of<P: Parameters>(store: &ParamStore<P>, comparison: &Comparison) -> Self {
        Self {
            texts: store.all_texts().iter().map(|text| text.contents()).collect(),
            comparison: comparison.clone(),
            preset_name: store.view().preset.clone(),
        }
    }
}

struct Step {
    edits: Edits,
    documents: Change<Documents>,
}

impl Step {
    /// A new name alone, as from saving a preset, is no step.
    fn is_empty(&self) -> bool {
        let Change { before, after } = &self.documents;
        self.edits.params.is_empty()
            && self.edits.actions.is_empty()
            && before.texts == after.texts
            && before.comparison == after.comparison
    }

    fn name(&self) -> String {
        let Change { before, after } = &self.documents;
        let names = Vec::from_iter(self.edits.params.iter().map(|(param, _)| param.name()));
        if let Some(name) = &self.edits.name {
            name.clone()
        } else if before.texts == after.texts && names.len() <= MAX_NAMED_PARAMS {
            names.join(" and ")
        } else {
            "the edit".to_owned()
        }
    }

    fn apply<P: Parameters>(
        &self,
        direction: Direction,
        store: &ParamStore<P>,
        comparison: &mut Comparison,
        setter: &mut ParamSetter,
    ) {
        let Change { before, after } = &self.documents;
        let wanted = self.documents.towards(direction);
        for (index, text) in store.all_texts().iter().enumerate() {
            if before.texts[index] != after.texts[index] {
                text.restore(&wanted.texts[index]);
            }
        }
        if before.comparison != after.comparison {
            comparison.clone_from(&wanted.comparison);
        }
        if before.preset_name != after.preset_name {
            store.view().preset.clone_from(&wanted.preset_name);
        }
        for (param, change) in &self.edits.params {
            setter.set(param, *change.towards(direction));
        }
        for action in &self.edits.actions {
            if let Err(message) = action.towards(direction)() {
                setter.tell(message);
            }
        }
    }
}

/// It lasts as long as the plugin, also while the window is closed.
#[derive(Default)]
pub struct History {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    /// How things stood when the present step began.
    start: Option<Documents>,
}

impl History {
    /// Call it before anything is changed. A step that is under way goes on.
    pub fn begin_step<P: Parameters>(&mut self, store: &ParamStore<P>, comparison: &Comparison) {
        self.start.get_or_insert_with(|| Documents::of(store, comparison));
    }

    /// Keeps the step, and tells whether it has changed anything.
    pub fn end_step<P: Parameters>(
        &mut self,
        store: &ParamStore<P>,
        comparison: &Comparison,
        setter: &mut ParamSetter,
    ) -> bool {
        let mut edits = setter.take_edits();
        edits.params.retain(|(_, change)| change.before != change.after);
        let Some(before) = self.start.take() else { return false };
        let after = Documents::of(store, comparison);
        let step = Step { edits, documents: Change { before, after } };
        if step.is_empty() {
            return false;
        }
        self.undone.clear();
        self.done.push_back(step);
        if self.done.len() > MAX_STEPS {
            self.done.pop_front();
        }
        true
    }

    /// What the next step in that direction is called, if there is one.
    pub fn next_name(&self, direction: Direction) -> Option<String> {
        match direction {
            Direction::Undo => self.done.back().map(Step::name),
            Direction::Redo => self.undone.last().map(Step::name),
        }
    }

    /// Undoes or redoes a step, between two others.
    pub fn go<P: Parameters>(
        &mut self,
        direction: Direction,
        store: &ParamStore<P>,
        comparison: &mut Comparison,
        setter: &mut ParamSetter,
    ) {
        let step = match direction {
            Direction::Undo => self.done.pop_back(),
            Direction::Redo => self.undone.pop(),
        };
        let Some(step) = step else { return };
        step.apply(direction, store, comparison, setter);
        // Those gestures are no step of their own.
        setter.take_edits();
        match direction {
            Direction::Undo => self.undone.push(step),
            Direction::Redo => self.done.push_back(step),
        }
    }
}
