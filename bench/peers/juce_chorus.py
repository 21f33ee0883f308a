"""Prints the nanoseconds per stereo frame of JUCE's chorus, less what pedalboard takes to run a plain gain."""

import timeit

import numpy
import pedalboard

# The rate and the block are those with which Tierce's own plugins are timed.
RATE_HZ = 48_000
BLOCK_FRAMES = 512
FRAMES = 2 * RATE_HZ
ROUNDS = 1000

noise = numpy.random.default_rng(1).uniform(-0.5, 0.5, (2, FRAMES)).astype("float32")


def frame_ns(effect):
    """The time of one frame in the fastest round."""
    times_s = timeit.repeat(lambda: effect(noise, RATE_HZ, buffer_size=BLOCK_FRAMES), number=1, repeat=ROUNDS)
    return 1e9 * min(times_s) / FRAMES


print(frame_ns(pedalboard.Chorus()) - frame_ns(pedalboard.Gain()))
