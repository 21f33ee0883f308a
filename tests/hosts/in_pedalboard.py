"""Each plugin in pedalboard, against theory. Takes the bundle's path."""

import sys

import numpy as np
import pedalboard

RATE_HZ = 48000
# The prime of Karjalainen's Table III, which A4 tunes to 440 Hz. The partials below are from that table too.
PRIME_HZ = 1702.3


def load(name: str) -> pedalboard.VST3Plugin:
    return pedalboard.load_plugin(sys.argv[1], plugin_name=f"Tierce {name}")


impulse = np.zeros((2, RATE_HZ), dtype=np.float32)
impulse[:, 0] = 1

hz = np.arange(20, 20001)
slope_db = 20 * np.log10(np.abs(np.fft.rfft(load("Slope")(impulse, RATE_HZ)))[:, hz])
assert np.abs(slope_db + 5 * np.log10(1 + (hz / 1000) ** 2)).max() < 0.05, "Slope is not of order 0.5"

bell = load("Bell")([(bytes([0x90, 69, 100]), 0.0)], duration=1.0, sample_rate=RATE_HZ)
spectrum = np.abs(np.fft.rfft(bell.sum(axis=0)))
for partial_hz in np.array([851.3, 1702.3, 3404.7, 6881.5]) * 440 / PRIME_HZ:
    low = round(partial_hz) - 10
    assert abs(low + spectrum[low : low + 21].argmax() - partial_hz) < 1, f"Bell lacks {partial_hz} Hz"

chorus = load("Chorus")
chorus.parameters["depth"].raw_value = 0
chorus.parameters["mix_law"].raw_value = 1  # Linear
expected = 0.5 * (impulse + np.roll(impulse, 12 * RATE_HZ // 1000, axis=1))
assert np.abs(chorus(impulse, RATE_HZ) - expected).max() < 1e-5, "Chorus does not delay by 12 ms"

# pedalboard's track is stereo, so Field plays for headphones. The source is 6 m to the left.
field = load("Field")
field.parameters["source_1_x"].raw_value = 0.2
field.parameters["source_1_y"].raw_value = 0.5
left, right = field(np.roll(impulse, 2000, axis=1), RATE_HZ)
lead_ms = (np.correlate(right[:8000], left[:8000], "full").argmax() - 7999) / RATE_HZ * 1000
assert left.std() > 1.4 * right.std() > 0 and 0.5 < lead_ms < 0.9, "Field's source is not to the left"
