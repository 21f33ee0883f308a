//! Field on several tracks, with one hall. Tests share a process, so each has a group of its own.

use std::time::Duration;

use tierce_tests::host::{Api, Plugin, Transport};
use tierce_tests::signal::{RATE_HZ, difference_db, excerpt, noise};
use tierce_tests::test_in_both_formats;

use crate::support::bounds::SAME_SOUND_DB;
use crate::support::hall::{positions_table, room_m};
use crate::support::state::{set_state_text, state_text};

/// An inactive instance with `settings`, which is then put in a `group`.
fn track(api: Api, group: u8, settings: &str) -> Plugin {
    api.plugin("field", &format!("{settings};Group={group}"))
}

fn restored(api: Api, state: &[u8]) -> Plugin {
    let mut plugin = api.plugin("field", "");
    assert!(plugin.load(state));
    plugin
}

fn set(plugin: &mut Plugin, name: &str, text: &str) {
    let action = plugin.typed(name, text);
    plugin.flush(action);
}

/// Waits, as an idle host does, until `is_done` holds for a `plugin`.
fn wait_until(what: &str, plugin: &mut Plugin, is_done: impl Fn(&mut Plugin) -> bool) {
    /// A minute, for a busy machine.
    const MAX_POLLS: usize = 6000;
    for _ in 0..MAX_POLLS {
        plugin.main.idle();
        if is_done(plugin) {
            return;
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    panic!("waited in vain until {what}");
}

fn assert_comes_to_show(plugin: &mut Plugin, name: &str, text: &str) {
    wait_until(&format!("{name} is {text}"), plugin, |plugin| plugin.shown(name) == text);
}

/// The number of speakers, after all changes have been carried over, as they are for a save.
fn speakers(plugin: &mut Plugin) -> String {
    plugin.save();
    plugin.shown("Speakers")
}

fn a_new_track_adopts_the_hall_and_keeps_its_own_sources_and_wiring(api: Api) {
    let layout = positions_table(&room_m());
    let mut first = track(api, 1, "Array=File;Room=30;Source 1 X=2;First Speaker=3");
    set_state_text(&mut first, "layout", &layout);
    let mut second = track(api, 1, "Speakers=8;Room=80");
    assert_comes_to_show(&mut second, "Array", "File");
    assert_eq!(state_text(&mut second, "layout"), layout);
    for plugin in [&mut first, &mut second] {
        assert_eq!([speakers(plugin), plugin.shown("Room")], ["24", "30 %"]);
    }
    assert_eq!([second.shown("Source 1 X"), second.shown("First Speaker")], ["0 m", "1"]);
}

fn a_change_reaches_the_group_and_its_hosts_and_no_one_else(api: Api) {
    let [mut first, mut second, mut stranger] = [2, 2, 3].map(|group| track(api, group, ""));
    first.save();
    set(&mut second, "Speakers", "12");
    assert_comes_to_show(&mut first, "Speakers", "12");
    // Where a VST3 host has no timers, it can be told only while it plays.
    let mut first = first.activate(RATE_HZ);
    wait_until("its host is told", &mut first, |plugin| {
        plugin.render(&[0.0; 512], &[]);
        plugin.log().value_changes.get() > 0 && plugin.log().dirty_marks.get() > 0
    });

    let turn = first.typed("Listener Facing", "90");
    first.render(&[0.0; 512], &[(100, turn)]);
    assert_comes_to_show(&mut second, "Listener Facing", &first.shown("Listener Facing"));
    assert_eq!(speakers(&mut stranger), "24");

    set(&mut second, "Group", "0");
    set(&mut second, "Speakers", "5");
    assert_eq!([speakers(&mut second), speakers(&mut first)], ["5", "12"]);
}

fn each_track_saves_the_whole_hall(api: Api) {
    let first = track(api, 4, "Speakers=10;Radius=3;Room=25");
    let mut second = track(api, 4, "Source 1 X=2");
    let state = second.save();
    drop([first, second]);
    let mut alone = api.playing("field", "Speakers=10;Radius=3;Room=25;Source 1 X=2", RATE_HZ);
    let input = noise(5000, 1);
    assert!(
        restored(api, &state).activate(RATE_HZ).render(&input, &[]) == alone.render(&input, &[])
    );
}

fn a_copied_track_joins_and_a_restored_one_does_not_bring_back_its_old_hall(api: Api) {
    let mut first = track(api, 5, "Speakers=10");
    let old_state = first.save();
    let mut copy = restored(api, &old_state);
    set(&mut copy, "Speakers", "14");
    assert_eq!(speakers(&mut first), "14");
    // A track was deleted before that change, and comes back. Some hosts load a state twice.
    let mut undeleted = restored(api, &old_state);
    assert!(undeleted.load(&old_state));
    assert_eq!([speakers(&mut undeleted), speakers(&mut first)], ["14", "14"]);
}

fn an_undo_on_one_track_takes_the_whole_group_back(api: Api) {
    let [mut first, mut second] = [6, 6].map(|group| track(api, group, "Speakers=10"));
    let before = first.save();
    set(&mut first, "Speakers", "14");
    assert_eq!(speakers(&mut second), "14");
    assert!(first.load(&before));
    assert_eq!([speakers(&mut first), speakers(&mut second)], ["10", "10"]);
}

fn two_open_projects_with_one_number_keep_their_own_halls(api: Api) {
    let saved_project = |settings: &str| {
        [7, 7].map(|group| track(api, group, settings)).map(|mut plugin| plugin.save())
    };
    let states = ["Speakers=10", "Speakers=16"].map(saved_project);
    let [mut small, mut large] = states.map(|states| states.map(|state| restored(api, &state)));
    assert_eq!([speakers(&mut small[1]), speakers(&mut large[1])], ["10", "16"]);
    set(&mut small[0], "Speakers", "11");
    set(&mut large[1], "Speakers", "17");
    assert_eq!([speakers(&mut small[1]), speakers(&mut large[0])], ["11", "17"]);
}

fn a_group_adds_up_to_one_instance_with_the_same_sources(api: Api) {
    const HALL: &str = "Array=Square;Radius=2;Speakers=20;Reference X=0.3";
    const SOURCES: [&str; 3] =
        ["X=2;Y=5;Motion=Circle;Motion Period=1", "X=-0.5;Y=0.4;Spread=40", "X=-6;Y=-1;Type=Plane"];
    let as_source = |number: usize, source: &str| {
        String::from_iter(source.split(';').map(|setting| format!("Source {number} {setting};")))
    };
    let play = |plugin: Plugin, inputs: usize| {
        let mut plugin = plugin.activate(RATE_HZ);
        plugin.fed_inputs = inputs;
        plugin.transport = Some(Transport::new(100.0, 3.0));
        plugin.render(&noise(10_000, 1), &[])
    };
    let all =
        String::from_iter((1..).zip(SOURCES).map(|(number, source)| as_source(number, source)));
    let expected = play(api.plugin("field", &format!("{HALL};Input=Separate;Sources=3;{all}")), 3);

    let _first = track(api, 8, HALL);
    let mut sum = vec![vec![0.0; 10_000]; expected.len()];
    for source in SOURCES {
        for (sums, samples) in sum.iter_mut().zip(play(track(api, 8, &as_source(1, source)), 2)) {
            sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
        }
    }
    assert!(difference_db(&expected, &sum) < SAME_SOUND_DB);
}

fn a_bounce_follows_another_tracks_automation_of_the_hall_without_waiting(api: Api) {
    const SETTLED_FRAMES: usize = 12_000;
    let [mut leader, mut follower] = [9, 9].map(|group| {
        let mut plugin = track(api, group, "Output=Headphones");
        plugin.main.set_offline(true);
        plugin.activate(RATE_HZ)
    });
    let turn = leader.typed("Listener Facing", "90");
    let input = noise(2 * SETTLED_FRAMES, 1);
    let expected = leader.render(&input, &[(0, turn)]);
    let followed = follower.render(&input, &[]);
    let [expected, followed] = [expected, followed].map(|ears| excerpt(&ears, SETTLED_FRAMES..));
    assert!(difference_db(&expected, &followed) < SAME_SOUND_DB);
}

test_in_both_formats!(
    a_new_track_adopts_the_hall_and_keeps_its_own_sources_and_wiring,
    a_change_reaches_the_group_and_its_hosts_and_no_one_else,
    each_track_saves_the_whole_hall,
    a_copied_track_joins_and_a_restored_one_does_not_bring_back_its_old_hall,
    an_undo_on_one_track_takes_the_whole_group_back,
    two_open_projects_with_one_number_keep_their_own_halls,
    a_group_adds_up_to_one_instance_with_the_same_sources,
    a_bounce_follows_another_tracks_automation_of_the_hall_without_waiting,
);
