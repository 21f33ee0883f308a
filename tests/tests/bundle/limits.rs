//! The command under caps on memory, processor time and file size, and under an interrupt.

use std::path::Path;
use std::process::{Command, Output};
use std::time::Duration;

use tierce_tests::signal::noise;
use tierce_tests::wav::write_wav;

use crate::support::command::{folder_with_input, program, write_in};
use crate::support::process::stderr_of;

/// 500 MB of address space, and 10 s of a processor.
const CAPS: &str = "ulimit -v 500000; ulimit -t 10";

/// Runs the command after the shell commands in `caps`.
fn capped(folder: &Path, caps: &str, arguments: &str) -> Output {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{caps}; exec \"$@\""), "sh"]).arg(program());
    // Each thread's own heap would reserve 64 MB.
    shell.env("MALLOC_ARENA_MAX", "1").env("XDG_DATA_HOME", folder);
    shell.args(arguments.split('|')).current_dir(folder).output().unwrap()
}

/// The header of an 8-bit WAV file.
fn wav_header(channels: u16, rate_hz: u32, data_bytes: u32) -> Vec<u8> {
    let bytes_per_frame = channels;
    let fields: [&[u8]; 7] = [
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0",
        &channels.to_le_bytes(),
        &rate_hz.to_le_bytes(),
        &[0; 4], // The bytes in a second.
        &bytes_per_frame.to_le_bytes(),
        b"\x08\0data",
        &data_bytes.to_le_bytes(),
    ];
    fields.concat()
}

#[test]
fn what_is_beyond_a_limit_is_refused_in_little_memory_and_time() {
    let folder = folder_with_input();
    // Each reads the file named `a`.
    let layout = "layout|a";
    let scene = "render|field|--scene|a|-o|out.wav";
    let model = "render|bell|--note|A4|--model|a|-o|out.wav";
    let tuning = "render|bell|--note|A4|--tuning|a|-o|out.wav";
    let reverb = "render|field|in.wav|--reverb|a|-o|out.wav";
    let head = "render|field|in.wav|--head|a|-o|out.wav";
    let midi = "render|bell|--midi|a|-o|out.wav";
    let convert = "convert|a|-o|out.wav";
    let sound = "[[sound]]\nfile = in.wav\nposition = [0, 3]\n";
    let setup = "<asdf><reproduction_setup>";
    let entities = "<!DOCTYPE a [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;&a;'>]><asdf>&b;</asdf>";
    // A command, what the file holds, and a part of the refusal.
    let texts = [
        (layout, format!("x,y\n{}", "1,2\n".repeat(1025)), "line 1026: a layout has at most 1024"),
        (layout, format!("x,y\n{}", "1,2\n".repeat(900_000)), "at most 1024"),
        (layout, ",".repeat(4_000_000), "not a speaker layout"),
        (layout, "é".repeat(2_000_000), "not a speaker layout"),
        (
            layout,
            format!("{setup}<circular_array number='1e9'/></reproduction_setup></asdf>"),
            "at most 1024",
        ),
        (
            layout,
            format!("{setup}{}</reproduction_setup></asdf>", "<skip/>".repeat(90_000)),
            "no speaker",
        ),
        (layout, "<a>".repeat(1_000_000), "nested more than 32"),
        (layout, entities.into(), "not well-formed"),
        (layout, "{\"a\":".repeat(500_000), "recursion limit"),
        (layout, format!("{{\"a\":[{}0]}}", "0,".repeat(2_000_000)), "not an IEM"),
        (scene, sound.repeat(257), "at most 256 sounds"),
        (scene, format!("length = 1e9\n{sound}"), "line 1: length"),
        (scene, format!("a = {}", "[".repeat(400_000)), "line 1: "),
        (scene, format!("[{}a]", "a.".repeat(1_000_000)), "line 1: "),
        (scene, format!("{} = [{}]", "a".repeat(1_000_000), "0,".repeat(490_000)), "no key named"),
        (scene, "\n".repeat(4_000_000), "more than 500000"),
        (model, format!("prime_hz = 9\nmodes = [{}]", "{q=1},".repeat(100_000)), "1 to 128"),
        (model, " ".repeat(2_000_000), "larger than"),
        (tuning, "A\n2000000000\n2/1\n".into(), "from 1 to 10000"),
    ];
    let sounds = [
        (convert, wav_header(65_535, 48_000, u32::MAX), "the limit is 1024"),
        (convert, wav_header(1, u32::MAX, u32::MAX), "outside 1 kHz to 768 kHz"),
        (convert, wav_header(1, 1, u32::MAX), "outside 1 kHz to 768 kHz"),
    ];
    let refuses = |command: &str, cause: &str| {
        let outcome = capped(folder.path(), CAPS, command);
        let message = stderr_of(&outcome);
        assert_eq!(outcome.status.code(), Some(1), "{cause}: {:?} {message:.300}", outcome.status);
        assert!(message.len() < 1000, "{cause}: {message:.300}");
        assert!(message.starts_with("tierce: a: "), "{cause}: {message}");
        assert!(message.contains(cause), "{cause}: {message}");
    };
    let texts = texts.map(|(command, text, cause)| (command, text.into_bytes(), cause));
    for (command, bytes, cause) in texts.into_iter().chain(sounds) {
        write_in(&folder, "a", bytes);
        refuses(command, cause);
    }
    // A gigabyte that takes no room on the disk.
    write_in(&folder, "a", wav_header(1, 768_000, 1 << 30));
    let file = std::fs::File::options().write(true).open(folder.path().join("a")).unwrap();
    file.set_len(1 << 30).unwrap();
    for command in [layout, scene, tuning, head, midi] {
        refuses(command, "larger than");
    }
    refuses(model, "it is a recording");
    refuses(reverb, "longer than the limit");
    assert!(!folder.path().join("out.wav").exists());
}

#[test]
fn what_is_at_a_limit_works_in_little_memory_and_time() {
    let folder = folder_with_input();
    let ring = (0..1024).map(|n| format!("{},9\n", f64::from(n) * 360.0 / 1024.0));
    write_in(&folder, "ring.csv", format!("azimuth,distance\n{}", String::from_iter(ring)));
    write_in(&folder, "wide.wav", [wav_header(1024, 1000, u32::MAX), vec![9; 8192]].concat());
    write_wav(&folder.path().join("tick.wav"), 44_100, &[noise(3, 1)]);
    let sound = "[[sound]]\nfile = tick.wav\nloop = true\nposition = [0, 3]\n";
    write_in(
        &folder,
        "loop.toml",
        format!("length = 60\n[set]\nSpeakers = 1\n{}", sound.repeat(4)),
    );
    write_in(&folder, "many.toml", format!("length = 0.05\n{}", sound.repeat(256)));
    for command in [
        "render|field|in.wav|--layout|ring.csv|--seconds|0.05",
        "convert|wide.wav|--rate|768000",
        "render|field|--scene|loop.toml",
        "render|field|--scene|many.toml",
    ] {
        let outcome = capped(folder.path(), CAPS, &format!("{command}|-o|out.wav"));
        assert!(outcome.status.success(), "{command}: {outcome:?}");
    }
}

/// Asserts that the command failed, and left `in.wav`, the old `out.wav` and nothing else.
fn assert_untouched(folder: &Path, outcome: &Output) {
    assert!(outcome.status.code() == Some(1), "{outcome:?}");
    assert!(stderr_of(outcome).contains("out.wav"), "{outcome:?}");
    assert_eq!(std::fs::read(folder.join("out.wav")).unwrap(), b"precious");
    assert_eq!(std::fs::read_dir(folder).unwrap().count(), 2);
}

#[test]
fn a_full_disk_leaves_the_old_file_whole() {
    let folder = folder_with_input();
    write_in(&folder, "out.wav", "precious");
    for (blocks, command) in [
        (9, "render|slope|in.wav"),
        (9, "convert|in.wav"),
        (9, "plot|slope"),
        (0, "correct|in.wav"),
    ] {
        let caps = format!("ulimit -f {blocks}");
        let outcome = capped(folder.path(), &caps, &format!("{command}|-o|out.wav"));
        assert_untouched(folder.path(), &outcome);
    }
}

#[test]
fn an_interrupt_leaves_the_old_file_whole() {
    let folder = folder_with_input();
    write_in(&folder, "out.wav", "precious");
    for signal in ["INT", "TERM"] {
        let mut command = Command::new(program());
        command.args("render chorus in.wav --seconds 3000 --bits 16 -o out.wav".split(' '));
        let child =
            command.current_dir(&folder).stderr(std::process::Stdio::piped()).spawn().unwrap();
        // It has begun once its temporary file is there.
        let has_begun = (0..6000).any(|_| {
            std::thread::sleep(Duration::from_millis(5));
            std::fs::read_dir(&folder).unwrap().count() > 2
        });
        let kill = format!("kill -{signal} {}", child.id());
        Command::new("sh").args(["-c", &kill]).status().unwrap();
        assert_untouched(folder.path(), &child.wait_with_output().unwrap());
        assert!(has_begun);
    }
}
