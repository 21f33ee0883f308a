"""Ardour's export of the project of `tracks_in_ardour.lua`, against theory. Takes the file's path."""

import itertools
import sys

import numpy as np
import soundfile

RATE_HZ = 48000
SOUND_M_PER_S = 343
# Each lag is rounded to a whole frame, so two may be a frame apart.
LAG_SPREAD_FRAMES = 1.1
# The prime of Karjalainen's Table III, which A4 tunes to 440 Hz. The partials below are from that table too.
PRIME_HZ = 1702.3
# The impulses come this far apart, so the spectrum of one period is the frequency response.
PERIOD_FRAMES = 24000
IMPULSE = 0.5
# The export has 16 bits, and dither.
SILENCE = 2e-4
HZ = np.fft.rfftfreq(PERIOD_FRAMES, 1 / RATE_HZ)
SOURCE_M = -6 + 1j
# Field's default circle, as x + jy.
SPEAKERS_M = 1.5j * np.exp(2j * np.pi * np.arange(24) / 24)


def lags_behind(spectra: np.ndarray, channel: int) -> np.ndarray:
    """How many frames each channel is later than that one."""
    correlations = np.fft.irfft(spectra * spectra[:, [channel]].conj(), axis=0)
    return np.fft.fftshift(correlations, axes=0).argmax(axis=0) - PERIOD_FRAMES // 2


def check_field(excerpt: np.ndarray, channels: int, is_strict: bool) -> None:
    levels = np.abs(excerpt).max(axis=0)
    lags = lags_behind(np.fft.rfft(excerpt, axis=0), levels.argmax())
    if is_strict and channels == 2:
        assert levels[0] > 2 * levels[1] > SILENCE > levels[2:].max(), "it is not on headphones"
        assert 0.5 < lags[1] / RATE_HZ * 1000 < 0.9, "the right ear is not later"
        return
    # A flexible track widens to the array. A strict one keeps the first speakers.
    playing = ((SOURCE_M - SPEAKERS_M) * SPEAKERS_M.conj()).real > 0
    playing[channels if is_strict else 24 :] = False
    assert np.array_equal(np.flatnonzero(levels > SILENCE), np.flatnonzero(playing)), "the wrong speakers play"
    offsets = (lags[:24] - np.abs(SPEAKERS_M - SOURCE_M) / SOUND_M_PER_S * RATE_HZ)[playing]
    assert not playing.any() or np.ptp(offsets) < LAG_SPREAD_FRAMES, "the channels are out of order"


def check_response(excerpt: np.ndarray, channels: int, is_strict: bool, ideal: np.ndarray) -> None:
    # A flexible mono track becomes stereo.
    width = channels if is_strict else max(channels, 2)
    assert np.abs(excerpt[:, width:]).max() < SILENCE, "a channel beyond the track plays"
    gains = np.abs(np.fft.rfft(excerpt[:, :width], axis=0)) / IMPULSE
    errors = (gains - ideal[:, None])[(HZ > 20) & (HZ < 20000)]
    assert np.sqrt((errors**2).mean(axis=0)).max() < 0.01, "the response is wrong"


def check_slope(excerpt: np.ndarray, channels: int, is_strict: bool) -> None:
    # The default: an order of 0.5 at 1 kHz.
    check_response(excerpt, channels, is_strict, (1 + (HZ / 1000) ** 2) ** -0.25)


def check_chorus(excerpt: np.ndarray, channels: int, is_strict: bool) -> None:
    # A comb: half of the input, and half of it 12 ms later.
    check_response(excerpt, channels, is_strict, np.abs(np.cos(np.pi * HZ * 0.012)))


def check_bell(excerpt: np.ndarray, _channels: int, _is_strict: bool) -> None:
    for side in np.abs(np.fft.rfft(excerpt[:, :2] * np.hanning(PERIOD_FRAMES)[:, None], axis=0)).T:
        for partial_hz in np.array([851.3, 1702.3]) * 440 / PRIME_HZ:
            distance_hz = np.abs(HZ - partial_hz)
            assert side[distance_hz < 4].max() > 3 * np.median(side[distance_hz < 80]), f"it lacks {partial_hz} Hz"


mix, rate_hz = soundfile.read(sys.argv[1])
turns = list(itertools.product([check_field, check_slope, check_chorus, check_bell], [1, 2, 6, 24], [True, False]))
assert (len(mix), rate_hz) == (len(turns) * RATE_HZ, RATE_HZ)
for second, (check, channels, is_strict) in enumerate(turns):
    print(check.__name__, channels, "strict" if is_strict else "flexible")
    check(mix[second * RATE_HZ + RATE_HZ // 4 :][:PERIOD_FRAMES], channels, is_strict)
