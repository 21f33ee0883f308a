"""`tierce play` on a PulseAudio server whose devices are made up, recorded by that server's own tools."""

import contextlib
import os
import pathlib
import subprocess
import time
from collections.abc import Iterator

import numpy as np
from live import (
    PINK_NOISE,
    RATE_HZ,
    assert_contains,
    assert_fails,
    assert_refused,
    interrupt,
    pitch_hz,
    play,
    playing,
    render,
    running,
    wait_until,
    write_noise,
)

CHANNEL_MAPS = {
    "laptop": "front-left,front-right",
    "hall": ",".join(f"aux{channel}" for channel in range(24)),
    # ALSA's order, which is not that of a WAV file.
    "cinema": "front-left,front-right,rear-left,rear-right,front-center,lfe",
}
TAPE = pathlib.Path("tape.raw")


def pactl(*arguments: str) -> subprocess.CompletedProcess:
    return subprocess.run(["pactl", *arguments], capture_output=True, text=True)


def add_output(name: str) -> str:
    """Returns the number of its module."""
    settings = f"sink_name={name} rate={RATE_HZ} format=float32le channel_map={CHANNEL_MAPS[name]} norewinds=1"
    description = f"sink_properties=device.description={name.title()}"
    return pactl("load-module", "module-null-sink", *settings.split(), description).stdout.strip()


@contextlib.contextmanager
def recording(name: str) -> Iterator[None]:
    channel_map = CHANNEL_MAPS[name]
    options = f"-d {name}.monitor --format=float32le --rate={RATE_HZ} --latency-msec=50 --channel-map={channel_map}"
    command = ["parec", *options.split(), f"--channels={len(channel_map.split(','))}"]
    with TAPE.open("wb") as file, running(*command, stdout=file):
        wait_until("it records", lambda: TAPE.stat().st_size > 0)
        yield


def taken(channels: int) -> np.ndarray:
    samples = np.fromfile(TAPE, dtype="<f4")
    return samples[: len(samples) // channels * channels].reshape(-1, channels)


def assert_plays(piece: list[str], name: str, order: list[int]) -> None:
    """`order` gives the file's channel for each of the device's. A busy machine may drop out, and tries again."""
    for _ in range(10):
        with recording(name):
            outcome = play(*piece, "--device", name)
            assert outcome.returncode == 0, outcome.stderr
            time.sleep(0.3)
        if "dropouts 0" in outcome.stderr:
            return assert_contains(taken(len(order)), render(*piece)[:, order])
    raise AssertionError(outcome.stderr)


def each_channel_reaches_its_own_speaker() -> None:
    # The server may lose the start of a stream while it shortens its own buffer.
    pathlib.Path("scene.toml").write_text("[[sound]]\nfile = 'in.wav'\nstart = 0.3\nposition = [-2, 1]")
    write_noise("in.wav", 10_000)
    assert_plays(["field", "--scene", "scene.toml"], "hall", list(range(24)))
    assert_plays(["field", "--scene", "scene.toml", "--set", "Delivery=5.1"], "cinema", [0, 1, 4, 5, 2, 3])
    render("field", "--scene", "scene.toml", "--set", "Speakers=1")
    os.rename("expected.wav", "mono.wav")
    assert_plays(["slope", "mono.wav"], "laptop", [0, 0])


def a_keyboard_plays_bell_through_a_live_effect() -> None:
    os.mkfifo("keys")
    keys = os.open("keys", os.O_RDWR)
    with playing("bell", "--midi-device", "./keys", "--device", "cinema") as bell:
        with recording("laptop"), playing("slope", "--input-device", "Monitor of Cinema") as effect:
            # The second note has running status.
            os.write(keys, bytes([0x90, 30, 1, 69, 120]))
            wait_until("a second has sounded", lambda: np.count_nonzero(np.abs(taken(2)[:, 0]) > 1e-4) > RATE_HZ)
            interrupt(effect)
        interrupt(bell)
    assert abs(pitch_hz(taken(2)[:, 0], 400, 480) - 440) < 3


def what_is_missing_or_narrow_is_refused_with_a_list() -> None:
    listing = ["Laptop: 2 channels at 48000 Hz (default)", "Hall: 24 channels"]
    assert_refused([*PINK_NOISE, "--device", "nothing"], "no output is named", *listing)
    assert_refused(["field", "--scene", "scene.toml"], "this needs 24", "Delivery=Binaural", *listing)
    assert_refused(["chorus"], "needs an input file, or --input-device", "Monitor of Hall")


folder = os.getcwd()
os.environ.update(HOME=folder, XDG_RUNTIME_DIR=folder, PULSE_SERVER=f"unix:{folder}/socket")
protocol = f"module-native-protocol-unix auth-anonymous=1 socket={folder}/socket"
options = "-n --exit-idle-time=-1 --realtime=no --high-priority=no --use-pid-file=no --disable-shm"
with running("pulseaudio", *options.split(), "-L", protocol, stderr=subprocess.DEVNULL) as server:
    wait_until("PulseAudio runs", lambda: pactl("info").returncode == 0)
    modules = {name: add_output(name) for name in CHANNEL_MAPS}
    pactl("set-default-sink", "laptop")
    each_channel_reaches_its_own_speaker()
    a_keyboard_plays_bell_through_a_live_effect()
    what_is_missing_or_narrow_is_refused_with_a_list()
    with playing(*PINK_NOISE, "--device", "hall") as process:
        pactl("unload-module", modules["hall"])
        assert_fails(process, "the output has gone")
    with playing(*PINK_NOISE) as process:
        server.kill()
        assert_fails(process, "the sound server has stopped")
