//! Splits a row into seven equal cells, and rounds them: each alone, and then together on a grid.
//!
//! Run it with `cargo run --example pixels`.

use hierarchy::{Error, Expression, Hierarchy, Solver, Strength, constraint};

fn main() -> Result<(), Error> {
    let mut solver = Hierarchy::default();
    let cells = solver.variables([0.0; 7])?;
    let row = solver.add(constraint!(cells.iter().sum::<Expression>() == 0))?;
    solver.add_each(cells.windows(2).map(|pair| constraint!(pair[0] == pair[1]).with(Strength::STRONG)))?;
    solver.set_grid(Some(1.0))?;

    for width in [50, 52, 54] {
        solver.set_constant(row, width.into())?;
        solver.solve()?;
        let (mut alone, mut together) = (String::new(), String::new());
        for (cell, letter) in cells.iter().zip('a'..) {
            alone.extend(std::iter::repeat_n(letter, solver.value(*cell)?.round() as usize));
            together.extend(std::iter::repeat_n(letter, solver.rounded(cell)? as usize));
        }
        println!("{width} wide  {}|\nalone    {alone}|\ntogether {together}|\n", "-".repeat(width as usize));
    }
    Ok(())
}
