//! The forms that a new user tries first.

use std::collections::{BTreeMap, HashMap};

use hierarchy::{
    Comparator, Error, Expression, Hierarchy, Relation, Solver, Strength, Variable, constraint, number,
};
use hierarchy_tests::random::check;
use hierarchy_tests::{solved, solvers};

#[test]
fn collections_go_in_and_the_solver_can_be_read_beside_its_changes() {
    for mut solver in solvers() {
        let starts = vec![1.0, 2.0, 3.0];
        assert!(solver.variables_from([0.0, f64::NAN]).is_err() && solver.all_variables().is_empty());
        let cells = solver.variables_from(&starts).unwrap();
        let total: Expression = cells.iter().sum();
        assert_eq!(solver.value_of(&total), Ok(6.0));
        assert!(
            solver
                .add_each(cells.iter().flat_map(|cell| [constraint!(cell >= 1), constraint!(-cell >= 0)]))
                .is_err()
        );
        let ids = solver.add_each(cells.iter().map(|cell| constraint!(2 * cell - cell / 2 == 15))).unwrap();
        assert_eq!(ids, solver.all_constraints());
        solver.solve().unwrap();
        assert!(solver.changes().all(|(cell, value)| solver.value(cell) == Ok(value)));
        assert_eq!((solver.changes().count(), solver.value_of(total / 2 + 1)), (3, Ok(16.0)));
    }
}

#[test]
fn an_expression_is_displayed_as_a_script_states_it() {
    let [x, y] = Hierarchy::default().variables([0.0; 2]).unwrap();
    assert_eq!((3 - x + 0.5 * y).to_string(), "-v0 + 0.5*v1 + 3");
    assert_eq!((x - 4).display_with(|_| "left").to_string(), "left - 4");
    assert_eq!([0, -2].map(|constant| Expression::from(constant).to_string()), ["0", "-2"]);
}

#[test]
fn strengths_compare_and_are_stored_and_comparators_are_parsed() {
    let rising = [
        Strength::new(1),
        Strength::WEAK.weight(1e9),
        Strength::MEDIUM,
        Strength::MEDIUM.weight(2.0),
        Strength::REQUIRED,
    ];
    assert!(rising.windows(2).all(|pair| pair[0] < pair[1]));
    assert_eq!(
        serde_json::from_str::<[Strength; 5]>(&serde_json::to_string(&rising).unwrap()).unwrap(),
        rising
    );
    assert!(Comparator::ALL.iter().all(|&comparator| comparator.to_string().parse() == Ok(comparator)));
    assert_eq!(
        "best".parse::<Comparator>().unwrap_err().to_string(),
        "there is no comparator \"best\"; there are locally-error, weighted-sum, least-squares"
    );
}

#[test]
fn a_variable_is_a_key_of_a_json_map_and_elsewhere_as_it_was() {
    let mut solver = Hierarchy::default();
    let [x, old] = solver.variables([0.0; 2]).unwrap();
    solver.release(old).unwrap();
    let partners = BTreeMap::from([(solver.variable(0.0).unwrap(), x)]);
    let text = serde_json::to_string(&partners).unwrap();
    assert_eq!(text, r#"{"1:1":{"index":0,"generation":0}}"#);
    assert_eq!(serde_json::from_str::<BTreeMap<_, _>>(&text).unwrap(), partners);
    assert_eq!(
        serde_json::from_value::<BTreeMap<_, _>>(serde_json::to_value(&partners).unwrap()).unwrap(),
        partners
    );
    assert!(serde_json::from_str::<HashMap<Variable, u8>>(r#"{"v1":0}"#).is_err());
}

#[test]
fn the_relation_may_come_after_any_number_of_terms() {
    let v = Hierarchy::default().variables([0.0; 100]).unwrap();
    #[rustfmt::skip]
    let long = constraint!(
        2 * v[0] + 2 * v[1] + 2 * v[2] + 2 * v[3] + 2 * v[4] + 2 * v[5] + 2 * v[6] + 2 * v[7] + 2 * v[8] + 2
        * v[9] + 2 * v[10] + 2 * v[11] + 2 * v[12] + 2 * v[13] + 2 * v[14] + 2 * v[15] + 2 * v[16] + 2 *
        v[17] + 2 * v[18] + 2 * v[19] + 2 * v[20] + 2 * v[21] + 2 * v[22] + 2 * v[23] + 2 * v[24] + 2 *
        v[25] + 2 * v[26] + 2 * v[27] + 2 * v[28] + 2 * v[29] + 2 * v[30] + 2 * v[31] + 2 * v[32] + 2 *
        v[33] + 2 * v[34] + 2 * v[35] + 2 * v[36] + 2 * v[37] + 2 * v[38] + 2 * v[39] + 2 * v[40] + 2 *
        v[41] + 2 * v[42] + 2 * v[43] + 2 * v[44] + 2 * v[45] + 2 * v[46] + 2 * v[47] + 2 * v[48] + 2 *
        v[49] + 2 * v[50] + 2 * v[51] + 2 * v[52] + 2 * v[53] + 2 * v[54] + 2 * v[55] + 2 * v[56] + 2 *
        v[57] + 2 * v[58] + 2 * v[59] + 2 * v[60] + 2 * v[61] + 2 * v[62] + 2 * v[63] + 2 * v[64] + 2 *
        v[65] + 2 * v[66] + 2 * v[67] + 2 * v[68] + 2 * v[69] + 2 * v[70] + 2 * v[71] + 2 * v[72] + 2 *
        v[73] + 2 * v[74] + 2 * v[75] + 2 * v[76] + 2 * v[77] + 2 * v[78] + 2 * v[79] + 2 * v[80] + 2 *
        v[81] + 2 * v[82] + 2 * v[83] + 2 * v[84] + 2 * v[85] + 2 * v[86] + 2 * v[87] + 2 * v[88] + 2 *
        v[89] + 2 * v[90] + 2 * v[91] + 2 * v[92] + 2 * v[93] + 2 * v[94] + 2 * v[95] + 2 * v[96] + 2 *
        v[97] + 2 * v[98] + 2 * v[99] >= 7
    );
    assert_eq!((long.terms().len(), long.relation(), long.constant()), (100, Relation::AtLeast, 7.0));
    let [x, ..] = v;
    macro_rules! each_relation {
        ($([$($left:tt)*])*) => {$(
            let relations = [constraint!($($left)* <= 1), constraint!($($left)* == 1), constraint!($($left)* >= 1)];
            assert_eq!(relations.each_ref().map(|c| c.relation()), [Relation::AtMost, Relation::Equal, Relation::AtLeast]);
            assert!(relations.iter().all(|c| c.terms() == Expression::from($($left)*).terms()));
        )*};
    }
    each_relation!(
        [x][-x][x + x][-x + x][x + x + x][-x + x + x][x + x + x + x][-x + x + x + x][x + x + x + x + x]
    );
}

#[test]
fn thirds_in_f32_add_up() -> Result<(), Error> {
    for mut solver in solvers() {
        let (third, window): (f32, u16) = (1.0 / 3.0, 300);
        let [a, b, c, width] = solver.variables([0.0; 4])?;
        solver.add_each([a, b, c].map(|cell| constraint!(cell == number(third) * width)))?;
        solver.add(constraint!(a + b + c == width))?;
        solver.add(constraint!(width == number(window)).with(Strength::STRONG))?;
        assert!(solved(&mut solver, [a, b, c]).iter().all(|cell| (cell - 100.0).abs() < 1e-9));
    }
    Ok(())
}

#[test]
fn an_f32_is_read_as_the_simplest_fraction_that_rounds_to_it() {
    for (numerator, denominator) in (-200..200_i16).flat_map(|n| (1..200_i16).map(move |d| (n, d))) {
        let single = f32::from(numerator) / f32::from(denominator);
        assert_eq!(number(single), f64::from(numerator) / f64::from(denominator));
    }
    check(300, 1e-2..1e3_f32, |single| {
        let nearest = |denominator: f64| (f64::from(single) * denominator).round() / denominator;
        let simplest =
            (1..).map(|denominator: u32| nearest(denominator.into())).find(|&value| value as f32 == single);
        assert_eq!(Some(number(single)), simplest);
    });
    for single in (0..=u32::MAX).step_by(8192).flat_map(|bits| [bits, bits + 8191]).map(f32::from_bits) {
        assert!((number(single) as f32).to_bits() == single.to_bits() || single.is_nan(), "{single:e}");
    }
}
