//! Lays out a tree by least squares, and prints it. The constraints are in `layouts/tree.rs`.
//!
//! Run it with `cargo run --example tree`.

#[path = "layouts/tree.rs"]
mod tree;

fn main() -> Result<(), hierarchy::Error> {
    let nodes = tree::lay_out(&tree::PARENTS)?;
    let leftmost = nodes.iter().map(|&(position, _)| position).fold(0.0, f64::min);
    let mut names = 'A'..;
    for level in nodes.chunk_by(|a, b| a.1 == b.1) {
        let mut line = String::new();
        for (&(position, _), name) in level.iter().zip(&mut names) {
            let column = (8.0 * (position - leftmost)).round() as usize;
            line = format!("{line:column$}{name}");
        }
        println!("{line}\n");
    }
    Ok(())
}
