//! Bounds on iterations, allocations and memory: the parts of speed that do not depend on a clock.

use allocation_counter::measure;
use hierarchy::{Comparator, Expression, Hierarchy, Solver, Strength, constraint};
use hierarchy_benches::families::Family;
use hierarchy_script::Script;
use hierarchy_tests::{assert_feasible, play, solved, solvers};

/// The iterations, allocations and peak bytes of a script.
fn cost(text: &str, comparator: Comparator) -> [u64; 3] {
    let (script, mut player) = (Script::parse(text).unwrap(), None);
    let memory = measure(|| player = Some(play(&script, comparator, |_| {})));
    let player = player.unwrap();
    assert_feasible(player.solver());
    [player.solver().statistics().iterations, memory.count_total, memory.bytes_max]
}

#[test]
fn workloads_stay_within_their_counts() {
    let generated = |family: Family| (format!("{family:?}"), family.script(256, 1));
    // The largest of a recording's solvers.
    let recorded = |name: &str| {
        let path = format!("{}/../benches/recordings/{name}.txt", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(path).unwrap();
        (name.to_owned(), text.split("\nreset\n").max_by_key(|part| part.len()).unwrap().to_owned())
    };
    // Iterations and allocations under each comparator, up to a fifth above what they are.
    let limits = [
        (generated(Family::Row), [[690, 210], [690, 140], [420, 2000]]),
        (generated(Family::Sliders), [[120, 120], [180, 120], [120, 280]]),
        (generated(Family::Tree), [[2400, 1400], [1400, 1200], [1300, 2200]]),
        (generated(Family::Grid), [[1900, 210], [2100, 200], [2100, 7300]]),
        (generated(Family::Graph), [[1600, 270], [460, 600], [710, 1900]]),
        (generated(Family::Random), [[310, 150], [280, 160], [260, 1300]]),
        (recorded("enaml-basic-hbox"), [[15, 33], [15, 33], [36, 200]]),
        (recorded("enaml-own-form-10"), [[160, 96], [160, 96], [420, 2600]]),
        (recorded("matplotlib-subfigures"), [[70, 150], [70, 150], [36, 220]]),
        (recorded("ratatui-min3-exact-24"), [[97, 110], [97, 110], [72, 690]]),
    ];
    let mut excesses = Vec::new();
    for ((name, text), limits) in limits {
        for (&comparator, [most_iterations, most_allocations]) in Comparator::ALL.iter().zip(limits) {
            let [iterations, allocations, _] = cost(&text, comparator);
            if iterations > most_iterations || allocations > most_allocations {
                excesses
                    .push(format!("{name} {comparator}: {iterations} iterations, {allocations} allocations"));
            }
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}

#[test]
fn memory_is_linear() {
    for family in [Family::Row, Family::Sliders, Family::Grid, Family::Splitters] {
        for &comparator in Comparator::ALL {
            let [small, large] = [256, 4096].map(|size| cost(&family.script(size, 1), comparator)[2]);
            // Only the larger works in bulk, which about doubles the memory.
            assert!(large <= 32 * small, "{family:?} {comparator}: {small} and {large} bytes");
        }
    }
}

#[test]
fn a_frame_that_keeps_its_basis_allocates_nothing() {
    for (family, dragged) in [
        (Family::Row, "edge256"),
        (Family::Sliders, "s128"),
        (Family::Graph, "n136"),
        (Family::Splitters, "l128"),
    ] {
        for &comparator in Comparator::ALL {
            let script = Script::parse(&family.script(256, 1)).unwrap();
            let player = play(&script, comparator, |_| {});
            let (mut solver, variable) =
                (player.solver().clone(), player.variables().find(|named| named.0 == dragged).unwrap().1);
            let (start, mut calm_frames) = (solver.value(variable).unwrap(), 0);
            solver.edit(variable, Strength::STRONG).unwrap();
            for frame in 1..200 {
                let before = solver.statistics();
                let memory = measure(|| {
                    solver.suggest(variable, start + 0.1 * f64::from(frame)).unwrap();
                    solver.solve().unwrap();
                });
                // The first frame also takes in the new edit.
                if solver.statistics() == before && frame > 1 {
                    assert_eq!(memory.count_total, 0, "{family:?} {comparator}, frame {frame}");
                    calm_frames += 1;
                }
            }
            assert!(calm_frames > 100, "{family:?} {comparator}: {calm_frames}");
        }
    }
}

#[test]
fn a_new_constant_allocates_as_little_as_a_suggestion() {
    for (mut solver, strength) in
        solvers().flat_map(|solver| [(solver.clone(), Strength::REQUIRED), (solver, Strength::STRONG)])
    {
        let [width, half] = solver.variables([0.0; 2]).unwrap();
        let window = solver
            .add_all(&[constraint!(2 * half == width), constraint!(width == 10).with(strength)])
            .unwrap()[1];
        solver.solve().unwrap();
        let before = solver.statistics();
        let memory = measure(|| {
            for size in 11..100 {
                solver.set_constant(window, size.into()).unwrap();
                assert_eq!(solver.solve().unwrap().len(), 2);
            }
        });
        assert_eq!((memory.count_total, solver.statistics(), solver.value(half)), (0, before, Ok(49.5)));
    }
}

#[test]
fn a_variable_on_its_bound_is_not_pushed_across_it() {
    // The small form takes 20 boxes, and the tableau 200.
    for (comparator, count) in [(Comparator::WeightedSum, 20), (Comparator::LocallyError, 200)] {
        let mut solver = Hierarchy::new(comparator);
        let total = solver.variable(0.0).unwrap();
        let widths: Vec<_> = (0..count).map(|_| solver.variable(0.0).unwrap()).collect();
        for &width in &widths {
            solver.add(constraint!(width >= 0)).unwrap();
        }
        solver.add(constraint!(total <= 100)).unwrap();
        let before = solver.statistics().iterations;
        solver.add(constraint!(widths.iter().copied().sum::<Expression>() + 10 <= total)).unwrap();
        assert_eq!(solved(&mut solver, [total, widths[0]]), [10.0, 0.0]);
        assert_eq!(solver.statistics().iterations, before + 1);
    }
}
