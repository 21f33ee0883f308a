//! Giving up a fit part of the way.

/// Tells whether the fit is still wanted. Each step that reads the whole recording checks first.
#[derive(Clone, Copy)]
pub struct Cancel<'a> {
    is_cancelled: &'a dyn Fn() -> bool,
}

#[derive(Debug)]
pub struct Cancelled;

impl<'a> Cancel<'a> {
    #[cfg(test)]
    pub const NEVER: Self = Self { is_cancelled: &|| false };

    pub fn new(is_cancelled: &'a dyn Fn() -> bool) -> Self {
        Self { is_cancelled }
    }

    pub fn check(self) -> Result<(), Cancelled> {
        if (self.is_cancelled)() { Err(Cancelled) } else { Ok(()) }
    }
}
