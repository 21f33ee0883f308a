//! Released names that have better ones now. They stay, so that programs written with them compile.
#![allow(missing_docs, reason = "each note names the item that has the documentation")]

#[deprecated = "use `ArrayParams`"]
pub type Rig = crate::ArrayParams;
#[deprecated = "use `ARRAY_SHAPES`"]
pub use crate::ARRAY_SHAPES as CONTOURS;
