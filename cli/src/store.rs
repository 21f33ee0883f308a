//! What the commands do to a plugin's [`ParamStore`].

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use tierce_io::text::same_name;
use tierce_plugin::{Param, ParamStore, Parameters};

/// The parameter with the `id` under which hosts save it, which never changes.
pub fn param_by_id<'a, P: Parameters>(
    store: &'a ParamStore<P>,
    id: &str,
) -> Result<&'a Arc<Param>> {
    let param = store.all_params().iter().find(|param| param.id() == id);
    param.with_context(|| format!("{} has no parameter with the ID {id}", P::KEY))
}

/// Sets a parameter from a `name` and a `value` that the user typed.
pub fn set_typed<P: Parameters>(store: &ParamStore<P>, name: &str, value: &str) -> Result<()> {
    let param = store.find_param(name.trim())?;
    set_to_be_heard(store, param, param.parse(value)?);
    Ok(())
}

/// Sets `param`, and whatever else it takes to hear it.
fn set_to_be_heard<P: Parameters>(store: &ParamStore<P>, param: &Param, value: f64) {
    param.set_as_host(value);
    if let Some((implied, value)) = store.own.implied_by(param) {
        implied.set_as_host(value);
    }
}

/// Loads a file as the editor does, and tells the user how it was read.
pub fn load_file<P: Parameters>(store: &ParamStore<P>, kind: &str, path: &Path) -> Result<()> {
    let file_kind = P::FILES.iter().find(|file_kind| same_name(file_kind.name, kind));
    let file_kind = file_kind.with_context(|| format!("{} takes no {kind}", P::KEY))?;
    let unwatched_progress = Default::default();
    let loaded = (file_kind.load)(&store.own, path, &unwatched_progress)?;
    for note in &loaded.notes {
        eprintln!("tierce: {}: {note}", path.display());
    }
    if let Some((param, value)) = loaded.selects {
        set_to_be_heard(store, &param, value);
    }
    Ok(())
}

/// Fails if a plugin, which has been started, would not play as it is set.
pub fn ensure_playable<P: Parameters>(store: &ParamStore<P>) -> Result<()> {
    let faults = store.own.faults();
    ensure!(faults.is_empty(), "{}", faults.join(" "));
    Ok(())
}
