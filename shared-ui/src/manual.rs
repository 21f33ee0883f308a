//! The manual, which the build has turned into web pages.

use std::path::{Path, PathBuf};

/// Each page's name and its HTML.
const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

/// That of a plugin which has no page of its own.
const FIRST_PAGE: &str = "editors";

/// Opens a plugin's page in the user's web browser, and returns what to tell the user.
pub fn open(plugin_key: &str) -> String {
    let cache = dirs::cache_dir().unwrap_or_else(std::env::temp_dir);
    let folder = cache.join("Tierce").join("Manual");
    match write_pages(&folder, plugin_key) {
        Ok(page) if open::that_detached(&page).is_ok() => {
            format!("The manual opens in your web browser, from {}.", page.display())
        }
        Ok(page) => format!("No web browser was found. The manual is {}.", page.display()),
        Err(error) => format!("The manual could not be written to {}: {error}.", folder.display()),
    }
}

/// Returns the file of the plugin's page.
fn write_pages(folder: &Path, plugin_key: &str) -> std::io::Result<PathBuf> {
    let file_of = |name: &str| folder.join(format!("{name}.html"));
    std::fs::create_dir_all(folder)?;
    for (name, html) in PAGES {
        std::fs::write(file_of(name), html)?;
    }
    let has_page = PAGES.iter().any(|(name, _)| *name == plugin_key);
    Ok(file_of(if has_page { plugin_key } else { FIRST_PAGE }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_link_leads_to_a_page_and_a_heading() {
        let mut links = 0;
        for (name, html) in PAGES {
            let targets = html.split("href=\"").skip(1).filter_map(|rest| rest.split('"').next());
            for target in targets.filter(|target| !target.starts_with("https:")) {
                let (file, heading) = target.split_once('#').unwrap_or((target, ""));
                let page = file.strip_suffix(".html").unwrap_or(name);
                let (_, linked) = PAGES.iter().find(|(name, _)| *name == page).expect(target);
                let has_heading = linked.contains(&format!("id=\"{heading}\""));
                assert!(heading.is_empty() || has_heading, "{name}: {target}");
                links += 1;
            }
        }
        assert!(links > PAGES.len() * PAGES.len());
    }
}
