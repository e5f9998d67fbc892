//! Small systems of the kinds that break other solvers.

use approx::assert_relative_eq;
use hierarchy::{Comparator, Expression, Solver, Strength, constraint};
use hierarchy_script::Script;
use hierarchy_tests::{assert_feasible, play, solved, solvers};

/// A script, one of its variables, and that variable's value in each answer.
const CASES: [(&str, &str, &[f64]); 16] = [
    ("change-to-zero", "x", &[100.0, 0.0]),
    ("degenerate-exact-fit", "s0", &[3.0]),
    ("degenerate-exact-fit", "s23", &[3.0]),
    ("duplicate-required", "x", &[10.0, 10.0, 0.0]),
    ("edit-does-not-move", "x", &[40.0, 40.0, 65.0, 65.0]),
    ("empty-and-cancelling", "x", &[3.0]),
    ("huge-bound", "w", &[100.25]),
    ("ratio-stated-twice", "w", &[768.0]),
    ("redundant-cycle", "b", &[7.0, 9.0]),
    ("refusal-leaves-no-trace", "a", &[10.0; 3]),
    ("refusal-leaves-no-trace", "b", &[5.0; 3]),
    ("refuse-then-readd", "x", &[2.0, 0.0, 2.0]),
    ("scales-apart", "a", &[2e-9]),
    ("scales-apart", "b", &[4e9]),
    ("zero-valued-required", "x2", &[0.0]),
    ("zero-valued-required", "w2", &[20.0]),
];

#[test]
fn known_faults_of_other_solvers_are_absent() {
    for ((file, name, expected), &comparator) in
        CASES.iter().flat_map(|case| Comparator::ALL.iter().map(move |comparator| (case, comparator)))
    {
        let path = format!("{}/fixtures/faults/{file}.txt", env!("CARGO_MANIFEST_DIR"));
        let (script, mut found) = (Script::from_bytes(&std::fs::read(path).unwrap()).unwrap(), Vec::new());
        play(&script, comparator, |player| {
            assert_feasible(player.solver());
            found.push(
                player.solver().value(player.variables().find(|named| named.0 == *name).unwrap().1).unwrap(),
            );
        });
        assert_relative_eq!(found[..], expected[..], epsilon = 0.0, max_relative = 1e-12);
    }
}

#[test]
fn equal_segments_end_quickly_and_stay_quick_when_changed() {
    for mut solver in solvers() {
        let sizes = [(); 48].map(|()| solver.variable(0.0).unwrap());
        let total = solver.add(constraint!(sizes.into_iter().sum::<Expression>() == 144)).unwrap();
        for (place, &size) in sizes.iter().enumerate() {
            solver.add(constraint!(size >= 3).with(Strength::WEAK.weight(1e8))).unwrap();
            for &other in &sizes[..place] {
                solver.add(constraint!(size == other).with(Strength::WEAK.weight(100.0))).unwrap();
            }
        }
        assert_relative_eq!(solved(&mut solver, sizes)[..], [3.0; 48], max_relative = 1e-12);
        solver.remove(total).unwrap();
        solver.add(constraint!(sizes[7] == 10)).unwrap();
        assert_relative_eq!(solved(&mut solver, sizes)[..], [10.0; 48], max_relative = 1e-12);
        assert!(solver.statistics().iterations < 2000, "{}: {:?}", solver.comparator(), solver.statistics());
    }
}

/// Beale's linear program (1955), on which the textbook rule cycles.
#[test]
fn beales_example_does_not_cycle() {
    for mut solver in solvers() {
        let [a, b, c, d, cost] = solver.variables([0.0; 5]).unwrap();
        solver.add_all(&[a, b, c, d].map(|variable| constraint!(variable >= 0))).unwrap();
        solver.add(constraint!(0.25 * a - 8 * b - c + 9 * d <= 0)).unwrap();
        solver.add(constraint!(0.5 * a - 12 * b - 0.5 * c + 3 * d <= 0)).unwrap();
        solver.add(constraint!(c <= 1)).unwrap();
        solver.add(constraint!(cost == -0.75 * a + 20 * b - 0.5 * c + 6 * d)).unwrap();
        solver.add(constraint!(cost <= -100).with(Strength::WEAK)).unwrap();
        assert_relative_eq!(solved(&mut solver, [cost])[0], -1.25, max_relative = 1e-12);
    }
}
