//! What has a meaning, but probably not the one that its writer had in mind.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

use crate::diagnostic::{excerpt, is_invisible};
use crate::{Diagnostic, Script};

/// The most warnings of one script.
const WARNING_LIMIT: usize = 20;

/// The most further lines that one warning lists.
const LINES_LISTED: usize = 8;

const UNITS: [&str; 31] = [
    "px", "pixel", "pixels", "pt", "pts", "point", "points", "dp", "dip", "sp", "em", "rem", "ex", "ch",
    "fr", "vw", "vh", "vmin", "vmax", "mm", "cm", "in", "pc", "ns", "us", "μs", "ms", "s", "sec", "min",
    "deg",
];

/// What the parser notes for the warnings. Variables are numbered as in `Script::names`.
#[derive(Default)]
pub struct Observations {
    /// The first variable after each `reset`.
    pub resets: Vec<usize>,
    /// For each variable, whether it is ever written other than as a unit.
    pub is_variable: Vec<bool>,
    /// Where in the text each variable stands as a unit.
    pub units: BTreeMap<usize, Vec<u32>>,
    pub has_statement: bool,
}

pub fn is_unit(name: &str) -> bool {
    let name = appearance(name);
    UNITS.iter().any(|unit| unit.eq_ignore_ascii_case(&name))
}

/// The name without what cannot be seen, and with full-width and other variant forms made plain.
fn appearance(name: &str) -> Cow<'_, str> {
    if name.is_ascii() {
        name.into()
    } else {
        name.nfkc().filter(|&character| !is_invisible(character)).collect()
    }
}

/// The warnings, in the order of the text.
pub fn find(script: &Script, observed: &Observations) -> Vec<Diagnostic> {
    if !observed.has_statement {
        return vec![Diagnostic::new(0, "", 0, "the script has no statement".into())];
    }
    let units = observed.units.iter().filter(|&(&variable, _)| !observed.is_variable[variable]);
    let units = units.map(|(&variable, places)| unit(script, script.slice(&script.names[variable]), places));
    let bounds: Vec<usize> =
        [0].iter().chain(&observed.resets).chain([&script.names.len()]).copied().collect();
    let twins = bounds.windows(2).flat_map(|solver| look_alikes(script, &script.names[solver[0]..solver[1]]));
    let mut warnings: Vec<_> = units.take(WARNING_LIMIT).chain(twins.take(WARNING_LIMIT)).collect();
    warnings.sort_by_key(|warning| (warning.line(), warning.column()));
    warnings.truncate(WARNING_LIMIT);
    warnings
}

fn unit(script: &Script, name: &str, places: &[u32]) -> Diagnostic {
    let mut lines: Vec<u32> = places.iter().map(|&place| script.line_at(place) + 1).collect();
    lines.dedup();
    let listed: Vec<String> = lines[1..].iter().take(LINES_LISTED).map(u32::to_string).collect();
    let others = match lines.len() - 1 {
        0 => String::new(),
        1 => format!("\n  it is also on line {}", lines[1]),
        2..=LINES_LISTED => format!("\n  it is also on lines {}", listed.join(", ")),
        _ => format!("\n  it is also on lines {}, …", listed.join(", ")),
    };
    let name = excerpt(name);
    let cause = format!(
        "`{name}` is read as a variable that the number multiplies, not as a unit: \
         leave it out, or add `{name} == 1`{others}"
    );
    script.diagnose_at(places[0], cause)
}

/// A warning for each name that looks like an earlier one of the same solver.
fn look_alikes<'a>(script: &'a Script, names: &'a [Range<u32>]) -> impl Iterator<Item = Diagnostic> + 'a {
    let can_differ = names.iter().any(|name| !script.slice(name).is_ascii());
    let mut earliest = HashMap::new();
    names.iter().filter(move |_| can_differ).filter_map(move |place| {
        let name = script.slice(place);
        let earlier_place: &Range<u32> = earliest.entry(appearance(name)).or_insert(place);
        let earlier = script.slice(earlier_place);
        // A name that was released may come again.
        (!name.nfc().eq(earlier.nfc())).then(|| {
            let [name, earlier] = [name, earlier].map(revealed);
            let cause = format!(
                "`{name}` is another variable than `{earlier}` on line {}: they differ only by invisible or \
                 full-width characters",
                script.line_at(earlier_place.start) + 1
            );
            script.diagnose_at(place.start, cause)
        })
    })
}

/// The name with its variant forms as codes, so that it differs visibly from the plain one.
fn revealed(name: &str) -> String {
    let reveal = |character: char| {
        if character.nfkc().eq([character]) {
            character.to_string()
        } else {
            character.escape_unicode().to_string()
        }
    };
    excerpt(&name.chars().map(reveal).collect::<String>())
}

impl Script {
    /// The line that has this byte of the text.
    fn line_at(&self, place: u32) -> u32 {
        self.lines.partition_point(|line| line.end <= place) as u32
    }

    fn diagnose_at(&self, place: u32, cause: String) -> Diagnostic {
        let line = self.line_at(place);
        Diagnostic::new(line, self.line(line), (place - self.lines[line as usize].start) as usize, cause)
    }
}
