//! Giving up a fit part of the way.

/// Tells whether the fit is still wanted. Each step that reads the whole recording checks first.
#[derive(Clone, Copy)]
pub struct Cancel<'a>(pub &'a dyn Fn() -> bool);

#[derive(Debug)]
pub struct Cancelled;

impl Cancel<'_> {
    #[cfg(test)]
    pub const NEVER: Self = Cancel(&|| false);

    pub fn check(self) -> Result<(), Cancelled> {
        if (self.0)() { Err(Cancelled) } else { Ok(()) }
    }
}
