"""Field's 24 channels in DawDreamer, against the geometry. Takes the bundle's path."""

import sys

import dawdreamer
import numpy as np

RATE_HZ = 48000
SOUND_M_PER_S = 343
# Each lag is rounded to a whole frame, so two may be a frame apart.
LAG_SPREAD_FRAMES = 1.1

engine = dawdreamer.RenderEngine(RATE_HZ, 512)
field = engine.make_plugin_processor("field", sys.argv[1])
assert (field.get_num_input_channels(), field.get_num_output_channels()) == (16, 24)
index_of = {field.get_parameter_name(index): index for index in range(field.get_plugin_parameter_size())}
impulse = np.zeros((16, RATE_HZ // 4), dtype=np.float32)
impulse[:2, 2000] = 1
engine.load_graph([(engine.make_playback_processor("impulse", impulse), []), (field, ["impulse"])])

# Field's default circle, as x + jy.
speakers_m = 1.5j * np.exp(2j * np.pi * np.arange(24) / 24)


def check_order() -> None:
    heard = np.zeros(24, dtype=bool)
    for source_m in [1 + 6j, 6 - 3j, -6 - 3j]:
        # The values are normalized, over -10 to 10 m.
        field.set_parameter(index_of["Source 1 X"], 0.5 + source_m.real / 20)
        field.set_parameter(index_of["Source 1 Y"], 0.5 + source_m.imag / 20)
        engine.render(0.25)
        audio = np.abs(engine.get_audio())
        playing = ((source_m - speakers_m) * speakers_m.conj()).real > 0
        assert np.array_equal(audio.max(axis=1) > 0, playing), f"the wrong speakers play {source_m}"
        offsets = (audio.argmax(axis=1) - np.abs(speakers_m - source_m) / SOUND_M_PER_S * RATE_HZ)[playing]
        assert np.ptp(offsets) < LAG_SPREAD_FRAMES, f"the delays for {source_m} are wrong"
        heard |= playing
    assert heard.all()


check_order()
# A project may have been saved with the setting that this host once needed.
field.set_parameter(index_of["Channel Map"], 1)
check_order()
assert field.get_parameter_text(index_of["Channel Map"]) == "JUCE Hosts"
