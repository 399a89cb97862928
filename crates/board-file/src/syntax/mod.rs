//! Cuts text into rows and fields, and tells what each is. Nothing here places a queen.

pub(crate) mod fields;
pub(crate) mod header;
pub(crate) mod kind;
pub(crate) mod mark;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod prose;
pub(crate) mod rows;
