//! Links the libraries as firmware would. If one needs `std`, its panic handler clashes with the one here.

#![no_std]

use core::alloc::{GlobalAlloc, Layout};

use hierarchy::{Comparator, Hierarchy, Solver};
use hierarchy_layout::Direction;

struct NoMemory;

// SAFETY: an allocator may always fail, and then nothing is ever given back to it.
unsafe impl GlobalAlloc for NoMemory {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: NoMemory = NoMemory;

#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

/// Uses each library, so that it is linked.
pub fn solve() -> bool {
    Hierarchy::new(Comparator::LeastSquares).solve().is_ok()
        && hierarchy_layout::Layout::new(&mut Hierarchy::default(), 0, 0, Direction::LeftToRight).is_ok()
        && kasuari::Solver::new().fetch_changes().is_empty()
}
