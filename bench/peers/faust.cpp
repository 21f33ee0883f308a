// Times the Faust program in program.h on noise, in blocks of 512, and prints nanoseconds per frame.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <limits>

#include <faust/dsp/dsp.h>
#include <faust/gui/UI.h>
#include <faust/gui/meta.h>

#include "program.h"

using Clock = std::chrono::steady_clock;

// The rate, the block and the time spent are those with which Tierce's own plugins are timed.
constexpr int sample_rate_hz = 48000;
constexpr int block_frames = 512;
constexpr std::chrono::seconds duration(2);

// Enough that reading the clock costs nothing beside them.
constexpr int blocks_per_round = 20;

// Two inputs, and then two outputs.
static float signals[4][block_frames];
static mydsp program;

static float noise() { return std::rand() / float(RAND_MAX) - 0.5f; }

int main() {
    float *inputs[] = {signals[0], signals[1]};
    float *outputs[] = {signals[2], signals[3]};
    for (float *input : inputs) std::generate_n(input, block_frames, noise);
    program.init(sample_rate_hz);

    double best_ns = std::numeric_limits<double>::max();
    auto end = Clock::now() + duration;
    while (Clock::now() < end) {
        auto start = Clock::now();
        for (int block = 0; block < blocks_per_round; block++) {
            program.compute(block_frames, inputs, outputs);
            // The compiler must take the outputs to be read.
            asm volatile("" : : "r"(signals) : "memory");
        }
        std::chrono::duration<double, std::nano> elapsed = Clock::now() - start;
        best_ns = std::min(best_ns, elapsed.count());
    }
    std::printf("%f\n", best_ns / (block_frames * blocks_per_round));
}
