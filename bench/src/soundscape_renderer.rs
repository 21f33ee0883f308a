//! Field's peer, the SoundScape Renderer, which runs in real time under JACK's dummy driver.

use std::f64::consts::TAU;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};

use crate::measure::best_of_rounds;
use crate::workload::{BLOCK_FRAMES, RATE_HZ};

/// Field's default array: 24 speakers on a circle of radius 1.5 m.
const SPEAKER_SETUP: &str = r#"<asdf><reproduction_setup><circular_array number="24"><first><position x="1.5" y="0"/>
        <orientation azimuth="-180"/></first></circular_array></reproduction_setup></asdf>"#;

/// The sources stand evenly on a circle, as Field's do by default.
const SOURCES: u32 = 16;
const SOURCE_RADIUS_M: f64 = 3.0;

const PREFILTER: &str =
    "/usr/share/ssr/impulse_responses/wfs_prefilters/wfs_prefilter_100_1300_48000.wav";

/// How long a program is given to start, and how long the renderer is then watched in each round.
const START_TIME: Duration = Duration::from_secs(2);
const ROUND_TIME: Duration = Duration::from_secs(2);

/// The processor time of a frame.
pub fn frame_ns(folder: &Path) -> Result<f64> {
    std::fs::write(folder.join("setup.asd"), SPEAKER_SETUP)?;
    std::fs::write(folder.join("scene.asd"), scene())?;
    let server_name = format!("tierce-bench-{}", std::process::id());
    let _jack = start_jack(&server_name)?;
    let mut renderer = start_renderer(folder, &server_name)?;
    best_of_rounds(|| {
        let start = Instant::now();
        let before_ns = renderer.processor_ns()?;
        std::thread::sleep(ROUND_TIME);
        let used_ns = renderer.processor_ns()? - before_ns;
        let frames = start.elapsed().as_secs_f64() * RATE_HZ as f64;
        Ok(used_ns / frames)
    })
}

fn scene() -> String {
    let mut sources = String::new();
    for number in 1..=SOURCES {
        let angle = f64::from(number) * TAU / f64::from(SOURCES);
        let x_m = SOURCE_RADIUS_M * angle.cos();
        let y_m = SOURCE_RADIUS_M * angle.sin();
        sources += &format!(
            r#"<source name="{number}" model="point"><port>{number}</port><position x="{x_m:.3}" y="{y_m:.3}"/></source>"#
        );
    }
    format!("<asdf><scene_setup>{sources}</scene_setup></asdf>")
}

fn start_jack(server_name: &str) -> Result<JackProcess> {
    let driver = format!("-d dummy -r {RATE_HZ} -p {BLOCK_FRAMES} -C {SOURCES} -P 24");
    let mut command = Command::new("jackd");
    command.args(["-r", "-n", server_name]).args(driver.split(' '));
    JackProcess::start(&mut command, server_name)
}

fn start_renderer(folder: &Path, server_name: &str) -> Result<JackProcess> {
    let mut command = Command::new("ssr-wfs.nox");
    command
        .current_dir(folder)
        .args(["--no-ip-server", "--no-websocket-server", "--threads=1", "-s", "setup.asd"])
        .arg(format!("--prefilter={PREFILTER}"))
        .arg("scene.asd");
    JackProcess::start(&mut command, server_name)
}

/// A JACK server or client of the benchmark's own, which is ended when this is dropped.
struct JackProcess {
    child: Child,
}

impl JackProcess {
    fn start(command: &mut Command, server_name: &str) -> Result<Self> {
        let child = command
            .env("JACK_DEFAULT_SERVER", server_name)
            .env("JACK_NO_START_SERVER", "1")
            .env("JACK_NO_AUDIO_RESERVATION", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        std::thread::sleep(START_TIME);
        Ok(Self { child })
    }

    /// The processor time of all its threads so far.
    fn processor_ns(&mut self) -> Result<f64> {
        ensure!(self.child.try_wait()?.is_none(), "the SoundScape Renderer has stopped");
        let mut total_ns = 0.0;
        for thread in std::fs::read_dir(format!("/proc/{}/task", self.child.id()))? {
            let statistics = std::fs::read_to_string(thread?.path().join("schedstat"))?;
            let running_ns: f64 = statistics.split(' ').next().unwrap_or_default().parse()?;
            total_ns += running_ns;
        }
        Ok(total_ns)
    }
}

impl Drop for JackProcess {
    fn drop(&mut self) {
        // SIGTERM lets JACK clear its shared memory away, which `Child::kill` would not.
        let _ = Command::new("kill").arg(self.child.id().to_string()).status();
        let _ = self.child.wait();
    }
}
