//! The solver that picks its algorithm from a comparator.

use core::fmt;

use hierarchy_cassowary::Cassowary;
use hierarchy_core::engine::{Backend, Method, System};
#[cfg(feature = "least-squares")]
use hierarchy_qoca::Qoca;

use crate::{Comparator, Solver};

/// A solver for any [`Comparator`]. Its calls are those of the [`Solver`] trait.
///
/// It is `Clone + Send + Sync`, and handles stay valid in a clone.
///
/// ```
/// use hierarchy::{Comparator, Hierarchy, Solver, Strength, constraint};
///
/// let mut solver = Hierarchy::new(Comparator::WeightedSum);
/// let [sidebar, content] = solver.variables([0.0; 2])?;
/// let window = solver.add(constraint!(sidebar + content == 800))?;
/// solver.add(constraint!(content >= 400).with(Strength::STRONG))?;
/// solver.add(constraint!(sidebar == 200).with(Strength::WEAK))?;
/// solver.solve()?;
/// assert_eq!(solver.value(sidebar)?, 200.0);
///
/// solver.set_constant(window, 500.0)?;
/// solver.solve()?;
/// assert_eq!(solver.value(sidebar)?, 100.0);
/// # Ok::<(), hierarchy::Error>(())
/// ```
#[derive(Clone)]
pub struct Hierarchy {
    comparator: Comparator,
    algorithm: Algorithm,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a box would cost every call, and solvers are few")]
#[repr(u8)]
enum Algorithm {
    Cassowary(Cassowary),
    #[cfg(feature = "least-squares")]
    Qoca(Qoca),
}

impl Hierarchy {
    /// An empty solver.
    #[must_use]
    #[inline]
    pub fn new(comparator: Comparator) -> Self {
        let algorithm = match comparator {
            Comparator::LocallyError => Algorithm::Cassowary(Cassowary::locally_error()),
            Comparator::WeightedSum => Algorithm::Cassowary(Cassowary::weighted_sum()),
            #[cfg(feature = "least-squares")]
            Comparator::LeastSquares => Algorithm::Qoca(Qoca::new()),
        };
        Self { comparator, algorithm }
    }

    /// The comparator that it was made with.
    #[must_use]
    pub fn comparator(&self) -> Comparator {
        self.comparator
    }
}

impl Default for Hierarchy {
    fn default() -> Self {
        Self::new(Comparator::default())
    }
}

impl fmt::Debug for Hierarchy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constraints: alloc::vec::Vec<_> =
            self.all_constraints().into_iter().flat_map(|id| self.describe(id)).collect();
        f.debug_struct("Hierarchy")
            .field("comparator", &self.comparator)
            .field("constraints", &constraints)
            .finish_non_exhaustive()
    }
}

#[doc(hidden)]
impl Backend for Hierarchy {
    #[inline]
    fn parts(&self) -> (&System, &dyn Method) {
        match &self.algorithm {
            Algorithm::Cassowary(solver) => solver.parts(),
            #[cfg(feature = "least-squares")]
            Algorithm::Qoca(solver) => solver.parts(),
        }
    }

    #[inline]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn Method) {
        match &mut self.algorithm {
            Algorithm::Cassowary(solver) => solver.parts_mut(),
            #[cfg(feature = "least-squares")]
            Algorithm::Qoca(solver) => solver.parts_mut(),
        }
    }
}

impl Solver for Hierarchy {}
