"""`tierce play` on JACK's dummy driver, recorded by a client of this script."""

import contextlib
import os
import pathlib
import socket
import subprocess
from collections.abc import Iterator

import jack
import numpy as np
from live import (
    PINK_NOISE,
    RATE_HZ,
    assert_contains,
    assert_fails,
    assert_refused,
    interrupt,
    play,
    playing,
    render,
    running,
    wait_until,
    write_noise,
)
from pythonosc.udp_client import SimpleUDPClient

# JACK has room for eight names, and frees that of a killed server only when it is used again.
SERVER = "tierce-tests"
# Not a multiple of the 32 frames in which automation moves.
PERIOD_FRAMES = 1000
ON_TAPE = ["--driver", "jack", "--device", "tape"]
NOTE_FRAME = 333


class Tape:
    """A client that records 24 ports, and plays a signal and one note when it is told to."""

    def __init__(self) -> None:
        self.client = jack.Client("tape", no_start_server=True)
        self.inputs = [self.client.inports.register(f"in_{number}") for number in range(1, 25)]
        self.blocks: list[np.ndarray] = []
        self.client.set_process_callback(self.record)
        self.client.activate()
        # Another client, so that the graph has no loop.
        self.source = jack.Client("source", no_start_server=True)
        self.output = self.source.outports.register("out")
        self.keys = self.source.midi_outports.register("keys")
        self.unplayed = np.zeros(0)
        self.strikes = False
        self.source.set_process_callback(self.play)
        self.source.activate()

    def record(self, _frames: int) -> None:
        self.blocks.append(np.array([port.get_array() for port in self.inputs]).T)

    def play(self, frames: int) -> None:
        block, self.unplayed = self.unplayed[:frames], self.unplayed[frames:]
        self.output.get_array()[:] = np.pad(block, (0, frames - len(block)))
        self.keys.clear_buffer()
        if self.strikes:
            self.strikes = False
            self.keys.write_midi_event(NOTE_FRAME, [0x90, 69, 102])

    def run_for(self, time_s: float) -> None:
        count = len(self.blocks) + time_s * RATE_HZ / PERIOD_FRAMES
        wait_until("it has recorded", lambda: len(self.blocks) > count)

    def take(self) -> np.ndarray:
        blocks, self.blocks = self.blocks, []
        return np.concatenate(blocks)


def a_piece_is_what_render_writes_and_ends_by_itself() -> None:
    write_noise("in.wav", 20_000)
    for piece, channels in [
        (["field", "in.wav", "--automate", "Source 1 X=0:-3,0.4:3", "--set", "Room=40", "--tail", "0.6"], 24),
        (["bell", "--note", "A4", "--note", "E5@0.2s", "--seconds", "0.5"], 2),
    ]:
        assert play(*piece, *ON_TAPE).returncode == 0
        assert_contains(tape.take()[:, :channels], render(*piece))


def a_slice_is_a_part_of_the_array() -> None:
    piece = ["field", "in.wav", "--set", "Speakers=100", "--set", "First Speaker=81"]
    assert play(*piece, "--channels", "12", *ON_TAPE).returncode == 0
    assert_contains(tape.take(), np.pad(render(*piece)[:, :12], [(0, 0), (0, 12)]))


def a_loop_is_the_scene_written_out() -> None:
    write_noise("flying.wav", 33_600)
    write_noise("converted.wav", 11_025, 44_100)
    write_noise("bed.wav", 7001)
    head = "[set]\nRoom = 30\nLimiter = 'On'\nCeiling = -20\n"
    head += "[[sound]]\nfile = 'bed.wav'\nloop = true\ntype = 'plane'\nposition = [0, -3]\n"

    def write_scene(name: str, passes: int, is_looped: str) -> None:
        """Beside the bed, a sound flies there and back in each pass, and a converted one comes later."""
        path = [[0.35 * step, [-1, 1][step % 2], [4, 3][step % 2]] for step in range(2 * passes + 1)]
        scene = f"length = {0.7 * passes}\n{head}[[sound]]\nfile = 'flying.wav'\nloop = {is_looped}\npath = {path}\n"
        for turn in range(passes):
            scene += f"[[sound]]\nfile = 'converted.wav'\nstart = {0.2 + 0.7 * turn}\nposition = [0.5, 0.5]\n"
        pathlib.Path(name).write_text(scene)

    write_scene("once.toml", 1, "false")
    write_scene("thrice.toml", 3, "true")
    assert play("field", "--scene", "once.toml", "--loop", "--seconds", "2", *ON_TAPE).returncode == 0
    assert_contains(tape.take(), render("field", "--scene", "thrice.toml", "--seconds", "2"))


def a_live_input_is_a_source_that_osc_moves() -> None:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        assert_refused(["field", "--osc", "--osc-port", str(port), *ON_TAPE], "another program is using it")
    with playing("field", "--input-device", "source", "--osc", "--osc-port", str(port), *ON_TAPE):
        SimpleUDPClient("127.0.0.1", port).send_message("/adm/obj/1/xy", [-0.25, 0.0])
        tape.run_for(0.6)
        tape.unplayed = write_noise("in.wav", 10_000)
        tape.run_for(0.5)
    assert_contains(tape.take(), render("field", "in.wav", "--set", "Source 1 X=-2.5", "--set", "Source 1 Y=0"))


def a_note_sounds_on_its_own_frame() -> None:
    with playing("bell", "--midi-device", "source:keys", *ON_TAPE):
        tape.run_for(0.1)
        tape.strikes = True
        tape.run_for(0.5)
    recording = tape.take()[:, :2]
    assert np.flatnonzero(recording[:, 0])[0] % PERIOD_FRAMES == NOTE_FRAME
    assert_contains(recording, render("bell", "--note", "A4", "--seconds", "0.3"))


def ctrl_c_fades_out() -> None:
    with playing(*PINK_NOISE, *ON_TAPE) as process:
        tape.run_for(0.3)
        interrupt(process)
    sound = np.trim_zeros(tape.take()[:, 0])
    assert sound[:4800].std() > 0.05 and np.abs(sound[-480:]).max() < 0.002


def every_speaker_has_a_named_port() -> None:
    with playing("field", "--driver", "jack", "--set", "Speakers=200", "--set", "First Speaker=51") as process:
        assert "system has 2 channels, and this needs 150" in process.said
        names = [port.shortname for port in tape.client.get_ports("tierce:", is_output=True)]
        assert names == [f"speaker_{number}" for number in range(51, 201)]


def a_device_that_is_missing_or_narrow_is_refused_with_a_list() -> None:
    listing = ["system: 2 channels at 48000 Hz (default)", "tape: 24 channels"]
    assert_refused([*PINK_NOISE, "--driver", "jack", "--device", "nothing"], "no output is named", *listing)
    assert_refused(["field", "--driver", "jack", "--device", "system"], "this needs 24", *listing)
    assert_refused([*PINK_NOISE, "--rate", "44100", *ON_TAPE], "runs at 48000 Hz")
    assert all(line in play("--list-devices", "--driver", "jack").stdout for line in listing)


def server_is_up() -> bool:
    return "The outputs" in play("--list-devices", "--driver", "jack").stdout


@contextlib.contextmanager
def serving(*options: str) -> Iterator[subprocess.Popen]:
    driver = f"-d dummy -r {RATE_HZ} -p {PERIOD_FRAMES}".split()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with running("jackd", "-r", "-n", SERVER, *options, *driver, **quiet) as server:
        wait_until("JACK runs", server_is_up)
        yield server


def it_fails_when_its_device_or_the_server_goes(server: subprocess.Popen) -> None:
    with playing("slope", "--driver", "jack") as effect:
        with playing(*PINK_NOISE, "--driver", "jack", "--device", "tierce") as process:
            interrupt(effect)
            assert_fails(process, "the port tierce:in_1 has gone")
    with playing(*PINK_NOISE, "--driver", "jack") as process:
        server.kill()
        assert_fails(process, "the JACK server has stopped")


os.environ["JACK_DEFAULT_SERVER"] = SERVER
with serving() as first_server:
    it_fails_when_its_device_or_the_server_goes(first_server)
# In synchronous mode the server waits for every client, so a busy machine loses no period.
with serving("--sync", "--timeout", "2000"):
    tape = Tape()
    a_piece_is_what_render_writes_and_ends_by_itself()
    a_slice_is_a_part_of_the_array()
    a_loop_is_the_scene_written_out()
    a_live_input_is_a_source_that_osc_moves()
    a_note_sounds_on_its_own_frame()
    ctrl_c_fades_out()
    every_speaker_has_a_named_port()
    a_device_that_is_missing_or_narrow_is_refused_with_a_list()
# Closing a client whose callback is in Python can deadlock.
os._exit(0)
