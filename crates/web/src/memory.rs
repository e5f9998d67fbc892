//! Growing the module's memory ahead of need.

use std::hint::black_box;

use wasm_bindgen::prelude::*;

/// Makes sure that so many bytes are free in one piece, and says whether they are. The allocator grows the memory
/// for them if it must, and keeps what it is given back.
#[wasm_bindgen]
pub fn reserve(bytes: usize) -> bool {
    let mut block = Vec::<u8>::new();
    let has_room = block.try_reserve_exact(bytes).is_ok();
    black_box(block);
    has_room
}
