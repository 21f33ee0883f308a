//! A run of frames in a set of channels.

/// The same range of frames in every channel, which an engine reads and overwrites.
///
/// It can be split in time without allocating, which a slice of slices cannot.
pub struct Block<'a, 'b> {
    channels: &'a mut [&'b mut [f32]],
    start: usize,
    frames: usize,
}

impl<'a, 'b> Block<'a, 'b> {
    /// All of `channels`, as far as the shortest one goes.
    pub fn new(channels: &'a mut [&'b mut [f32]]) -> Self {
        let frames = channels.iter().map(|channel| channel.len()).min().unwrap_or(0);
        Self { channels, start: 0, frames }
    }

    /// The length in frames.
    #[inline]
    pub fn frames(&self) -> usize {
        self.frames
    }

    /// The number of channels.
    #[inline]
    pub fn channels(&self) -> usize {
        self.channels.len()
    }

    /// The samples of one channel; empty if there is no such channel.
    #[inline]
    pub fn channel(&mut self, index: usize) -> &mut [f32] {
        match self.channels.get_mut(index) {
            Some(channel) => &mut channel[self.start..self.start + self.frames],
            None => &mut [],
        }
    }

    /// The samples of each channel in turn.
    #[inline]
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [f32]> + use<'_, 'b> {
        let range = self.start..self.start + self.frames;
        self.channels.iter_mut().map(move |channel| &mut channel[range.clone()])
    }

    /// Cuts off the first `frames` frames, or all that are left, and returns them.
    #[inline]
    pub fn take(&mut self, frames: usize) -> Block<'_, 'b> {
        let start = self.start;
        let frames = frames.min(self.frames);
        self.start += frames;
        self.frames -= frames;
        Block { channels: self.channels, start, frames }
    }

    /// The same frames again, for a callee that consumes its block.
    #[inline]
    pub fn reborrow(&mut self) -> Block<'_, 'b> {
        Block { channels: self.channels, start: self.start, frames: self.frames }
    }

    /// Silences every channel.
    #[inline]
    pub fn clear(&mut self) {
        for channel in self.iter_mut() {
            channel.fill(0.0);
        }
    }

    /// How many of its first frames are 0 in every channel.
    pub(crate) fn leading_silence(&mut self) -> usize {
        let frames = self.frames();
        let first_sound = |samples: &mut [f32]| samples.iter().position(|&sample| sample != 0.0);
        self.iter_mut().filter_map(first_sound).min().unwrap_or(frames)
    }
}
