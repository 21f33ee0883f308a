//! Passing the host's objects to a plugin.

use vst3::{ComWrapper, Interface};

/// A borrowed pointer to one of an object's interfaces. It adds no reference.
pub fn pointer_to<C: vst3::Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().unwrap().as_ptr()
}
