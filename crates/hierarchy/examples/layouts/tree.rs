//! A tidy tree: each parent is centred over its children, and edges are as upright as the spacing allows.

use hierarchy::{Comparator, Error, Hierarchy, Solver, Strength, constraint};

/// The parent of each node but the root, level by level from left to right.
pub const PARENTS: [usize; 13] = [0, 0, 0, 1, 1, 3, 3, 3, 5, 5, 6, 8, 8];

/// The position and depth of each node. The root is at 0, and neighbours are at least 1 apart.
pub fn lay_out(parents: &[usize]) -> Result<Vec<(f64, usize)>, Error> {
    let mut solver = Hierarchy::new(Comparator::LeastSquares);
    let (mut nodes, mut depths) = (vec![solver.variable(0.0)?], vec![0]);
    solver.add(constraint!(nodes[0] == 0))?;
    for siblings in parents.chunk_by(|a, b| a == b) {
        let (parent, depth, first) = (nodes[siblings[0]], depths[siblings[0]] + 1, nodes.len());
        for _ in siblings {
            let (node, previous) = (solver.variable(0.0)?, nodes.len() - 1);
            if depths[previous] == depth {
                solver.add(constraint!(nodes[previous] + 1 <= node))?;
            }
            solver.add(constraint!(node == parent).with(Strength::WEAK))?;
            nodes.push(node);
            depths.push(depth);
        }
        solver.add(constraint!(2 * parent == nodes[first] + nodes[nodes.len() - 1]))?;
    }
    solver.solve()?;
    nodes.into_iter().zip(depths).map(|(node, depth)| Ok((solver.value(node)?, depth))).collect()
}
