//! Times the three comparators beside other solvers, prints a table, and plots time against size.

#[path = "../contestants/mod.rs"]
mod contestants;
mod general;
mod judge;
mod plot;
mod problem;
mod process;
mod runner;

use std::collections::HashSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use hierarchy_benches::families::Family;
use hierarchy_benches::kinds::Kind;
use hierarchy_benches::layouts::Layout;
use hierarchy_benches::operations;

use process::{Entrant, Outcome};

const SIZES: [usize; 5] = [10, 100, 1000, 10_000, 100_000];
const LAYOUT_SIZES: [usize; 3] = [100, 1000, 10_000];
const KIND_SIZES: [usize; 2] = [50, 1000];

#[derive(Parser)]
struct Arguments {
    /// Run only the workloads whose names contain this
    filter: Option<String>,
    /// Run the layouts, in place of the recordings and families
    #[arg(long)]
    layouts: bool,
    /// Run this many generated kinds of layout instead, from the one that has the seed as its number
    #[arg(long, value_name = "COUNT", conflicts_with_all = ["layouts", "plot"])]
    kinds: Option<u64>,
    /// Write each workload's script into this folder, and time nothing
    #[arg(long, value_name = "FOLDER")]
    write: Option<PathBuf>,
    /// Add a weighted-sum peer: a program that speaks the protocol of process.rs
    #[arg(long, value_name = "NAME=PROGRAM")]
    peer: Vec<String>,
    /// Add a least-squares peer, likewise
    #[arg(long, value_name = "NAME=PROGRAM")]
    squares_peer: Vec<String>,
    /// Write the plot of the families here
    #[arg(long, value_name = "FILE", conflicts_with = "layouts")]
    plot: Option<PathBuf>,
    /// Cut a peer off after this many seconds. Ours get ten times as long, so that their figures are known
    #[arg(long, default_value_t = 3)]
    limit: u64,
    /// The seed of the generated workloads
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Be the child process that runs this solver on the script in standard input
    #[arg(long, hide = true)]
    child: Option<String>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

struct Workload {
    name: String,
    /// What its other sizes share with it.
    series: String,
    family: Option<(Family, usize)>,
    script: String,
}

fn layouts(seed: u64) -> Vec<Workload> {
    let workload = |layout: Layout, size| Workload {
        name: format!("{layout}-{size}"),
        series: layout.to_string(),
        family: None,
        script: layout.script(size, seed),
    };
    Layout::ALL.into_iter().flat_map(|layout| LAYOUT_SIZES.map(|size| workload(layout, size))).collect()
}

fn kinds(first: u64, count: u64) -> Vec<Workload> {
    let workload = |number: u64, size| Workload {
        name: format!("kind{number}-{size}"),
        series: number.to_string(),
        family: None,
        script: Kind::new(number).script(size, first),
    };
    (first..first.saturating_add(count))
        .flat_map(|number| KIND_SIZES.map(|size| workload(number, size)))
        .collect()
}

fn recordings_and_families(seed: u64) -> Result<Vec<Workload>, Box<dyn Error>> {
    let mut workloads = Vec::new();
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("recordings").read_dir()? {
        let path = entry?.path();
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        workloads.push(Workload {
            series: name.clone(),
            name,
            family: None,
            script: std::fs::read_to_string(path)?,
        });
    }
    workloads.sort_by(|a, b| a.name.cmp(&b.name));
    for family in Family::ALL {
        let largest = match family {
            Family::Tree | Family::Random => 1000,
            Family::Grid | Family::Graph | Family::Splitters => 10_000,
            Family::Row | Family::Sliders => 100_000,
        };
        for size in SIZES.into_iter().filter(|&size| size <= largest) {
            let name = format!("{family:?}-{size}").to_lowercase();
            workloads.push(Workload {
                name,
                series: format!("{family:?}"),
                family: Some((family, size)),
                script: family.script(size, seed),
            });
        }
    }
    Ok(workloads)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Arguments::parse();
    if let Some(name) = &arguments.child {
        return runner::run(name, &operations::read(&std::io::read_to_string(std::io::stdin())?));
    }
    let mut workloads = match arguments.kinds {
        Some(count) => kinds(arguments.seed, count),
        None if arguments.layouts => layouts(arguments.seed),
        None => recordings_and_families(arguments.seed)?,
    };
    workloads
        .retain(|workload| arguments.filter.as_ref().is_none_or(|filter| workload.name.contains(filter)));
    if let Some(folder) = &arguments.write {
        std::fs::create_dir_all(folder)?;
        for Workload { name, script, .. } in workloads {
            std::fs::write(folder.join(name + ".txt"), script)?;
        }
        return Ok(());
    }
    let entrants = Entrant::all(&arguments.peer, &arguments.squares_peer)?;
    let names: Vec<&str> = entrants.iter().map(|entrant| entrant.name.as_str()).collect();
    println!("Milliseconds up to the first solve + after it.\n");
    println!("| workload | {} |\n|{}", names.join(" | "), " --- |".repeat(names.len() + 1));
    let (mut points, mut out_of_reach) = (Vec::new(), HashSet::new());
    for Workload { name, series, family, script } in workloads {
        let operations = operations::read(&script);
        let mut outcomes = Vec::new();
        for entrant in &entrants {
            // A solver that was cut off is not given a larger size of the same series.
            let key = (series.clone(), &entrant.name);
            let limit = Duration::from_secs(arguments.limit * if entrant.is_ours { 10 } else { 1 });
            let is_skipped = out_of_reach.contains(&key);
            let outcome =
                if is_skipped { Outcome::CutOff } else { entrant.run(&script, &operations, limit)? };
            out_of_reach.extend(matches!(outcome, Outcome::CutOff).then_some(key));
            outcomes.push(outcome);
        }
        judge::check(&operations, &entrants, &mut outcomes);
        println!("| {name} | {} |", outcomes.iter().map(ToString::to_string).collect::<Vec<_>>().join(" | "));
        for (entrant, outcome) in outcomes.iter().enumerate() {
            if let (Some((family, size)), Outcome::Done { build, update, .. }) = (family, outcome) {
                points.push(plot::Point { family, entrant, size, seconds: build + update });
            }
        }
    }
    arguments.plot.map_or(Ok(()), |path| plot::draw(&path, &names, &points))
}
