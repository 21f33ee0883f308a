//! The command of another system, under Wine or QEMU, beside this machine's.

use std::path::Path;
use std::process::Command;

use tierce_tests::signal::difference_db;
use tierce_tests::wav::read_wav;
use tierce_tests::{command_under, fixture};

use crate::support::bounds::SAME_SOUND_DB;
use crate::support::command::{folder_with_stored_files, program};
use crate::support::process::succeed;

/// What the presets and stored files leave out: automation, other rates, convolution and later features.
const MORE_CASES: [&str; 11] = [
    "render|field|in.wav|--preset|Firefly|--set|Delivery=Binaural|--seconds|0.5",
    "render|slope|in.wav|--automate|Cutoff=0s:20,0.5s:20k|--automate|Order=0s:4,0.5s:0",
    "render|chorus|in.wav|--automate|Delay=0s:1,0.5s:40|--set|Voices=16",
    "render|field|in.wav|--automate|Source 1 X=0s:-4,0.5s:4|--set|Room=50|--seconds|0.5",
    "render|field|in.wav|--reverb|in.wav|--seconds|0.5",
    "render|bell|--note|C3|--rate|96000|--seconds|0.5",
    "render|bell|--note|C4|--preset|Hang|--set|Strike Noise=50|--seconds|0.5",
    "render|resonator|in.wav|--seconds|0.5",
    "render|chorus|in.wav|--preset|Analog Flanger|--seconds|0.5",
    "render|slope|in.wav|--preset|Auto-Wah|--seconds|0.5",
    "convert|in.wav|--rate|44100",
];

fn written_by(mut command: Command, folder: &Path, case: &str) -> Vec<Vec<f32>> {
    succeed(command.current_dir(folder).args(case.split('|')).args(["-o", "out.wav"]));
    read_wav(&folder.join("out.wav"))
}

#[test]
#[ignore = "`cargo xtask test --other-systems` runs it"]
fn its_renders_are_this_machines_within_100_db() {
    let runner = std::env::var("TIERCE_OTHER_RUNNER").unwrap();
    let other_program = std::env::var("TIERCE_OTHER_COMMAND").unwrap();
    let released = std::fs::read_to_string(fixture("released-sound.txt")).unwrap();
    let names = released.lines().map(|line| line.split_once(": ").unwrap().0);
    let cases = Vec::from_iter(names.filter(|name| name.starts_with("render|")).chain(MORE_CASES));
    let compare_every_other_from = |first: usize| {
        let folder = folder_with_stored_files();
        let compare = |&case: &&str| {
            let here = written_by(Command::new(program()), folder.path(), case);
            let there = written_by(command_under(&runner, &other_program), folder.path(), case);
            assert_eq!([here.len(), here[0].len()], [there.len(), there[0].len()], "{case}");
            (difference_db(&here, &there), case.to_owned())
        };
        Vec::from_iter(cases[first..].iter().step_by(2).map(compare))
    };
    let mut differences = std::thread::scope(|scope| {
        let odd = scope.spawn(|| compare_every_other_from(1));
        [compare_every_other_from(0), odd.join().unwrap()].concat()
    });
    differences.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    println!("The largest of {} differences, in dB: {:.0?}", differences.len(), &differences[..3]);
    assert!(differences.iter().all(|&(db, _)| db < SAME_SOUND_DB), "{differences:#.0?}");
}
