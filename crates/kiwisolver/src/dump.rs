//! A solver in words, under kiwisolver's headings.

use hierarchy::{Constraint, Role, Solver as _};

use crate::ledger::Ledger;
use crate::number::General;
use crate::strength;

/// The native solver keeps no tableau to print, so the first three sections are empty.
pub fn dump(ledger: &Ledger) -> String {
    let solver = ledger.solver();
    let (mut variables, mut edits, mut constraints) = (String::new(), String::new(), String::new());
    for handle in solver.all_variables() {
        variables += &format!("{} = v{}\n", ledger.name(handle), handle.index() + 1);
    }
    for id in solver.all_constraints() {
        if let Ok(Role::Edit(handle)) = solver.role(id) {
            edits += &format!("{}\n", ledger.name(handle));
        }
        constraints.extend(solver.constraint(id).map(|constraint| line(ledger, &constraint)));
    }
    let sections = [
        ("Objective", "\n"),
        ("Tableau", ""),
        ("Infeasible", ""),
        ("Variables", &variables),
        ("Edit Variables", &edits),
        ("Constraints", &constraints),
    ];
    sections.map(|(title, body)| format!("{title}\n{}\n{body}\n", "-".repeat(title.len()))).concat() + "\n"
}

fn line(ledger: &Ledger, constraint: &Constraint) -> String {
    let term = |&(handle, coefficient)| format!("{} * {} + ", General(coefficient), ledger.name(handle));
    let terms: String = constraint.terms().iter().map(term).collect();
    let strength = General(strength::from_native(constraint.strength()));
    let constant = General(0.0 - constraint.constant());
    format!("{terms}{constant} {} 0  | strength = {strength}\n", constraint.relation())
}
