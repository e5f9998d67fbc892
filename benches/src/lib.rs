//! Workloads for benchmarks and for the tests that bound counts of iterations.

pub mod families;
pub mod kinds;
pub mod layouts;
pub mod operations;
mod writer;
