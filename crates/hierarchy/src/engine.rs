//! The linear solver beneath a [`Hierarchy`](crate::Hierarchy), which knows nothing of boxes or grids.

use alloc::boxed::Box;

use hierarchy_cassowary::Cassowary;
use hierarchy_core::engine::{self, Backend, System};
#[cfg(feature = "least-squares")]
use hierarchy_qoca::Qoca;

use crate::following::{Follower, Followers};
use crate::{Changes, Comparator, ConstraintId, Error, Role, Solver};

#[derive(Clone)]
pub(crate) struct Engine {
    algorithm: Algorithm,
    /// The stays and edits on expressions. They are here so that they follow every answer, also those of a layer.
    pub followers: Option<Box<Followers>>,
}

impl Engine {
    #[inline]
    pub fn new(comparator: Comparator) -> Self {
        Self { algorithm: Algorithm::new(comparator), followers: None }
    }

    pub fn squares_errors(&self) -> bool {
        !matches!(self.algorithm, Algorithm::Cassowary(_))
    }

    #[inline]
    pub fn follower(&self, id: ConstraintId) -> Option<Follower> {
        self.followers.as_ref()?.kind(id)
    }
}

impl Backend for Engine {
    #[inline]
    fn parts(&self) -> (&System, &dyn engine::Engine) {
        self.algorithm.parts()
    }

    #[inline]
    fn parts_mut(&mut self) -> (&mut System, &mut dyn engine::Engine) {
        self.algorithm.parts_mut()
    }
}

impl Solver for Engine {
    #[inline]
    fn solve(&mut self) -> Result<Changes<'_>, Error> {
        let Some(followers) = &self.followers else { return self.algorithm.solve() };
        self.algorithm.solve()?;
        followers.follow(&mut self.algorithm);
        Ok(self.algorithm.changes())
    }

    fn remove(&mut self, id: ConstraintId) -> Result<(), Error> {
        self.algorithm.remove(id)?;
        self.followers.iter_mut().for_each(|followers| followers.forget(id));
        Ok(())
    }

    /// To the layers, a stay or edit on an expression is an edit: its target moves, and it holds no variable in place.
    fn role(&self, id: ConstraintId) -> Result<Role, Error> {
        let first = self.follower(id).and_then(|_| self.constraint(id).ok()?.terms().first().copied());
        first.map_or_else(|| self.algorithm.role(id), |(variable, _)| Ok(Role::Edit(variable)))
    }
}

#[derive(Clone)]
#[repr(u8)]
enum Algorithm {
    Cassowary(Cassowary),
    #[cfg(feature = "least-squares")]
    Qoca(Qoca),
}

impl Algorithm {
    #[inline]
    fn new(comparator: Comparator) -> Self {
        match comparator {
            Comparator::LocallyError => Self::Cassowary(Cassowary::locally_error()),
            Comparator::WeightedSum => Self::Cassowary(Cassowary::weighted_sum()),
            #[cfg(feature = "least-squares")]
            Comparator::LeastSquares => Self::Qoca(Qoca::new()),
        }
    }
}

impl Backend for Algorithm {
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

impl Solver for Algorithm {}
