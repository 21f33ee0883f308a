//! The families of fractional delay filters. `reader.rs` runs them.

use super::kernel::KERNEL_TAPS;

/// A family of fractional delay filters. None keeps a state, so the delay may move freely.
///
/// An interpolator needs samples on both sides of the point that it reads. At a delay shorter
/// than its latency plus one sample the line has too few, and the longest least-squares kernel that
/// fits takes over, down to linear interpolation below two samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interpolator {
    /// 32 taps by least squares: the most exact.
    LeastSquares,
    /// A straight line between two samples.
    Linear,
    /// 16 taps of a sinc under a Blackman window.
    WindowedSinc,
    /// The cubic through four samples.
    Lagrange,
    /// The cubic B-spline.
    BSpline,
    /// A first-order all-pass.
    AllPass,
    /// Thiran's third-order all-pass.
    Thiran,
    /// Fifth-order Lagrange in Farrow's structure.
    Farrow,
    /// Eight taps by least squares in Farrow's structure.
    FarrowLeastSquares,
    /// Seventh-order Lagrange in Newton's modular form.
    Newton,
}

impl Interpolator {
    /// Every family.
    pub const ALL: [Self; 10] = [
        Self::LeastSquares,
        Self::Linear,
        Self::WindowedSinc,
        Self::Lagrange,
        Self::BSpline,
        Self::AllPass,
        Self::Thiran,
        Self::Farrow,
        Self::FarrowLeastSquares,
        Self::Newton,
    ];

    /// How many samples it reads.
    #[inline(always)]
    pub const fn length(self) -> usize {
        match self {
            Self::LeastSquares => KERNEL_TAPS,
            Self::Linear => 2,
            Self::WindowedSinc => 16,
            Self::Lagrange | Self::BSpline => 4,
            // An all-pass is run afresh for each read, over enough input for its start to die away.
            Self::AllPass => 18,
            Self::Thiran => 32,
            Self::Farrow => 6,
            Self::FarrowLeastSquares | Self::Newton => 8,
        }
    }

    /// How many of those are newer than the whole part of the delay.
    #[inline(always)]
    pub const fn latency_samples(self) -> usize {
        match self {
            // An all-pass delays by about its order.
            Self::AllPass => 1,
            Self::Thiran => 3,
            _ => self.length() / 2 - 1,
        }
    }
}
