//! A program written against release 0.1.0, which uses every public item in each way that the release allows.
//!
//! It must go on compiling and passing as it is: a change that needs an edit here breaks somebody's program. What a
//! later release adds gets new tests. The stand-in for kasuari has its part in `crates/kasuari/tests/release.rs`.

#![allow(clippy::op_ref, reason = "references are among the operands under test")]

/// Compiles only if each type has all of the traits.
macro_rules! implements {
    ($($type:ty),+ => $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$type>();)+
    }};
}

mod errors;
mod inference;
mod model;
mod saved;
mod script;
mod solver;

use std::panic::{RefUnwindSafe, UnwindSafe};

/// The automatic traits, which a private field can take away.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

fn two_variables() -> [hierarchy::Variable; 2] {
    hierarchy::Solver::variables(&mut hierarchy::Hierarchy::default(), [0.0; 2]).unwrap()
}
