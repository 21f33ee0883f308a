// Prints the nanoseconds that this processor needs for a multiply-add of eight floats, at best.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <limits>

using Clock = std::chrono::steady_clock;
using Vector = float __attribute__((vector_size(32)));

// Independent sums: enough to hide a multiply-add's latency, and few enough for AVX's 16 registers.
constexpr int chains = 12;
constexpr int steps_per_round = 2000000;
constexpr std::chrono::seconds duration(2);

int main(int argument_count, char **) {
    // The factor is 0.5, but the compiler cannot know that.
    Vector factor = Vector{} + 0.5f * argument_count;
    Vector sums[chains] = {};
    for (int chain = 0; chain < chains; chain++) sums[chain] += float(chain);

    double best_ns = std::numeric_limits<double>::max();
    auto end = Clock::now() + duration;
    while (Clock::now() < end) {
        auto start = Clock::now();
        for (int step = 0; step < steps_per_round; step++)
            for (Vector &sum : sums) sum = sum * factor + factor;
        std::chrono::duration<double, std::nano> elapsed = Clock::now() - start;
        best_ns = std::min(best_ns, elapsed.count());
    }
    std::printf("%f\n", best_ns / (chains * steps_per_round));

    // The exit status depends on the sums, so that they have to be computed.
    double total = 0;
    for (Vector &sum : sums) total += sum[0];
    return total == 0;
}
