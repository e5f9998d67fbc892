//! The example's frames. The Python and JavaScript examples are held to the same file.

#[allow(dead_code, reason = "it has a `main`")]
#[path = "../../../crates/layout/examples/dialog.rs"]
mod example;

use std::collections::BTreeMap;

use hierarchy::{Comparator, Solver};
use hierarchy_layout::Direction;

/// Each line is a direction, a size and the frames.
const EXPECTED: &str = include_str!("../../fixtures/dialog.txt");

fn cases(direction: &str) -> (Vec<[f64; 2]>, Vec<&'static str>) {
    let case = |line: &'static str| {
        let (size, frames) = line.strip_prefix(direction)?.trim().split_once(' ')?;
        let (width, height) = size.split_once('x')?;
        Some(([width, height].map(|number| number.parse().unwrap()), frames))
    };
    EXPECTED.lines().filter_map(case).unzip()
}

fn parse(line: &str) -> BTreeMap<String, [f64; 4]> {
    serde_json::from_str(line).unwrap()
}

#[test]
fn every_comparator_gives_the_same_frames() {
    for (word, direction) in [("ltr", Direction::LeftToRight), ("rtl", Direction::RightToLeft)] {
        let (sizes, lines) = cases(word);
        assert!(sizes.len() >= 3);
        for &comparator in Comparator::ALL {
            assert_eq!(example::run(comparator, direction, &sizes).unwrap(), lines, "{comparator}");
        }
    }
}

#[test]
fn frames_follow_from_the_size_alone_and_are_mirrored() {
    let widths = [640, 30, 299, 100, 300, 0, 159, 1000];
    let sizes: Vec<[f64; 2]> = [480, 10, 130, 60, 171, 100, 75]
        .into_iter()
        .flat_map(|height| widths.map(|width| [width, height].map(f64::from)))
        .collect();
    let alone =
        |size| example::run(Comparator::default(), Direction::LeftToRight, &[size]).unwrap().remove(0);
    let expected: Vec<_> = sizes.iter().copied().map(alone).collect();
    for &comparator in Comparator::ALL {
        let plain = example::run(comparator, Direction::LeftToRight, &sizes).unwrap();
        let mirrored = example::run(comparator, Direction::RightToLeft, &sizes).unwrap();
        for (place, size) in sizes.iter().enumerate() {
            assert_eq!(plain[place], expected[place], "{comparator} at {size:?}");
            let mut frames = parse(&mirrored[place]);
            frames.values_mut().for_each(|frame| frame[0] = size[0] - frame[0] - frame[2]);
            assert_eq!(frames, parse(&plain[place]), "{comparator} at {size:?}");
        }
    }
}

#[test]
fn the_script_has_the_same_frames() {
    let script = include_str!("../../../examples/dialog.txt");
    let narrow = format!("{script}suggest window.width 280\nswitch wide off, narrow on\nsolve");
    for (text, size) in [(script, [400.0, 300.0]), (&narrow, [280.0, 300.0])] {
        let solver = crate::play(text, Comparator::default()).unwrap();
        let named = |variable| (solver.variable_name(variable).unwrap(), solver.value(variable).unwrap());
        let values: BTreeMap<_, _> = solver.all_variables().into_iter().map(named).collect();
        for (name, frame) in
            parse(&example::run(Comparator::default(), Direction::LeftToRight, &[size]).unwrap()[0])
        {
            assert_eq!(
                ["left", "top", "width", "height"].map(|part| values[&*format!("{name}.{part}")]),
                frame
            );
        }
    }
}
