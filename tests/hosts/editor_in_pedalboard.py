"""Opens and closes each editor in pedalboard under automation, and removes the plugin.

Takes the bundle's path, and needs an X11 screen.
"""

import ctypes
import gc
import sys
import threading

import numpy as np
import pedalboard

RATE_HZ = 48000
BLOCK_FRAMES = 256

# With no window manager, JUCE asks for properties that do not exist, and Xlib would end the program.
IGNORE_ERROR = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: 0)
ctypes.CDLL("libX11.so.6").XSetErrorHandler(IGNORE_ERROR)


def play_block(plugin: pedalboard.VST3Plugin, block: int) -> np.ndarray:
    if plugin.is_instrument:
        note = [(bytes([0x90, 60 + block % 12, 100]), 0.0)]
        return plugin(note, duration=BLOCK_FRAMES / RATE_HZ, sample_rate=RATE_HZ, reset=False)
    noise = np.random.default_rng(block).uniform(-0.1, 0.1, (2, BLOCK_FRAMES)).astype(np.float32)
    return plugin(noise, RATE_HZ, reset=False)


def automate(plugin: pedalboard.VST3Plugin, parameter, stop: threading.Event, peaks: list[float]) -> None:
    while not stop.wait(0.002):
        parameter.raw_value = 0.5 + 0.2 * np.sin(0.1 * len(peaks))
        peaks.append(np.abs(play_block(plugin, len(peaks))).max(initial=0))


def try_editor(name: str, parameter: str) -> None:
    plugin = pedalboard.load_plugin(sys.argv[1], plugin_name=f"Tierce {name}")
    play_block(plugin, 0)
    stop = threading.Event()
    peaks: list[float] = []
    audio_thread = threading.Thread(target=automate, args=(plugin, plugin.parameters[parameter], stop, peaks))
    audio_thread.start()
    try:
        for _ in range(3):
            close = threading.Event()
            threading.Timer(0.4, close.set).start()
            plugin.show_editor(close)
    finally:
        stop.set()
        audio_thread.join()
    assert np.isfinite(peaks).all() and peaks[-1] > 1e-3, f"{name} fell silent"


for name, parameter in [("Slope", "cutoff"), ("Chorus", "depth"), ("Bell", "hardness"), ("Field", "source_1_x")]:
    try_editor(name, parameter)
    gc.collect()
