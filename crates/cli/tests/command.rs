//! The command, run as a user runs it.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

const MIDPOINT: &str =
    "var l = 30\nvar r = 70\n2*m == l + r\nr <= 100\nstay l\nstay r\nedit m\nsuggest m 60\nsolve\nsolve\n";
const SPLIT: &str = "sum: a + b == 100\na == 25 @ weak\nb == 25 @ weak\nc >= a\nreject a + b <= 90\n";

fn start(arguments: &str, script: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hierarchy"));
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // It may end before it reads, if its arguments are wrong.
    let _ = child.stdin.take().unwrap().write_all(script.as_bytes());
    child
}

/// The exit status, standard output and standard error.
fn run(arguments: &str, script: &str) -> (i32, String, String) {
    let output = start(arguments, script).wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn the_table_is_the_default() {
    let expected = "answer 1 (line 2)\n  幅            0.1\n  x   0.03333333333\n";
    assert_eq!(run("solve -", "幅 == 0.1\n3x == 幅"), (0, expected.into(), String::new()));
}

#[test]
fn the_table_tells_large_values_apart() {
    let values =
        ["1700000000000", "1700000000150", "1700000000000040", "-1700000000000.25", "12345678.0001", "3e38"];
    let script: String =
        values.iter().zip('a'..).map(|(value, name)| format!("var {name} = {value}\n")).collect();
    let (_, output, _) = run("solve -", &script);
    assert_eq!(output.lines().skip(1).map(|row| row[3..].trim()).collect::<Vec<_>>(), values);
}

#[test]
fn warnings_go_to_standard_error_before_the_stats() {
    let (status, output, errors) = run("solve - --format jsonl --stats", "w == 100px");
    assert_eq!((status, output.as_str()), (0, "{}\n"));
    assert!(errors.starts_with("warning: standard input: line 1, column 9: `px` is read as"), "{errors}");
    assert!(errors.lines().last().unwrap().starts_with("{\"build_seconds\""), "{errors}");
}

#[test]
fn jsonl_has_the_changes_in_full_precision() {
    let (_, output, _) = run("solve - --format jsonl --comparator least-squares", MIDPOINT);
    assert_eq!(output, "{\"l\":40.0,\"r\":80.0,\"m\":60.0}\n{}\n");
    let (_, output, _) = run("solve - --format jsonl", "3x == 1\nsolve\nreset\ny == 2\nsolve");
    assert_eq!(output, "{\"x\":0.3333333333333333}\n{\"y\":2.0}\n");
}

#[test]
fn stats_end_standard_error() {
    let (status, output, errors) = run("solve - --format none --stats", MIDPOINT);
    let stats: serde_json::Value = serde_json::from_str(&errors).unwrap();
    assert_eq!((status, output.as_str()), (0, ""));
    assert!(
        stats["build_seconds"].is_f64()
            && stats["update_seconds"].is_number()
            && stats["iterations"].as_u64() > Some(0)
    );
}

#[test]
fn the_exit_status_tells_the_kind_of_failure() {
    let cases = [
        ("solve -", "x == 1\nsolve\nx == 2", 1, "line 3"),
        ("solve -", "reject x == 1", 1, "line 1"),
        ("solve -", "solve\nx < 1", 2, "line 2"),
        ("solve no-such-file", "", 2, "no-such-file"),
        ("solve - --comparator best", "", 2, "least-squares"),
    ];
    for (arguments, script, expected, cause) in cases {
        let (status, _, errors) = run(arguments, script);
        assert!(status == expected && errors.contains(cause), "{script}: {status} {errors}");
    }
    assert!(run("solve -", cases[0].1).1.contains("x  1"), "answers before a failure are printed");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for format in ["table", "jsonl"] {
        let frames: String = (0..50_000).map(|frame| format!("suggest x {frame}\nsolve\n")).collect();
        let mut child = start(&format!("solve - --format {format}"), &format!("edit x\n{frames}"));
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn explain_reports_conflicts_violations_and_freedom() {
    let expected = "\
rejected at line 5, column 1: a required constraint cannot hold: it is off by 10, given 1 other
    reject a + b <= 90
    ^
  it conflicts with
    line 1: sum: a + b == 100

answer 1 (line 5), under locally-error
violated preferences: 1
  line 3: b == 25 @ weak
    is off by 50
    held back by line 1: sum: a + b == 100
    held back by line 2: a == 25 @ weak
undetermined variables: 1
";
    let (_, output, _) = run("explain - --comparator locally-error", SPLIT);
    assert!(output.starts_with(expected) && output[expected.len()..].starts_with("  c  "), "{output}");
    assert!(run("explain -", SPLIT).1.contains("undetermined variables: 3"));
}

#[test]
fn compare_shows_answers_and_errors_side_by_side() {
    let expected = "\
answer 1 (line 9)
                           locally-error  weighted-sum  least-squares
  l                                   30            30             40
  r                                   90            90             80
  m                                   60            60             60

  error at strong                      0             0              0
  squared error at strong              0             0              0
  error at weak                       20            20             20
  squared error at weak              400           400            200
";
    let (_, output, _) = run("compare - --every", MIDPOINT);
    assert!(output.starts_with(expected), "{output}");
    assert!(run("compare -", MIDPOINT).1.starts_with("answer 2 (line 10)"));
}

#[test]
fn round_prints_what_changed_on_the_grid() {
    let drag = "var still = 0\nedit x\nsuggest x 1.2\nsolve\nsuggest x 1.3\nsolve\nvar late = 7.2\nsuggest x 1.9\nsolve\n\
                reset\nvar x\nsolve";
    let expected = "{\"still\":0.0,\"x\":1.0}\n{}\n{\"x\":2.0,\"late\":7.0}\n{\"x\":0.0}\n";
    assert_eq!(run("solve - --round 1 --format jsonl", drag), (0, expected.into(), String::new()));
    assert_eq!(run("solve - --round 1/4", "x == 0.3").1, "answer 1 (line 1)\n  x  0.25\n");

    let (_, output, _) =
        run("solve - --round 1 --format jsonl", "a + b + c == 100\na == b @ weak\nb == c @ weak");
    let cells: std::collections::HashMap<String, f64> = serde_json::from_str(&output).unwrap();
    assert!(
        cells.values().sum::<f64>() == 100.0 && cells.values().all(|cell| [33.0, 34.0].contains(cell)),
        "{output}"
    );

    for step in ["0", "-1", "nan", "1/0", "1px"] {
        let (status, _, errors) = run(&format!("solve - --round {step}"), "x == 1");
        assert!(status == 2 && errors.to_lowercase().contains("step"), "{step}: {errors}");
    }
}

#[test]
fn round_warns_of_what_it_breaks() {
    let (status, _, errors) = run("solve - --round 1", "l == 0\nr == 5\n2*mid == l + r");
    let expected = "warning: standard input: line 3: the answer does not fit the grid\n  \
                    line 3: 2*mid == l + r is off by 1\n";
    assert_eq!((status, errors.as_str()), (0, expected));
}

#[test]
fn round_warns_of_a_rule_without_room() {
    let (status, output, errors) =
        run("solve - --round 1 --format jsonl", "round w up\nw == 9.5 @ weak\nw <= 9.7");
    assert_eq!((status, &*output), (0, "{\"w\":9.0}\n"));
    assert!(errors.contains("`w` has no room to be rounded its way, by 1"), "{errors}");
}

#[test]
fn explain_names_boxes_that_overlap() {
    let output = run("explain -", "box a: 0, 0, 9, 9 @ weak\nbox b: 7, 0, 9, 9").1;
    assert!(output.contains("lines 1 and 2: box a is left of box b\n    is off by 2"), "{output}");
}

#[test]
fn explain_names_the_box_in_the_way() {
    let script = "box a: x, 0, 40, 20\nbox wall: 100, 0, 10, 20\nedit x\nsolve\nsuggest x 90\nsolve";
    let (_, output, _) = run("explain -", script);
    assert!(
        output.contains("is off by 30\n    held back by lines 1 and 2: box a is left of box wall\n"),
        "{output}"
    );
}

#[test]
fn rounded_ratios_are_named_as_the_likely_cause() {
    let thirds = |third: &str| format!("a == {third}*w\nb == {third}*w\nc == {third}*w\na + b + c == w\n");
    let rounded = thirds("0.3333333432674408");
    let both_ways = "w == 1.7777778*h\nh == 0.5625*w\n";
    for comparator in ["locally-error", "weighted-sum", "least-squares"] {
        for system in [&rounded, both_ways] {
            let (_, output, _) =
                run(&format!("explain - --comparator {comparator}"), &format!("{system}w == 300 @ strong"));
            let (status, _, errors) =
                run(&format!("solve - --comparator {comparator}"), &format!("{system}w == 300"));
            assert_eq!(status, 1);
            for message in [output, errors] {
                assert!(message.contains("rounding is the likely cause"), "{message}");
                let (_, named) = message.split_once("these nearly cancel").unwrap();
                assert!(system.lines().all(|line| named.contains(line)), "{message}");
            }
        }
    }
    assert!(run("explain -", &(thirds("(1/3)") + "w == 300 @ strong")).1.contains("violated preferences: 0"));
    assert!(!run("explain -", &(thirds("0.3") + "w == 300 @ strong")).1.contains("rounding"));
    assert!(!run("explain -", SPLIT).1.contains("rounding"));
}
