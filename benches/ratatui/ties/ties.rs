//! Counts the layouts that ratatui splits differently on kasuari and on the stand-in, and checks that each is a tie.

#[path = "../layouts.rs"]
mod layouts;

use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;

use kasuari::{CHOSEN, Cost, LAST_COST, Library};
use rand::prelude::*;
use ratatui_core::layout::{Constraint, Layout, Rect};

const LAYOUTS: u16 = 2000;

/// kasuari breaks ties by hash order, which differs in each of its solvers.
const KASUARI_RUNS: usize = 20;

/// Costs that differ by less are equal. A cell is 100 units and the lightest strength is 1, so a cell costs 100.
const SAME_COST: f64 = 0.01;

/// The most that rounding explains in the error of a required constraint.
const SAME_PLACE: f64 = 1e-6;

/// The start and width of each segment, and what they cost.
fn split(library: Library, layout: &Layout, area: Rect) -> (Vec<(u16, u16)>, Cost) {
    CHOSEN.set(library);
    (layout.split(area).iter().map(|segment| (segment.x, segment.width)).collect(), LAST_COST.get())
}

/// kasuari now and then never ends, so it has a thread that can be left behind.
fn split_on_kasuari(layout: &Layout, area: Rect) -> Option<(Vec<(u16, u16)>, Cost)> {
    let (layout, (sender, receiver)) = (layout.clone(), mpsc::channel());
    std::thread::spawn(move || sender.send(split(Library::Kasuari, &layout, area)));
    receiver.recv_timeout(Duration::from_secs(2)).inspect_err(|cause| println!("kasuari: {cause}")).ok()
}

fn main() -> ExitCode {
    let mut random = StdRng::seed_from_u64(1);
    let (mut same, mut unsteady, mut different, mut worse, mut better, mut widest) = (0, 0, 0, 0, 0, 0.0_f64);
    for number in 0..LAYOUTS {
        let (layout, area) = layouts::mixed(2 + number % 5, &mut random);
        let (ours, our_cost) = split(Library::StandIn, &layout, area);
        let theirs: Vec<_> = (0..KASUARI_RUNS).filter_map(|_| split_on_kasuari(&layout, area)).collect();
        let least = theirs.iter().map(|run| run.1.preferences).fold(f64::INFINITY, f64::min);
        let excess = our_cost.preferences - least;
        if excess > SAME_COST || our_cost.required > SAME_PLACE {
            worse += 1;
            println!("worse by {excess}: {layout:?} in {}", area.width);
        }
        better += u32::from(excess < -SAME_COST);
        if theirs.iter().any(|run| run.0 != theirs[0].0) {
            unsteady += 1;
        } else if theirs[0].0 == ours {
            same += 1;
        } else {
            different += 1;
            widest = widest.max(excess.abs());
        }
    }
    println!("of {LAYOUTS} layouts, with {KASUARI_RUNS} runs of kasuari on each:");
    println!("  {same} are split alike");
    println!("  {unsteady} are split in several ways by kasuari itself");
    println!("  {different} are split one way by kasuari and another here, at costs within {widest:.1e}");
    println!("the stand-in's answer is worse in {worse}, and better in {better}");

    let layout = Layout::horizontal([Constraint::Length(30), Constraint::Min(0), Constraint::Length(30)]);
    for (name, library) in [("kasuari", Library::Kasuari), ("stand-in", Library::StandIn)] {
        let (segments, cost) = split(library, &layout, Rect::new(0, 0, 40, 1));
        println!("Length(30), Min(0), Length(30) in 40 on {name}: {segments:?} costs {}", cost.preferences);
    }
    if worse == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
