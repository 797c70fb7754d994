//! Decoders that are other programs.
#![cfg(unix)]

use std::thread::sleep;
use std::time::Duration;

use crate::sandbox::{Sandbox, number, rows, signal};

/// About half of its trials fail, some for a short syndrome and some for a stray.
pub const MIXED: &str = "-m 13 -r 3 -d 3 -n 13";
const PYTHON: &str = "python3 mine.py";

pub fn with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mine.py", sandbox.ok("example decoder.py").stdout);
    sandbox.write("mine_sage.py", sandbox.ok("example sage_decoder.py").stdout);
    sandbox
}

pub fn mine(command: &str) -> String {
    format!("--decoder mine --external {}", shlex::try_quote(&format!("mine={command}")).unwrap())
}

pub fn outcomes(sandbox: &Sandbox, folder: &str) -> Vec<[String; 4]> {
    let trials = rows(&sandbox.read(&format!("{folder}/trials.csv")));
    trials.iter().map(|row| ["trial", "outcome", "recovered_dim", "steps"].map(|column| row[column].clone())).collect()
}

fn assert_decodes_like_basic(sandbox: Sandbox, command: &str, fields: &str) {
    let decoder = mine(command);
    let run = format!("run {MIXED} {fields} --trials 200");
    sandbox.ok(&format!("{run} --decoder basic --out basic"));
    let expected = outcomes(&sandbox, "basic");
    assert!(["success", "wrong"].iter().all(|outcome| expected.iter().any(|row| row[1] == *outcome)));
    for threads in [1, 2] {
        sandbox.ok(&format!("{run} {decoder} --threads {threads} --out {threads}"));
        assert_eq!(outcomes(&sandbox, &threads.to_string()), expected);
    }

    for point in ["-m 21 -r 2+2 -d 3+3 -n 28 --structure ideal", "-m 67 -r 3 -d 4 -n 16 -k 3 --sampler syndrome"] {
        sandbox.ok(&format!("run {point} --trials 60 --decoder basic --out basic"));
        sandbox.ok(&format!("run {point} --trials 60 {decoder} --external-code --out mine"));
        assert_eq!(outcomes(&sandbox, "mine"), outcomes(&sandbox, "basic"));
    }
    let child = sandbox.start(&format!("run {MIXED} --trials 1e9 {decoder} --out killed"));
    let saved = || sandbox.path("killed/run.json").exists().then(|| number(&sandbox.csv("report killed")[0], "trials"));
    while saved().is_none_or(|trials| trials == 0.0) {
        sleep(Duration::from_millis(100));
    }
    signal(child, "KILL");
    let run = format!("run {MIXED} --trials {}", saved().unwrap() + 50.0);
    sandbox.fails(&format!("{run} --decoder mine --resume --out killed"), 2, "--external mine=COMMAND");
    sandbox.ok(&format!("{run} {decoder} --resume --out killed"));
    sandbox.ok(&format!("{run} --decoder basic --out basic"));
    assert_eq!(outcomes(&sandbox, "killed"), outcomes(&sandbox, "basic"));
}

#[test]
fn the_python_example_decodes_like_basic() {
    assert_decodes_like_basic(with_examples(), PYTHON, "");
}

#[test]
fn the_c_example_decodes_like_basic() {
    let sandbox = Sandbox::new();
    let built =
        sandbox.shell("lrpc-sim example decoder.c >mine.c && cc -O2 -std=c99 -Wall -Wextra -Werror -o mine-c mine.c");
    assert_eq!(built.status, Some(0), "{}", built.stderr);
    assert_decodes_like_basic(sandbox, "./mine-c", "");
}

#[test]
#[ignore = "needs sage"]
fn the_sage_example_decodes_like_basic() {
    assert_decodes_like_basic(with_examples(), "sage -python mine_sage.py", "-q 2,3");
}

#[test]
#[ignore = "needs sage"]
fn the_manuals_lines_of_sage_write_an_instance() {
    let (sandbox, page) =
        (Sandbox::new(), std::fs::read_to_string(crate::sandbox::project("docs/decoding.md")).unwrap());
    sandbox.write("write.py", page.split("```python\n").nth(1).unwrap().split("```").next().unwrap());
    let printed = sandbox.shell("sage -python write.py && lrpc-sim decode word.json");
    assert!(printed.status == Some(0) && printed.stdout.contains("codeword"), "{}", printed.stderr);
}

#[test]
#[ignore = "takes a minute"]
fn the_python_example_measures_rollos_rarest_simulated_rate() {
    let summary = &with_examples()
        .csv(&format!("run -m 67 -r 7 -d 8 -c 0 --estimator planted --trials 2000 {}", mine(PYTHON)))[0];
    // Four standard errors of 250 failures, for a false-alarm rate of 10⁻⁴.
    assert!((number(summary, "log2_failure_rate") + 28.0).abs() < 0.37, "{summary:?}");
}

#[test]
fn the_protocol_is_pinned() {
    let sandbox = Sandbox::new();
    let run = "run -q 3 -m 7 -r 1 -d 2 -c 0 --threads 1 --trials 2 --out run";
    let program = r#"while read -r line; do echo "$line" >&2; echo '{"declined": "no luck", "steps": 7}'; done"#;
    let printed = sandbox.ok(&format!("{run} --quiet {}", mine(program)));
    assert_eq!(printed.stderr.lines().count(), 2);
    for (today, earlier) in printed.stderr.lines().zip(include_str!("../fixtures/format-v2/questions.jsonl").lines()) {
        assert!(today.starts_with(earlier.trim_end_matches('}')));
    }
    sandbox.copy_in(&crate::sandbox::project("tests/fixtures/format-v3"), ".");
    let questions =
        sandbox.ok(&format!("run questions.toml --threads 1 --quiet --external-code {}", mine(program))).stderr;
    assert_eq!(questions, sandbox.read("questions.jsonl"));
    assert_eq!(outcomes(&sandbox, "run")[1], ["1", "declined", "0", "7"]);
    sandbox.fails("replay run --trial 0", 2, "--external mine=COMMAND");
    assert!(sandbox.ok(&format!("replay run --trial 0 {}", mine(program))).stdout.contains("declined: no luck"));
    sandbox.ok("report run");
    sandbox.ok("merge run --out merged");
}

#[test]
fn a_program_that_misbehaves_is_never_a_decoding_failure() {
    let sandbox = Sandbox::new();
    let third_time = |deed: &str| {
        format!(r#"for i in 1 2; do read -r x || exit; echo '{{"support": []}}'; done; read -r x; {deed}; sleep 60"#)
    };
    let answer = |line: &str| third_time(&format!("echo '{line}'"));
    for (program, trial, message) in [
        ("./no-such-program".into(), 0, "could not start"),
        (third_time("exit 7"), 2, "ended without answering (exit status: 7)"),
        (third_time("kill -KILL $$"), 2, "ended without answering (signal: 9"),
        (third_time("sleep 60 & exit 0"), 2, "ended without answering"),
        (third_time("exec >&-"), 2, "closed its input or its output"),
        (third_time("printf '{\"supp'; exit"), 2, "The line was:\n  {\"supp"),
        (third_time("yes | tr -d '\\n'"), 2, "longer than 4 MiB"),
        (third_time("true"), 2, "no answer within the time limit"),
        (third_time("printf '{\\n  \"support\": []\\n}\\n'"), 2, "spread its answer over several lines"),
        (answer(r#"{"id": "x", "support": []}"#), 2, "gave `id` that is not a number"),
        (third_time("printf '\\377\\n'"), 2, "printed something else"),
        (answer("Welcome!"), 2, "The line was:\n  Welcome!"),
        (answer("[1]"), 2, "printed something else"),
        (answer("{}"), 2, "or neither"),
        (answer(r#"{"support": [1], "declined": "no"}"#), 2, "both"),
        (answer(r#"{"suport": [1]}"#), 2, "or neither"),
        (answer(r#"{"support": ["0xffff"]}"#), 2, "is out of range"),
        (answer(r#"{"support": [[0, 1]]}"#), 2, "is a list"),
        (answer(r#"{"support": [], "steps": -1}"#), 2, "negative"),
    ] {
        // Each run ends only once its standard error has closed, so no child has outlived it.
        let start = std::time::Instant::now();
        let printed = sandbox.fails(
            &format!("run {MIXED} --threads 1 --external-timeout 2 --out run {}", mine(&program)),
            3,
            message,
        );
        assert!(
            printed.stderr.contains(&format!("at trial {trial} of point p")) && start.elapsed().as_secs() < 50,
            "{}",
            printed.stderr
        );
        let summary = &rows(&sandbox.read("run/summary.csv"))[0];
        assert_eq!([&*summary["status"], &summary["trials"]], ["partial", &trial.to_string()], "{program}");
    }
}

#[test]
fn a_silent_program_gets_a_notice_and_does_not_outlive_a_signal() {
    let sandbox = Sandbox::new();
    let threshold = format!("threshold {MIXED} --target 0.5");
    let commands = [format!("run {MIXED}"), threshold, "decode word.json".into()];
    sandbox.write(
        "word.json",
        r#"{"q": 2, "m": 7, "modulus": "x^7 + x + 1", "r": 1, "parity_support": [1, 2], "syndrome": [9, 18]}"#,
    );
    let children = commands.map(|command| sandbox.start(&format!("{command} {}", mine("sleep 600 & sleep 600"))));
    sleep(Duration::from_secs(7));
    for child in children {
        // The sleepers hold standard error open, so this returns only once they are gone.
        let printed = signal(child, "INT");
        assert!(printed.signal == Some(2) && printed.stderr.contains("flush"), "{}", printed.stderr);
    }
}

#[test]
fn no_file_can_name_a_command() {
    let sandbox = with_examples();
    let command = "touch ran";
    for line in [
        format!("external = \"mine={command}\""),
        format!("decoder = \"{command}\""),
        format!("decoder = \"mine={command}\""),
    ] {
        sandbox.write("spec.toml", line);
        sandbox.fails(&format!("run spec.toml {MIXED}"), 2, "--external");
    }
    sandbox.ok(&format!("run {MIXED} --trials 3 --out run {}", mine(PYTHON)));
    assert!(!sandbox.read("run/run.json").contains("python3"));
    sandbox.write("word.json", sandbox.ok("replay run --trial 0 --export -").stdout);
    sandbox.fails("decode word.json", 2, "--external mine=COMMAND");
    let original = sandbox.read("run/run.json");
    for (from, to, status) in [
        ("\"points\"", format!("\"external\": [\"mine={command}\"], \"points\""), 2),
        ("\"seed\"", format!("\"external\": \"mine={command}\", \"seed\""), 3),
        ("\"mine\"", format!("\"{command}\""), 3),
    ] {
        sandbox.write("run/run.json", original.replace(from, &to));
        sandbox.fails("replay run --trial 0", status, "");
        sandbox.fails(&format!("run {MIXED} --decoder mine --resume --out run"), 2, "--external");
    }
    assert!(!sandbox.path("ran").exists());
    sandbox.fails(&format!("run {MIXED} --external alg1=true"), 2, "built-in");
    sandbox.fails(&format!("run {MIXED} --external a=true --external A=true"), 2, "given twice");
}

#[test]
fn a_program_sees_the_entries_and_the_code_that_a_real_decoder_sees() {
    let sandbox = with_examples();
    // It checks each question against the instance format: `decode` must find the same S from H, and an error for it.
    let program = "tee -a questions.jsonl | python3 mine.py";
    for point in [
        "-n 24 -k 4",
        "-n 24 -k 4 --sampler syndrome",
        "-k 19 --structure ideal",
        "-k 19 --structure ideal -c 1 --sampler syndrome",
    ] {
        sandbox.write("questions.jsonl", "");
        sandbox
            .ok(&format!("run -m 41 -r 3 -d 4 -t 5 {point} --trials 3 --threads 1 --external-code {}", mine(program)));
        for line in sandbox.read("questions.jsonl").lines() {
            let question: serde_json::Value = serde_json::from_str(line).unwrap();
            let number = |key: &str| question[key].as_u64().unwrap() as usize;
            assert_eq!(
                (question["entries"].as_array().unwrap().len(), number("d"), number("t")),
                (number("n") - number("k"), 4, 5)
            );
            let forms = [&["parity_check"][..], &["polynomials", "ideal_modulus"]];
            for code_keys in &forms[..if point.contains("ideal") { 2 } else { 1 }] {
                let mut instance = serde_json::json!({"syndrome": question["entries"], "decoder": "completion"});
                ["q", "m", "modulus", "r"]
                    .iter()
                    .chain(*code_keys)
                    .for_each(|key| instance[key] = question[key].clone());
                sandbox.write("instance.json", instance.to_string());
                assert!(sandbox.ok("decode instance.json").stdout.contains("\"error\""));
            }
        }
    }
}

#[test]
fn an_unknown_key_of_an_answer_gets_one_notice() {
    let program = r#"while read -r x; do echo '{"support": [], "seconds": 0.1}'; done"#;
    assert_eq!(
        Sandbox::new().ok(&format!("run {MIXED} --trials 9 {}", mine(program))).stderr.matches("`seconds`").count(),
        1
    );
}

#[test]
fn a_crash_leaves_its_question_and_the_command_that_repeats_it() {
    let sandbox = Sandbox::new();
    let program =
        r#"while read -r x; do case $x in *'"id":3,'*) echo crashed >&2; exit 9; esac; echo '{"support": []}'; done"#;
    for command in [format!("run {MIXED} --out run"), format!("check {MIXED} --expect 0.5")] {
        let printed = sandbox.fails(&format!("{command} --threads 1 {}", mine(program)), 3, "the same question again");
        let line = printed.stderr.lines().find(|line| line.starts_with("  (")).unwrap();
        let again = sandbox.shell(line);
        assert_eq!((again.status, &*again.stderr), (Some(9), "crashed\n"));
        std::fs::remove_file(sandbox.path(line.rsplit(' ').next().unwrap())).unwrap();
    }
}

#[test]
fn replay_says_when_a_trial_now_ends_otherwise() {
    let sandbox = with_examples();
    let declining = mine(r#"while read -r x; do echo '{"declined": "no"}'; done"#);
    for (record, then) in [("all", "success"), ("failures", "no failure"), ("none", "no failure")] {
        sandbox.ok(&format!("run -m 23 -r 3 -d 4 -c 0 --trials 5 --record {record} --out run {}", mine(PYTHON)));
        assert_eq!(sandbox.ok(&format!("replay run --trial 1..3 {}", mine(PYTHON))).stderr, "");
        sandbox.fails(
            &format!("replay run --trial 3 {declining}"),
            0,
            &format!("now ends as declined, but was recorded as {then}"),
        );
    }
}

/// The folder of a release that dropped `t` for such a decoder.
#[test]
fn an_earlier_run_resumes_without_the_t_that_it_was_never_told() {
    let sandbox = with_examples();
    let run = format!("run {MIXED} --resume --out run {}", mine(PYTHON));
    sandbox.ok(&format!("{run} --trials 5"));
    sandbox.edit("run/run.json", "\"stream_version\": 2", "\"stream_version\": 1");
    let summaries = sandbox.csv(&format!("{run} -t 3 --trials 8"));
    assert!(summaries.len() == 1 && summaries[0]["trials"] == "8");
    sandbox.ok(&format!("check {MIXED} -t 3 --trials 5 --against run {}", mine(PYTHON)));
}
