"""What the scripts for `tierce play` share. They take the command's path, and work in the current folder."""

import contextlib
import faulthandler
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np
import soundfile

RATE_HZ = 48000
# Enough for a busy machine.
PATIENCE_S = 60
SAME_SOUND_DB = -100
PINK_NOISE = ["slope", "--preset", "Pink Noise"]

# A server that hangs must fail the test, and not hold it up for ever.
faulthandler.dump_traceback_later(4 * PATIENCE_S, exit=True)


def wait_until(what: str, is_done: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not is_done():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.02)


@contextlib.contextmanager
def running(*command: str, **streams: int) -> Iterator[subprocess.Popen]:
    with subprocess.Popen(command, **streams) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()


@contextlib.contextmanager
def playing(*arguments: str) -> Iterator[subprocess.Popen]:
    """`tierce play`, from when it has said that it plays."""
    streams = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with running(sys.argv[1], "play", *arguments, **streams, text=True) as process:
        process.said = ""
        while "Ctrl+C stops it" not in process.said:
            line = process.stderr.readline()
            assert line, process.said
            process.said += line
        yield process


def play(*arguments: str) -> subprocess.CompletedProcess:
    return subprocess.run([sys.argv[1], "play", *arguments], capture_output=True, text=True, timeout=PATIENCE_S)


def interrupt(process: subprocess.Popen) -> None:
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE_S) == 0 and "dropouts" in process.stderr.read()


def assert_refused(arguments: list[str], *phrases: str) -> None:
    outcome = play(*arguments)
    assert outcome.returncode == 1 and all(phrase in outcome.stderr for phrase in phrases), outcome.stderr


def assert_fails(process: subprocess.Popen, phrase: str) -> None:
    assert process.wait(PATIENCE_S) == 1
    message = process.stderr.read()
    assert phrase in message, message


def render(*arguments: str) -> np.ndarray:
    subprocess.run([sys.argv[1], "render", *arguments, "-o", "expected.wav"], check=True)
    return soundfile.read("expected.wav", always_2d=True)[0]


def write_noise(name: str, frames: int, rate_hz: int = RATE_HZ) -> np.ndarray:
    noise = np.random.default_rng(frames).uniform(-0.2, 0.2, frames).astype(np.float32)
    soundfile.write(name, noise, rate_hz, "FLOAT")
    return noise


def assert_contains(recording: np.ndarray, expected: np.ndarray) -> None:
    """The recording must hold all that is expected, from where that first fits."""
    start = np.abs(expected).max(axis=1).argmax()
    mark = expected[start]
    places = np.flatnonzero(np.abs(recording - mark).max(axis=1) < 1e-6) - start
    assert len(places) > 0 and places[0] >= 0, "the recording lacks the loudest frame"
    error = recording[places[0] :][: len(expected)] - expected
    error_db = 20 * np.log10(np.abs(error).max() / np.abs(expected).max() + 1e-30)
    assert error_db < SAME_SOUND_DB, f"it differs by {error_db:.1f} dB"


def pitch_hz(signal: np.ndarray, low_hz: float, high_hz: float) -> float:
    """The strongest frequency in a band."""
    hz = np.fft.rfftfreq(len(signal), 1 / RATE_HZ)
    return hz[(np.abs(np.fft.rfft(signal)) * ((hz > low_hz) & (hz < high_hz))).argmax()]
