"""Ardour's export of the project of `in_ardour.lua`, against theory. Takes the file's path."""

import sys

import numpy as np
import soundfile

RATE_HZ = 48000
SOUND_M_PER_S = 343
# Each lag is rounded to a whole frame, so two may be a frame apart.
LAG_SPREAD_FRAMES = 1.1
# The prime of Karjalainen's Table III, which A4 tunes to 440 Hz. The partials below are from that table too.
PRIME_HZ = 1702.3
# The power in each hertz of white noise with -20 dBFS between 20 Hz and 20 kHz.
WHITE = 0.01 / 19980
# The automation's three steps: the source in metres, the order, and the normalized cutoff.
STEPS = [(1 + 6j, 0.5, 0.5), (6 - 3j, 1.0, 0.75), (-6 - 3j, 0.25, 0.25)]

mix, rate_hz = soundfile.read(sys.argv[1])
assert (mix.shape, rate_hz) == ((6 * RATE_HZ, 28), RATE_HZ)
# Field's default circle, as x + jy.
speakers_m = 1.5j * np.exp(2j * np.pi * np.arange(24) / 24)
heard = np.zeros(24, dtype=bool)

for step, (source_m, order, normalized_cutoff) in enumerate(STEPS):
    excerpt = mix[int((2 * step + 0.4) * RATE_HZ) : int((2 * step + 1.9) * RATE_HZ)]
    spectra = np.fft.rfft(excerpt, axis=0)
    hz = np.fft.rfftfreq(len(excerpt), 1 / RATE_HZ)

    levels = excerpt[:, :24].std(axis=0)
    playing = ((source_m - speakers_m) * speakers_m.conj()).real > 0
    # The export has 16 bits, and dither.
    assert np.array_equal(levels > 3e-5, playing), f"the wrong speakers play {source_m}"
    cross = spectra[:, :24] * spectra[:, [levels.argmax()]].conj()
    lags = np.fft.fftshift(np.fft.irfft(cross, axis=0), axes=0).argmax(axis=0)
    offsets = (lags - np.abs(speakers_m - source_m) / SOUND_M_PER_S * RATE_HZ)[playing]
    assert np.ptp(offsets) < LAG_SPREAD_FRAMES, f"the channels are out of order for {source_m}"
    heard |= playing

    density = 2 * (np.abs(spectra[:, 24:26]) ** 2).mean(axis=1) / (len(excerpt) * RATE_HZ)
    # The cutoff runs from 1 Hz to 20 kHz on a logarithmic scale.
    ideal = WHITE * (1 + (hz / 20000**normalized_cutoff) ** 2) ** -order
    for low_hz in [250, 500, 1000, 2000, 4000, 8000]:
        octave = (hz >= low_hz) & (hz < 2 * low_hz)
        error_db = 10 * np.log10((density / ideal)[octave].mean())
        assert abs(error_db) < 0.6, f"Slope is {error_db:.1f} dB off above {low_hz} Hz in step {step}"
assert heard.all()

bell = np.abs(np.fft.rfft(mix[RATE_HZ : 2 * RATE_HZ, 26:28].sum(axis=1)))
for partial_hz in np.array([851.3, 1702.3, 3404.7]) * 440 / PRIME_HZ:
    around = bell[round(partial_hz) - 20 : round(partial_hz) + 21]
    assert abs(around.argmax() - 20) <= 1 and around.max() > 10, f"Bell lacks {partial_hz} Hz"
