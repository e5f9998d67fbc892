//! The WebAssembly half of the npm package. Its only caller is the TypeScript in `package/src`.
//!
//! Calls pass plain numbers where they can, since those cross the boundary for nearly nothing. A handle crosses as
//! its index, and a strength as a level and a weight.

mod engine;
mod failure;
mod handles;
mod memory;

pub use engine::Engine;
pub use failure::Failure;
pub use memory::reserve;
