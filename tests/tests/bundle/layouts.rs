//! Other people's layout files, and `tierce layout`.

use std::path::Path;

use tierce_tests::provided;
use tierce_tests::signal::peak;

use crate::support::command::{folder_with_input, printed, render, tierce, write_in};
use crate::support::process::stderr_of;

#[test]
fn every_reference_layout_loads_right_reads_back_and_plays() {
    let Some(data) = provided("TIERCE_TEST_DATA") else { return };
    // Each file, its number of speakers (0 leaves that unchecked), and the start of one row, worked
    // out from the file.
    let layouts = [
        ("asdf/2.0.asd", 2, "1,-0.75,1.3,0.5,-0.866025,speaker"),
        ("asdf/2.1.asd", 3, "3,0,0,0,1,subwoofer"),
        ("asdf/8channels.asd", 8, "8,"),
        ("asdf/circle.asd", 56, "15,-1.5,0,1,0,"),
        (
            "asdf/loudspeaker_setup_with_nearly_all_features.asd",
            40,
            "44,-1.5,-3,0.707107,0.707107,",
        ),
        ("asdf/rounded_rectangle.asd", 60, "12,-2.4775,1,1,0,"),
        ("csv/example_array_4LS_2D.csv", 4, "2,0,1,0,-1,speaker,0,0,1"),
        ("csv/wfs_university_rostock_2018.csv", 64, "1,1.8555,0.12942,-1,0,speaker,0,0,0.1877"),
        ("iem/iem-7point1.json", 7, "8,"),
        ("iem/iem-4plus5plus0.json", 5, "1,"),
        ("iem/iem-9plus10plus3.json", 10, "1,"),
        ("iem/iem-CUBE.json", 12, "1,0,1.5,0,-1,"),
        ("iem/iem-test2.json", 0, "1,-0.75,1.299038,"),
        ("iem/spaudiopy-Aalto_subset_C.json", 0, ""),
        ("iem/spaudiopy-Partial_frontal.json", 0, "1,1.477212,0.260472,"),
    ];
    let folder = folder_with_input();
    for (name, count, row) in layouts {
        let path = data.join(format!("layouts-{name}"));
        let table = printed(&format!("layout|{}", path.display()));
        assert!(count == 0 || table.lines().count() == count + 1, "{name}: {table}");
        assert!(table.contains(&format!("\n{row}")), "{name}: {table}");
        write_in(&folder, "again.csv", &table);
        assert_eq!(tierce(folder.path(), "layout|again.csv").stdout, table.as_bytes(), "{name}");
        let last_row = table.lines().last().unwrap();
        let last_channel: usize = last_row.split(',').next().unwrap().parse().unwrap();
        let sound = render(&folder, &format!("field|in.wav|--layout|{}", path.display()));
        assert_eq!(sound.len(), last_channel, "{name}");
        assert!((0.02..2.0).contains(&peak(&sound.concat())), "{name}");
    }
    for name in ["live_input", "nearly_all_features", "simple"] {
        let path = data.join(format!("layouts-asdf/scene-{name}.asd"));
        let outcome = tierce(Path::new("."), &format!("layout|{}", path.display()));
        assert!(!outcome.status.success());
        assert!(stderr_of(&outcome).contains("it is a scene"));
    }
}

#[test]
fn closed_shapes_rank_first_for_sources_all_round() {
    let ranking = printed("layout|--room|4x3|--speakers|32");
    let mut best: Vec<&str> =
        ranking.lines().skip(1).take(2).filter_map(|row| row.split(',').next()).collect();
    best.sort_unstable();
    assert!(best == ["Circle", "Square"], "{ranking}");
    assert!(ranking.lines().count() == 6, "{ranking}");
}
