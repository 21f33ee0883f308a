//! Where presets are kept, and what their files are called.

use std::path::{Path, PathBuf};

/// The most presets that are listed for one plugin.
const MAX_PRESETS: usize = 2000;

/// Well within the 255 bytes that common file systems take for a name.
const MAX_STEM_BYTES: usize = 160;

/// What a file's name may hold on every system, besides letters and digits.
const SAFE_PUNCTUATION: &str = " -_+(),#&'";

/// Windows keeps these names for devices, some with a number, whatever follows the dot.
const WINDOWS_DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

/// Where the user's presets for a plugin are kept.
pub fn folder(plugin: &str) -> PathBuf {
    dirs::data_dir().unwrap_or_default().join("Tierce").join("Presets").join(plugin)
}

/// The preset files in a folder, which need not exist.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(folder) else { return Vec::new() };
    let paths = entries.filter_map(Result::ok).map(|entry| entry.path());
    paths.filter(|path| is_preset(path)).take(MAX_PRESETS).collect()
}

fn is_preset(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.to_string_lossy().starts_with('.'));
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    is_toml && !is_hidden
}

/// A file in `folder` that does not exist yet, named as nearly `name` as every system allows.
pub fn free_path(folder: &Path, name: &str) -> PathBuf {
    let stem = portable_stem(name);
    let unnumbered = folder.join(format!("{stem}.toml"));
    if !unnumbered.exists() {
        return unnumbered;
    }
    for number in 2..=MAX_PRESETS {
        let numbered = folder.join(format!("{stem} ({number}).toml"));
        if !numbered.exists() {
            return numbered;
        }
    }
    // Every name is taken, so a write that may not replace a file will fail.
    unnumbered
}

fn portable_stem(name: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || SAFE_PUNCTUATION.contains(c);
    let safe_name = name.replace(|c| !is_safe(c), "_");
    let stem = safe_name[..safe_name.floor_char_boundary(MAX_STEM_BYTES)].trim();
    let without_number = stem.trim_end_matches(char::is_numeric).to_lowercase();
    if without_number.is_empty() || WINDOWS_DEVICES.contains(&without_number.as_str()) {
        return format!("{stem}_");
    }
    stem.to_owned()
}
