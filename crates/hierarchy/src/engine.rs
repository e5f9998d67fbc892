//! The linear solver beneath a [`Hierarchy`](crate::Hierarchy), which knows nothing of boxes or grids.

use hierarchy_cassowary::Cassowary;
use hierarchy_core::engine::{self, Backend, System};
#[cfg(feature = "least-squares")]
use hierarchy_qoca::Qoca;

use crate::{Comparator, Solver};

#[derive(Clone)]
#[repr(u8)]
pub(crate) enum Engine {
    Cassowary(Cassowary),
    #[cfg(feature = "least-squares")]
    Qoca(Qoca),
}

impl Engine {
    #[inline]
    pub fn new(comparator: Comparator) -> Self {
        match comparator {
            Comparator::LocallyError => Self::Cassowary(Cassowary::locally_error()),
            Comparator::WeightedSum => Self::Cassowary(Cassowary::weighted_sum()),
            #[cfg(feature = "least-squares")]
            Comparator::LeastSquares => Self::Qoca(Qoca::new()),
        }
    }

    pub fn squares_errors(&self) -> bool {
        !matches!(self, Self::Cassowary(_))
    }
}

impl Backend for Engine {
    #[inline]
    fn parts(&self) -> (&System, &dyn engine::Engine) {
        match self {
            Self::Cassowary(solver) => solver.parts(),
            #[cfg(feature = "least-squares")]
            Self::Qoca(solver) => solver.parts(),
        }
    }

    #[inline]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn engine::Engine) {
        match self {
            Self::Cassowary(solver) => solver.parts_mut(),
            #[cfg(feature = "least-squares")]
            Self::Qoca(solver) => solver.parts_mut(),
        }
    }
}

impl Solver for Engine {}
