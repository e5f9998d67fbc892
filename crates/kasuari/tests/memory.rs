//! What a solver holds on the heap.

use kasuari::WeightedRelation::{EQ, GE};
use kasuari::{Constraint, Solver, Strength, Variable};

/// The bytes that a solver holds after `work`, its own among them.
fn held(work: impl FnOnce(&mut Solver)) -> i64 {
    let mut kept: Option<Box<Solver>> = None;
    allocation_counter::measure(|| work(kept.insert(Box::default()).as_mut())).bytes_current
}

#[test]
fn a_small_solver_holds_under_16_kb() {
    let bytes = held(|solver| {
        let edges: [Variable; 8] = std::array::from_fn(|_| Variable::new());
        solver.add_constraint(edges[0] | EQ(Strength::REQUIRED) | 0.0).unwrap();
        solver.add_constraint(edges[7] | EQ(Strength::REQUIRED) | 100.0).unwrap();
        for (pair, width) in edges.windows(2).zip(12..) {
            solver.add_constraint(pair[1] | GE(Strength::REQUIRED) | (pair[0] + 5.0)).unwrap();
            solver.add_constraint((pair[1] - pair[0]) | EQ(Strength::WEAK) | f64::from(width)).unwrap();
        }
        assert_eq!(solver.fetch_changes().len(), 7);
    });
    assert!(bytes < 16_000, "8 variables and 16 constraints hold {bytes} bytes");
}

#[test]
fn variables_that_come_and_go_leave_nothing_however_they_are_read() {
    let readers: [fn(&mut Solver, Variable); 3] = [
        |solver, x| assert_eq!(solver.get_value(x), 15.0),
        |solver, x| assert!(solver.fetch_changes().contains(&(x, 15.0))),
        |_, _| {},
    ];
    for read in readers {
        let [early, late] = [500, 5000].map(|rounds| {
            held(|solver| {
                let anchor = Variable::new();
                solver.add_constraint(anchor | EQ(Strength::REQUIRED) | 5.0).unwrap();
                for _ in 0..rounds {
                    let (x, refused) = (Variable::new(), Variable::new());
                    let gap: Constraint = x | GE(Strength::REQUIRED) | (anchor + 10.0);
                    solver.add_constraint(gap.clone()).unwrap();
                    solver.add_edit_variable(x, Strength::WEAK).unwrap();
                    solver.add_constraint(refused | EQ(Strength::REQUIRED) | f64::NAN).unwrap_err();
                    read(solver, x);
                    solver.remove_edit_variable(x).unwrap();
                    solver.remove_constraint(&gap).unwrap();
                }
            })
        });
        // Less than a byte for each variable: a hash table may double once, as its order falls.
        assert!(late - early < 9000, "{early} bytes grew to {late}");
    }
}
