//! Sizes that move together.
//!
//! If each size of a rigid row went to its nearest grid point, their errors could add up to more than a step, and
//! one would have to give way at some places of a drag and not at others. So they lean as the distances from one
//! end of the row round. Each edge is then off by half a step for that end, and by half a step for its distance,
//! and the same sizes do wherever the row is.

use alloc::vec;
use alloc::vec::Vec;

use super::point::{Point, Step, floor, noise};
use super::rule::Rule;
use super::rulebook::Rulebook;
use super::turns::Tier;
use crate::Relation;
use crate::worklist::Worklist;

/// A variable that a constraint sets to one value.
#[derive(Clone, Copy)]
struct Size {
    steps: f64,
    rule: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Leanings {
    /// By variable: the value that it is set to, and what that becomes, in steps.
    by_variable: Vec<Option<(f64, f64)>>,
    /// The rules whose constants went into these.
    sources: Worklist,
}

impl Leanings {
    pub fn new(book: &Rulebook, tiers: &[Tier], step: Step) -> Self {
        let mut sizes = vec![None; tiers.len()];
        for (place, rule) in book.rules.iter().enumerate() {
            if let ([(variable, factor)], Relation::Equal) = (&rule.terms[..], rule.relation)
                && tiers[*variable].is_held_at(rule.level)
            {
                sizes[*variable]
                    .get_or_insert(Size { steps: step.count(rule.constant / factor), rule: place });
            }
        }
        let mut leanings = Self { by_variable: vec![None; tiers.len()], sources: Worklist::default() };
        let (mut reached, mut edges) = (Worklist::default(), Vec::new());
        for end in (0..tiers.len()).filter(|&end| sizes[end].is_none() && !tiers[end].is_constant()) {
            edges.extend(reached.insert(end).then_some((end, 0.0)));
            while let Some((edge, distance)) = edges.pop() {
                for place in book.uses(edge) {
                    if let Some(link) = link(&book.rules[place], edge, &sizes, step)
                        && reached.insert(link.next)
                    {
                        edges.push((link.next, distance + link.length));
                        leanings.follow(&link, place, distance);
                    }
                }
            }
        }
        leanings
    }

    /// Takes in a link, made by the rule at `place`, that starts at `distance` from the end of its row.
    fn follow(&mut self, link: &Link, place: usize, distance: f64) {
        self.sources.insert(place);
        if let Some((variable, sign, size)) = link.size {
            let error = |distance: f64| floor(distance + 0.5) - distance;
            let lengthening = error(distance + link.length) - error(distance);
            self.by_variable[variable].get_or_insert((size.steps, size.steps + sign * lengthening));
            self.sources.insert(size.rule);
        }
    }

    /// Whether the constant of a rule has a part in any leaning.
    pub fn rest_on(&self, place: usize) -> bool {
        self.sources.contains(place)
    }

    /// Which way a variable leans, if it is such a size and has the value that it is set to.
    pub fn prefers_up(&self, variable: usize, point: Point, step: Step) -> Option<bool> {
        let (steps, target) = self.by_variable[variable]?;
        ((step.count(point.value) - steps).abs() <= noise(steps)).then_some(target >= point.below + 0.5)
    }
}

/// `next == edge + length`, in steps.
struct Link {
    next: usize,
    length: f64,
    /// The variable that is part of the length, and its sign there.
    size: Option<(usize, f64, Size)>,
}

fn link(rule: &Rule, edge: usize, sizes: &[Option<Size>], step: Step) -> Option<Link> {
    if rule.relation != Relation::Equal || rule.level.is_some() || rule.terms.len() > 3 {
        return None;
    }
    let factor = -rule.terms.iter().find(|term| term.0 == edge)?.1;
    let (mut next, mut length, mut size) = (None, step.count(rule.constant) / factor, None);
    for &(variable, coefficient) in rule.terms.iter().filter(|term| term.0 != edge) {
        match sizes[variable] {
            Some(set) if coefficient.abs() == factor.abs() => {
                let sign = -coefficient / factor;
                (length, size) = (length + sign * set.steps, Some((variable, sign, set)));
            }
            None if coefficient == factor && next.is_none() => next = Some(variable),
            _ => return None,
        }
    }
    Some(Link { next: next?, length, size })
}
