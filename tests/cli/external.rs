//! Decoders that are other programs.
#![cfg(unix)]

use std::thread::sleep;
use std::time::Duration;

use crate::sandbox::{Sandbox, number, rows, signal};

/// About half of its trials fail, some for a short syndrome and some for a stray.
const MIXED: &str = "-m 13 -r 3 -d 3 -n 13";
const PYTHON: &str = "python3 mine.py";

fn with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("mine.py", sandbox.ok("example decoder.py").stdout);
    sandbox.write("mine_sage.py", sandbox.ok("example sage_decoder.py").stdout);
    sandbox
}

fn mine(command: &str) -> String {
    format!("--decoder mine --external {}", shlex::try_quote(&format!("mine={command}")).unwrap())
}

fn outcomes(sandbox: &Sandbox, folder: &str) -> Vec<[String; 4]> {
    let trials = rows(&sandbox.read(&format!("{folder}/trials.csv")));
    trials.iter().map(|row| ["trial", "outcome", "recovered_dim", "steps"].map(|column| row[column].clone())).collect()
}

fn assert_decodes_like_basic(command: &str, fields: &str) {
    let (sandbox, decoder) = (with_examples(), mine(command));
    let run = format!("run {MIXED} {fields} --trials 200");
    sandbox.ok(&format!("{run} --decoder basic --out basic"));
    let expected = outcomes(&sandbox, "basic");
    assert!(["success", "wrong"].iter().all(|outcome| expected.iter().any(|row| row[1] == *outcome)));
    for threads in [1, 2] {
        sandbox.ok(&format!("{run} {decoder} --threads {threads} --out {threads}"));
        assert_eq!(outcomes(&sandbox, &threads.to_string()), expected);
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
    assert_decodes_like_basic(PYTHON, "");
}

#[test]
#[ignore = "needs sage"]
fn the_sage_example_decodes_like_basic() {
    assert_decodes_like_basic("sage -python mine_sage.py", "-q 2,3");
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
    let (sandbox, run) = (Sandbox::new(), "run -q 3 -m 7 -r 1 -d 2 -c 0 --threads 1 --trials 2 --out run");
    let program = r#"while read -r line; do echo "$line" >&2; echo '{"declined": "no luck", "steps": 7}'; done"#;
    let printed = sandbox.ok(&format!("{run} --quiet {}", mine(program)));
    assert_eq!(printed.stderr, include_str!("../fixtures/format-v2/questions.jsonl"));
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
        format!(r#"for i in 1 2; do read -r x; echo '{{"support": []}}'; done; read -r x; {deed}; sleep 60"#)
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
        (third_time("printf '{\"support\": []}\\nmore\\n'"), 2, "more than one line"),
        (third_time("printf '\\377\\n'"), 2, "printed something else"),
        (answer("Welcome!"), 2, "The line was:\n  Welcome!"),
        (answer("[1]"), 2, "printed something else"),
        (answer("{}"), 2, "or neither"),
        (answer(r#"{"support": [1], "declined": "no"}"#), 2, "both"),
        (answer(r#"{"suport": [1]}"#), 2, "unknown key `suport`"),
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
    let (sandbox, command) = (with_examples(), "touch ran");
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
