//! What a variable shares with the solvers that use it.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A number that no other variable or constraint has. Later ones are larger.
pub fn next_serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Relaxed)
}

/// A variable without its Python parts. Solvers hold only these, so they keep no context alive.
pub struct Cell {
    pub serial: u64,
    value: AtomicU64,
    name: Mutex<String>,
}

impl Cell {
    pub fn new(name: String) -> Self {
        Self { serial: next_serial(), value: AtomicU64::new(0), name: Mutex::new(name) }
    }

    pub fn value(&self) -> f64 {
        f64::from_bits(self.value.load(Relaxed))
    }

    pub fn set_value(&self, value: f64) {
        self.value.store(value.to_bits(), Relaxed);
    }

    pub fn name(&self) -> MutexGuard<'_, String> {
        self.name.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
