//! Writing a solver as a script.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write};

use hierarchy::{ConstraintId, Expression, Hierarchy, Role, Rounding, Solver, Variable};
use unicode_normalization::UnicodeNormalization;

use crate::lexer::{continues_name, starts_name};
use crate::parser::is_avoided;

/// A script that rebuilds `solver` and solves it, for a bug report or a test.
///
/// It has the same variables at their last answer, and the same constraints, groups, stays, edits, suggestions, roundings
/// and boxes in the same order. A name that a script cannot hold, or that is taken, is changed into one that it can. Where answers
/// tie, the script may find another.
#[must_use]
pub fn write(solver: &Hierarchy) -> String {
    let mut script = String::new();
    // Writing to a string cannot fail, and the handles come from the solver.
    let _ = write_to(&mut script, solver);
    script
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn write_to(script: &mut String, solver: &Hierarchy) -> Outcome {
    let round = solver.grid().map(|step| format!(" --round {}", Exact(step))).unwrap_or_default();
    writeln!(script, "# hierarchy solve FILE --comparator {}{round}", solver.comparator())?;
    if solver.tolerance() != 0.0 {
        writeln!(script, "tolerance {}", Exact(solver.tolerance()))?;
    }
    let (mut spellings, mut names) = (Spellings::default(), HashMap::<Variable, String>::new());
    let (named, unnamed): (Vec<_>, Vec<_>) =
        solver.all_variables().into_iter().partition(|&id| solver.variable_name(id).is_some());
    for variable in named.into_iter().chain(unnamed) {
        names.insert(
            variable,
            spellings.claim(solver.variable_name(variable).unwrap_or(&variable.to_string())),
        );
    }
    for variable in solver.all_variables() {
        writeln!(script, "var {} = {}", names[&variable], Exact(solver.value(variable)?))?;
        if let Some((rounding, step)) = solver.rounding_of(variable)? {
            let direction = match rounding {
                Rounding::Up => "up",
                Rounding::Down => "down",
                _ => "nearest",
            };
            let step = step.map(|step| format!(" {}", Exact(step))).unwrap_or_default();
            writeln!(script, "round {} {direction}{step}", names[&variable])?;
        }
    }
    write_constraints(script, solver, &names)?;
    write_boxes(script, solver, &names)?;
    if let Some(budget) = solver.budget() {
        writeln!(script, "budget {budget}")?;
    }
    Ok(writeln!(script, "solve")?)
}

fn write_constraints(script: &mut String, solver: &Hierarchy, names: &HashMap<Variable, String>) -> Outcome {
    let (mut labels, mut spellings) = (Spellings::default(), Spellings::default());
    let groups: HashMap<_, _> =
        solver.all_groups().into_iter().map(|group| (group, spellings.claim(group))).collect();
    for run in
        solver.all_constraints().chunk_by(|&one, &other| solver.group_of(one) == solver.group_of(other))
    {
        let group = solver.group_of(run[0]);
        group.map_or(Ok(()), |group| writeln!(script, "batch in {}", groups[group]))?;
        for &id in run {
            script.push_str(if group.is_some() { "  " } else { "" });
            write_constraint(script, solver, id, names, &mut labels)?;
        }
        group.map_or(Ok(()), |_| writeln!(script, "end"))?;
    }
    for group in solver.all_groups() {
        if solver.group_constraints(group)?.is_empty() {
            writeln!(script, "batch in {}\nend", groups[group])?;
        }
        if solver.is_on(group)? {
            writeln!(script, "switch {} on", groups[group])?;
        }
    }
    Ok(())
}

fn write_constraint(
    script: &mut String,
    solver: &Hierarchy,
    id: ConstraintId,
    names: &HashMap<Variable, String>,
    labels: &mut Spellings,
) -> Outcome {
    let (constraint, name) = (solver.constraint(id)?, |variable| &names[&variable]);
    let (strength, target) = (constraint.strength(), Exact(constraint.constant()));
    let sum = || constraint.terms().iter().copied().collect::<Expression>().display_with(name).to_string();
    Ok(match solver.role(id)? {
        Role::Stay(variable) => writeln!(script, "stay {} @ {strength}", name(variable)),
        Role::Edit(variable) => {
            writeln!(script, "edit {0} @ {strength}\nsuggest {0} {target}", name(variable))
        }
        Role::ExpressionStay => writeln!(script, "stay ({}) @ {strength}", sum()),
        Role::ExpressionEdit => writeln!(script, "edit ({0}) @ {strength}\nsuggest ({0}) = {target}", sum()),
        _ => {
            let label =
                solver.constraint_name(id).map(|label| labels.claim(label) + ": ").unwrap_or_default();
            writeln!(script, "{label}{}", constraint.display_with(name))
        }
    }?)
}

fn write_boxes(script: &mut String, solver: &Hierarchy, names: &HashMap<Variable, String>) -> Outcome {
    let (mut spellings, mut boxes, mut sets) = (Spellings::default(), HashMap::new(), HashSet::new());
    for id in solver.all_boxes() {
        let name = spellings.claim(solver.box_name(id).unwrap_or(&id.to_string()));
        let (set, strength) = (solver.box_set(id)?, solver.box_strength(id)?);
        let in_set = if set == 0 { String::new() } else { format!(" in {set}") };
        if sets.insert(set) && solver.gap(set) != 0.0 {
            writeln!(script, "gap {}{in_set}", Exact(solver.gap(set)))?;
        }
        let [left, top, width, height] = solver
            .box_expressions(id)?
            .each_ref()
            .map(|part| part.display_with(|variable| &names[&variable]));
        let strength = if strength.is_required() { String::new() } else { format!(" @ {strength}") };
        writeln!(script, "box {name}{in_set}: {left}, {top}, {width}, {height}{strength}")?;
        for older in solver.exemptions(id)?.iter().filter_map(|other| boxes.get(other)) {
            writeln!(script, "exempt {older} {name}")?;
        }
        boxes.insert(id, name);
    }
    for id in solver.all_boxes() {
        let members: Vec<&str> =
            solver.box_members(id)?.iter().map(|member| boxes[member].as_str()).collect();
        if !members.is_empty() {
            writeln!(
                script,
                "group {} pad {}: {}",
                boxes[&id],
                Exact(solver.box_padding(id)?),
                members.join(", ")
            )?;
        }
    }
    Ok(())
}

/// Displays a number briefly, such that it reads back exactly.
struct Exact(f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(format!("{:?}", self.0 + 0.0).trim_end_matches(".0"))
    }
}

/// Hands out valid names, each once.
#[derive(Default)]
struct Spellings {
    taken: HashSet<String>,
    /// How often each wish was made.
    wishes: HashMap<String, usize>,
}

impl Spellings {
    fn claim(&mut self, wish: &str) -> String {
        let mut stem: String =
            wish.nfc().map(|character| if continues_name(character) { character } else { '_' }).collect();
        if !stem.starts_with(starts_name) || is_avoided(&stem) {
            stem.insert(0, '_');
        }
        let count = self.wishes.entry(stem.clone()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.clone() } else { format!("{stem}_{count}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
