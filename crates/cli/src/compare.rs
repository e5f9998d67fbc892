//! `hierarchy compare`.

use std::collections::BTreeMap;
use std::io;

use hierarchy::{Comparator, Role, Solver, Strength};
use hierarchy_script::{Diagnostic, Player, Script, Stop};

use crate::failure::Failure;
use crate::table;
use crate::terminal::Terminal;

/// For each level, the sum of weight × error and of weight × error².
type LevelErrors = BTreeMap<u16, [f64; 2]>;

const MEASURES: [&str; 2] = ["error", "squared error"];

pub fn run(script: &Script, every: bool, terminal: &mut Terminal<'_>) -> Result<(), Failure> {
    let mut players: Vec<Player<'_>> =
        Comparator::ALL.iter().map(|&comparator| Player::new(script, comparator)).collect();
    let mut answers = 0;
    loop {
        // All play the same statements, so they stop at the same ones.
        let Some(stop) = players.iter_mut().try_fold(None, |_, player| player.advance())? else {
            return Ok(());
        };
        terminal.reach(players[0].line());
        if stop != Stop::Solve {
            continue;
        }
        answers += 1;
        if every || !players[0].solves_again() {
            let errors = players.iter_mut().map(solve_and_measure).collect::<Result<Vec<_>, _>>()?;
            terminal.section(format_args!("answer {answers} (line {})", players[0].line()))?;
            write(&players, &errors, terminal)?;
        } else {
            players.iter_mut().try_for_each(|player| player.solve().map(drop))?;
        }
    }
}

fn solve_and_measure(player: &mut Player<'_>) -> Result<LevelErrors, Diagnostic> {
    // A stay follows the answer, so what it wanted is read beforehand.
    let solver = player.solver();
    let wishes: Vec<_> = solver
        .all_constraints()
        .into_iter()
        .filter(|&id| solver.group_of(id).is_none_or(|group| solver.is_on(group) == Ok(true)))
        .filter_map(|id| Some((id, solver.constraint(id).ok()?)))
        .collect();
    player.solve()?;
    let (solver, mut errors) = (player.solver(), LevelErrors::new());
    // Boxes that overlap have constraints only once they are solved.
    let is_own = |&id: &_| matches!(solver.role(id), Ok(Role::Separation(..) | Role::Enclosure(..)));
    let own = solver.violations().into_iter().map(|(id, _)| id).filter(is_own);
    for (id, wish) in wishes.into_iter().chain(own.filter_map(|id| Some((id, solver.constraint(id).ok()?)))) {
        let Some(level) = wish.strength().get_level() else { continue };
        let error = match solver.role(id) {
            Ok(Role::Stay(_) | Role::ExpressionStay) => solver
                .value_of(wish.terms().iter().copied().collect::<hierarchy::Expression>())
                .map(|value| (value - wish.constant()).abs()),
            _ => solver.error(id),
        };
        let (error, weight) = (error.unwrap_or(f64::NAN), wish.strength().get_weight());
        let [sum, squares] = errors.entry(level).or_default();
        *sum += weight * error;
        *squares += weight * error * error;
    }
    Ok(errors)
}

fn write(players: &[Player<'_>], errors: &[LevelErrors], terminal: &mut Terminal<'_>) -> io::Result<()> {
    let row = |title: String, cells: Vec<String>| [title].into_iter().chain(cells).collect::<Vec<_>>();
    let mut rows = vec![row(
        String::new(),
        players.iter().map(|player| player.solver().comparator().to_string()).collect(),
    )];
    for (name, variable) in players[0].variables() {
        // The same calls give the same handles.
        let values = players.iter().map(|player| player.solver().value(variable).map(table::number));
        rows.extend(values.collect::<Result<_, _>>().map(|values| row(name.to_owned(), values)));
    }
    rows.extend((!errors[0].is_empty()).then(Vec::new));
    for &level in errors[0].keys().rev() {
        for (measure, title) in MEASURES.iter().enumerate() {
            let cells = errors.iter().map(|errors| table::number(errors[&level][measure])).collect();
            rows.push(row(format!("{title} at {}", Strength::new(level)), cells));
        }
    }
    table::write(terminal, &rows)
}
