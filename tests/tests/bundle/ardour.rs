//! The plugins on Ardour's tracks. The scripts in `hosts/` hold the expectations.

use tierce_tests::built;

use crate::support::ardour::Ardour;
use crate::support::home::Home;
use crate::support::process::succeed;

#[test]
fn each_plugin_plays_on_mono_stereo_surround_and_24_channel_tracks_strict_or_flexible() {
    let home = Home::new();
    std::fs::create_dir(home.join(".vst3")).unwrap();
    succeed(home.command("cp").arg("-a").arg(built("bundled/Tierce.vst3")).arg(".vst3"));
    let Some(ardour) = Ardour::scan(&home) else { return };
    ardour.new_project();
    ardour.run("tracks_in_ardour.lua");
    ardour.check("from_ardours_tracks.py");
}
