//! An external decoder that falls out of step is found out, and none of the counts in doubt are kept.
#![cfg(unix)]

use crate::external::{mine, with_examples};
use crate::sandbox::{Sandbox, rows};

/// The example decodes all of these.
const EASY: &str = "-m 23 -r 3 -d 4 -c 0 --threads 1";

/// The example, which repeats one answer a little later. It echoes the id or not.
fn slipping(sandbox: &Sandbox, echoes: bool, after: u32) -> String {
    let pauses = format!(
        "import sys, time\nfor count, line in enumerate(sys.stdin, 1):\n    print(line, end='', flush=True)\n    if count == {after}:\n        time.sleep(0.2)\n        print(line, end='', flush=True)\n    time.sleep(0.002)\n"
    );
    sandbox.write("repeat.py", pauses);
    let example = sandbox.read("mine.py");
    sandbox.write("slip.py", if echoes { example } else { example.replace("\"id\": problem[\"id\"], ", "") });
    mine("python3 slip.py | python3 repeat.py")
}

#[test]
fn a_slip_ends_the_run_and_resuming_ends_with_the_right_counts() {
    for (echoes, after, evidence, kept) in [
        (true, 20, "the question with id 21 as if it had id 20", "19"),
        (false, 20, "the E of an earlier trial", "0"),
        (true, 60, "left over at the end", "59"),
        (false, 60, "left over at the end", "0"),
    ] {
        let sandbox = with_examples();
        let run = format!("run {EASY} --trials 60 --resume --out run");
        sandbox.fails(&format!("{run} {}", slipping(&sandbox, echoes, after)), 3, evidence);
        let summary = &sandbox.csv("report run")[0];
        assert_eq!([&summary["trials"], &summary["successes"]], [kept, kept]);
        assert_eq!(rows(&sandbox.read("run/trials.csv")).len().to_string(), kept);
        assert_eq!(sandbox.csv(&format!("{run} {}", mine("python3 mine.py")))[0]["successes"], "60");
    }
}

#[test]
fn a_trial_that_was_answered_twice_is_not_kept() {
    let sandbox = with_examples();
    let declines_first = r#"[ "$count" = 3 ] && echo '{"id": 3, "declined": "early"}'"#;
    let filter = format!("while read -r line; do count=$((count + 1)); {declines_first}; echo \"$line\"; done");
    sandbox.write("twice.sh", format!("count=0; python3 mine.py | {filter}"));
    let run = format!("run {EASY} --trials 9 --resume --out run");
    sandbox.fails(&format!("{run} {}", mine("sh twice.sh")), 3, "out of step");
    assert_eq!(sandbox.csv("report run")[0]["trials"], "2");
    assert_eq!(sandbox.csv(&format!("{run} {}", mine("python3 mine.py")))[0]["successes"], "9");
}

#[test]
fn a_slip_takes_back_only_what_this_run_counted() {
    let sandbox = with_examples();
    let run = format!("run {EASY} --resume --out run");
    sandbox.ok(&format!("{run} --trials 7 {}", mine("python3 mine.py")));
    sandbox.fails(
        &format!("{run} --trials 60 {}", slipping(&sandbox, false, 20)),
        3,
        "none of its new trials are kept",
    );
    assert_eq!(sandbox.csv("report run")[0]["trials"], "7");
}

#[test]
fn a_search_and_a_decoding_notice_a_slip_too() {
    let sandbox = with_examples();
    let slipping = slipping(&sandbox, false, 5);
    let search = format!("threshold {EASY} --target 0.9 --resume --out search");
    assert!(!sandbox.fails(&format!("{search} {slipping}"), 3, "out of step").stdout.contains("misses"));
    assert_eq!(sandbox.csv(&format!("{search} {}", mine("python3 mine.py")))[0]["failures"], "0");
    sandbox.ok(&format!("run {EASY} --decoder basic --trials 9 --out run"));
    sandbox.ok("replay run --trial 0..8 --export vectors.jsonl");
    sandbox.fails(&format!("decode vectors.jsonl --threads 1 {slipping}"), 3, "left over at the end");
}

/// In a field this small, a wrong answer is often an earlier E by chance. The false-alarm rate is below 10⁻¹².
#[test]
fn an_honest_program_without_ids_raises_no_alarm() {
    let program = r#"while read -r x; do echo '{"support": [1]}'; done; echo Goodbye"#;
    let summary = &Sandbox::new().csv(&format!("run -m 3 -r 1 -d 1 -c 0 --trials 3000 {}", mine(program)))[0];
    assert_eq!([&summary["trials"], &summary["status"]], ["3000", "complete"]);
}
