//! Scripts as people save and type them.

use hierarchy::{Comparator, Solver};
use hierarchy_script::{Diagnostic, Player, Script, Stop};

const CLEAN: &str = "# Größe\nvar left = 30\ngap: 2*mid == left + right\nright <= 100\nright - left >= 50 @ medium*2.5\n\
                     stay left\nedit mid\nsuggest mid -1.5e1\nsolve\n";

/// The last answer, in the order of first use.
fn play(script: &Script) -> Result<Vec<(String, f64)>, Diagnostic> {
    let mut player = Player::new(script, Comparator::LocallyError);
    while let Some(stop) = player.advance()? {
        if stop == Stop::Solve {
            player.solve()?;
        }
    }
    Ok(player
        .variables()
        .map(|(name, variable)| (name.to_owned(), player.solver().value(variable).unwrap()))
        .collect())
}

fn values(bytes: impl AsRef<[u8]>) -> Vec<f64> {
    let answer = Script::from_bytes(bytes.as_ref()).and_then(|script| play(&script));
    answer.unwrap_or_else(|failure| panic!("{failure}")).into_iter().map(|(_, value)| value).collect()
}

fn failure(bytes: impl AsRef<[u8]>) -> Diagnostic {
    Script::from_bytes(bytes.as_ref()).and_then(|script| play(&script)).unwrap_err()
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let marked = format!("\u{feff}{CLEAN}");
    let mut files = vec![CLEAN.chars().map(|character| character as u8).collect::<Vec<u8>>()];
    for text in [CLEAN, &marked] {
        files.extend(["\n", "\r\n", "\r"].map(|ending| text.replace('\n', ending).into_bytes()));
        files.extend(
            [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| text.encode_utf16().flat_map(bytes).collect()),
        );
        files.extend(
            [u32::to_le_bytes, u32::to_be_bytes]
                .map(|bytes| text.chars().map(u32::from).flat_map(bytes).collect()),
        );
    }
    for file in files {
        assert_eq!(values(&file), [-40.0, -15.0, 10.0], "{file:?}");
    }
    assert_eq!(failure("x == 1\r\n\r\n\rx < 2").line(), 4);
}

#[test]
fn other_spellings_give_the_same_answer() {
    let spellings = [
        (" ", "\t"),
        (" ", "\u{a0} "),
        ("==", "="),
        ("<=", "≤"),
        (">=", "≥"),
        ("-", "−"),
        ("2*mid", "2mid"),
        ("2*mid", "mid*2"),
        ("2*mid", "mid/0.5"),
        ("2*mid == left + right", "mid == (left + right)/2"),
        ("right - left >= 50", "-(left - right) >= 2(20 + 5)"),
        ("right - left", "right + -left"),
        ("stay", "STAY"),
        ("medium", "Medium"),
        ("medium", "500"),
        ("<= 100", "<= 100 @1000"),
        ("solve\n", ""),
        ("mid -1.5e1", "mid = -30/2"),
        ("left", "左"),
        ("right", "правый.край"),
        ("mid", "मध्य"),
        ("right", "end"),
        ("gap", "edit"),
    ];
    for (clean, other) in spellings {
        assert_eq!(values(CLEAN.replace(clean, other)), [-40.0, -15.0, 10.0], "{other}");
    }
    assert_eq!(values("caf\u{e9} >= 3\ncafe\u{301} == 0 @ weak"), [3.0]);
    assert_eq!(values("solve == 2\nreset - 1 == solve\nreject -solve >= 0\n2e1 == 2e"), [2.0, 3.0, 10.0]);
}

#[test]
fn what_is_unclear_gets_its_place_and_cause() {
    let cases = [
        ("x == 1,5", 6, "comma"),
        ("x == 1 000", 8, "two numbers"),
        ("x == 1_000", 6, "separators"),
        ("x == 0x10", 6, "hexadecimal"),
        ("x < 5", 3, "write `<=`"),
        ("x => 5", 3, "write `>=`"),
        ("x != 5", 3, "not linear"),
        ("x*y == 1", 2, "product of two variables"),
        ("1/x == 1", 2, "dividing by a variable"),
        ("x/0 == 1", 2, "division by zero"),
        ("1/2x == 1", 4, "divisor"),
        ("0 <= x <= 5", 8, "one relation"),
        ("x + 1", 6, "expected `==`"),
        ("(x == 1", 4, "expected `)`"),
        ("x == 1e999", 6, "too large"),
        ("1e200*(1e200*x) == 1", 1, "too large"),
        ("größe == 1 @ huge", 14, "level from 1 to 999"),
        ("x == 1 @ 1001", 10, "level from 1 to 999"),
        ("x == 1 @ 1000*2", 14, "no weight"),
        ("w == max(a, b)", 6, "`m >= a`, `m >= b` and `m <= a @ weak`"),
        ("Math.min (a,b) == w", 1, "`m <= a`, `m <= b` and `m >= a @ weak`"),
        ("2abs(x) <= 1", 2, "`m >= x`, `m >= -x` and `m <= 0 @ weak`"),
        ("|x| <= 1", 1, "`m >= x`"),
        ("y == k(x + 1)", 6, "write `k*(`"),
        ("x[1] == 2", 2, "`x1` or `x.1`"),
        ("x == 50%", 8, "`0.5*width`"),
        ("x == 1 @ weak*-1", 15, "must not be negative"),
        ("x == 1 @ required*2", 18, "no weight"),
        ("remove nothing", 8, "unknown label `nothing`"),
        ("known: a >= 0", 1, "in use since line 1"),
        ("var a = 1", 5, "before the first use"),
        ("suggest a nan", 11, "finite number"),
        ("sugest a 1", 1, "not a statement"),
        ("solve now", 7, "end of the line"),
        ("batch", 1, "no `end`"),
        ("suggest a 1", 1, "say `edit a` first"),
        ("edit a @ required", 1, "set LABEL = NUMBER"),
        ("reject a >= 1", 1, "expected a refusal"),
        (
            "  a <= -2",
            3,
            "off by 2, given 1 other\n      a <= -2\n      ^\n  it conflicts with\n    line 1: known: a >= 0",
        ),
    ];
    for (line, column, cause) in cases {
        let failure = failure(format!("known: a >= 0  # a comment\n{line}"));
        let message = failure.to_string();
        assert_eq!((failure.line(), failure.column()), (2, column), "{message}");
        assert!(message.contains(cause) && message.contains(line), "{message}");
    }
    assert!(failure(b"gr\xf6\xdfe == 1").to_string().contains("save the file as UTF-8"));
}

#[test]
fn a_thousand_is_required() {
    assert!(failure("x == 1 @ 1000\nx == 2 @ 1000").to_string().contains("cannot hold"));
}

#[test]
fn the_advice_for_functions_gives_their_values() {
    for (function, expected) in [("max", [-2.0, 7.0]), ("min", [-5.0, 3.0]), ("abs", [5.0, 7.0])] {
        let advice = failure(format!("y == {function}(a)")).to_string();
        let lines: Vec<&str> = advice.split('`').skip(5).step_by(2).collect();
        let answers = ["a == -5\nb == -2", "a == 7\nb == 3"]
            .map(|given| values(format!("var m\n{given}\nx == a\n{}", lines.join("\n")))[0]);
        assert_eq!(answers, expected, "{advice}");
    }
}

fn warnings(text: &str) -> Vec<String> {
    Script::parse(text).unwrap().warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn a_unit_is_a_variable_and_gets_a_warning() {
    let expected = "line 2, column 9: `px` is read as a variable that the number multiplies, not as a unit: \
                    leave it out, or add `px == 1`\n    w == 100px\n            ^\n  it is also on line 4";
    assert_eq!(warnings("x >= 0\nw == 100px\n\nh == 2 px + 3px"), [expected]);
    assert_eq!(values("w == 100px\npx == 2"), [200.0, 2.0]);
    for text in ["w == 1.5em", "w == 2PT", "t == 3µs", "w == 4ｐｘ", "px == 1\nreset\nw == 1px"] {
        assert_eq!(warnings(text).len(), 1, "{text}");
    }
    for text in
        [CLEAN, "w == 100px\npx == 1", "var em = 16\nw == 2em", "w == 2*px", "w == 2x", "w == 2pt\nstay pt"]
    {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
    assert_eq!(warnings(&"w == 1px\nreset\n".repeat(1000)).len(), 20);
}

#[test]
fn names_that_look_alike_get_a_warning() {
    for twin in ["ｗidth", "wid\u{200d}th", "width\u{fe0f}", "width\u{3164}"] {
        for text in [format!("width == 1\n{twin} == 2"), format!("var {twin}\nx == width")] {
            let [warning] = &warnings(&text)[..] else { panic!("{text}") };
            assert!(
                warning.starts_with("line 2,") && warning.contains("on line 1: they differ only"),
                "{warning}"
            );
            assert!(warning.contains(&twin.escape_default().to_string()), "{warning}");
        }
    }
    for text in
        ["ｗ == 1\nreset\nw == 2", "var ｗ\nrelease ｗ\nvar ｗ", "caf\u{e9} == cafe\u{301} + cafe", "ж == Ж"]
    {
        assert_eq!(warnings(text), [""; 0], "{text}");
    }
}

#[test]
fn a_script_without_a_statement_gets_a_warning() {
    for text in ["", "\u{feff}\n \n", "# x == 1"] {
        assert_eq!(warnings(text), ["line 1, column 1: the script has no statement"]);
    }
    assert_eq!(warnings("solve"), [""; 0]);
}

#[test]
fn a_conflict_cites_batches_and_changes() {
    let failure = failure("a: x <= 9\nset a = 4\nbatch\n  y <= x\n  y >= 6\nend");
    assert_eq!(failure.cause(), "a required constraint cannot hold: it is off by 2, given 2 others");
    assert_eq!(failure.cited_lines(), [1, 4]);
    let message = failure.to_string();
    assert!(
        message.starts_with("line 5, column 3: a required constraint cannot hold: it is off by 2"),
        "{message}"
    );
    assert!(
        message.ends_with("line 1: a: x <= 9 (changed on line 2: set a = 4)\n    line 4: y <= x"),
        "{message}"
    );
}

#[test]
fn a_tolerance_forgives_and_is_written() {
    let near = "x == 1\nx == 1.0001";
    assert!(failure(format!("tolerance 0.001\nreset\n{near}")).cause().contains("cannot hold"));
    assert!(failure("tolerance (-1)").cause().contains("tolerance"));
    assert_eq!(values("tolerance = 3\ntolerance - 1 == x"), [3.0, 2.0]);

    let script = Script::parse(&format!("tolerance 1/1000\n{near}")).unwrap();
    let mut player = Player::new(&script, Comparator::WeightedSum);
    assert_eq!(player.advance(), Ok(Some(Stop::Solve)));
    let written = hierarchy_script::write(player.solver());
    assert!(
        written.contains("\ntolerance 0.001\n") && (values(&written)[0] - 1.0).abs() < 0.001,
        "{written}"
    );
}

#[test]
fn labels_follow_their_constraints() {
    let text = "old: x == 0\nreset\na: x >= 1\nx >= 2\nb: x >= 3\nreject c: x <= 0\nremove a\n\
                batch\na: x >= 4\nend\nset b: x >= 5";
    let script = Script::parse(text).unwrap();
    let mut player = Player::new(&script, Comparator::WeightedSum);
    while player.advance().unwrap().is_some() {}
    let labelled: Vec<_> = player.labels().collect();
    let lines: Vec<_> = labelled.iter().map(|&(label, id)| (label, player.citations().line(id))).collect();
    assert_eq!(lines, [("b", Some(5)), ("a", Some(9))]);
    player.solver_mut().remove(labelled[0].1).unwrap();
    assert!(player.labels().eq([labelled[1]]));
}

#[test]
fn messages_are_short_and_cannot_steer_a_terminal() {
    let message = failure(format!("{}\x1b[2J\u{202e}{}", "x + ".repeat(9999), "y".repeat(9999))).to_string();
    assert!(message.len() < 600 && !message.contains(['\x1b', '\u{202e}']), "{message}");
}

#[test]
fn limits_are_far_above_use_and_refuse_beyond() {
    let terms: Vec<String> = (0..100_000).map(|number| format!("x{number}")).collect();
    assert_eq!(values(format!("({})/2*4 == 10", terms.join(" + "))).iter().sum::<f64>(), 5.0);

    let nested = |depth| format!("{}x{} == 1", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(values(nested(100)), [1.0]);
    assert!(failure(nested(1_000_000)).to_string().contains("limit of 100"));
    assert_eq!(values(format!("{}x == 1", "-".repeat(1_000_000))), [1.0]);
    assert!(failure(" ".repeat(17 << 20)).to_string().contains("limit of 16 MiB"));
    assert!(failure(vec![0; Script::SIZE_LIMIT + 1]).to_string().contains("limit of 256 MiB"));
}
