use std::process::Stdio;

use crate::sandbox::{CELL, Printed, Sandbox, number, rows};

/// The verdicts have a false-alarm rate of 0.1% together.
#[test]
fn table_1_agrees_with_the_paper() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("run configs/table1.toml");
    assert_eq!(printed.stdout.matches("agrees").count(), 8);
    assert!(printed.stdout.lines().all(|line| line.chars().count() <= 100));
    assert!(!printed.stderr.contains('\x1b'));

    let trials = rows(&sandbox.read("results/table1/trials.csv"));
    assert_eq!(trials.len(), 8000);
    for (summary, trials) in rows(&sandbox.read("results/table1/summary.csv")).iter().zip(trials.chunks(1000)) {
        assert!(
            trials
                .iter()
                .zip(0..)
                .all(|(row, index)| row["point"] == summary["point"] && row["trial"] == index.to_string())
        );
        assert_eq!(trials.iter().filter(|row| row["outcome"] == "success").count().to_string(), summary["successes"]);
    }
}

#[test]
fn files_do_not_depend_on_threads_back_end_or_spelling() {
    let sandbox = Sandbox::new();
    let json = r#"{"trials": 1500, "max_failures": 40, "t": 3, "r": 3, "d": 4, "c": [1, 2], "m": [18, 24, 64, 65],
        "decoder": ["intersection", "multiset", "completion", "expand-prob"],
        "case": [{}, {"q": [3, 4], "m": 19, "c": 1, "trials": 100}, {"m": 130, "trials": 20, "recover": "error"}]}"#;
    sandbox.write("spec.json", json);
    let toml = r#"trials = 1500
        max_failures = 40
        t = 3
        r = 3
        d = 4
        c = [1, 2]
        m = [18, 24, 64, 65]
        decoder = ["intersection", "multiset", "completion", "expand-prob"]
        case = [{}, { q = [3, 4], m = 19, c = 1, trials = 100 }, { m = 130, trials = 20, recover = "error" }]"#;
    sandbox.write("spec.toml", toml);
    sandbox.ok("run spec.json --threads 1 --out first");
    for flags in ["--threads 2", "--threads 7", "--backend portable", "--backend avx2", "--backend avx512"] {
        let printed = sandbox.attempt(&format!("run spec.toml {flags} --out other"));
        if !printed.stderr.contains("does not run on this CPU") {
            assert_eq!(printed.status, Some(0), "{}", printed.stderr);
            sandbox.assert_same_results("first", "other");
        }
    }
}

#[test]
fn max_failures_ends_a_point_at_the_trial_that_brings_them() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run -m 37 {CELL} --record failures --out whole"));
    let summary = &sandbox.csv(&format!("run -m 37 {CELL} --max-failures 10 --record none --out cut"))[0];
    let failures = rows(&sandbox.read("whole/trials.csv"));
    assert!(failures.iter().all(|row| row["outcome"] != "success"));
    assert_eq!([number(summary, "failures"), number(summary, "trials")], [10.0, number(&failures[9], "trial") + 1.0]);
    assert!(rows(&sandbox.read("cut/trials.csv")).is_empty());
}

#[test]
fn bad_input_touches_no_file() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.toml", "m = 40\nr = 5\nd = 5\nc = 1\nq = 6\n");
    sandbox.write("large.toml", "#".repeat((1 << 20) + 1));
    for (arguments, message) in [
        ("bad.toml", "bad.toml:5: q = 6"),
        ("large.toml", "limit of 1 MiB"),
        ("missing.toml", "cannot read missing.toml"),
        ("configs/table1.toml --trials -5", "--trials: trials = -5 is negative"),
        ("configs/table1.toml --m 10..20", "--m: m = 10 is below rd"),
        ("configs/table1.toml --shard 0/3", "I from 1 to N"),
        ("configs/table1.toml --shard 1/3 --max-failures 5", "cannot go with --shard"),
        ("configs/table1.toml --threads 0", "--threads"),
    ] {
        sandbox.fails(&format!("run {arguments}"), 2, message);
    }
    assert!(!sandbox.path("results").exists());
}

#[test]
fn flags_that_change_the_experiment_name_the_folder() {
    let sandbox = Sandbox::new();
    let folder = |flags: &str| sandbox.ok(&format!("run configs/table1.toml --dry-run {flags}")).stdout;
    assert_eq!(folder("--trials 5 --record none"), "results/table1\n");
    assert_eq!(folder("--m 44"), "results/table1_m-44\n");
    assert_eq!(
        folder("--seed 2 --decoder alg1,basic --shard 2/3"),
        "results/table1_decoder-alg1+basic_seed-2_shard-2-of-3\n"
    );
    assert_eq!(folder("--name ../../etc"), "results/_._.._etc\n");
    assert_eq!(folder("--name .."), "results/_.\n");
    assert!(folder(&format!("--name {}", "é".repeat(500))).len() < 200);
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command("run configs/table1.toml --quiet")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let Printed { status, stderr, .. } = child.wait_with_output().unwrap().into();
    assert_eq!((status, stderr.as_str()), (Some(0), ""));
}

#[test]
fn every_example_is_a_config_that_runs_from_standard_input() {
    let sandbox = Sandbox::new();
    let listing = sandbox.ok("example").stdout;
    let names: Vec<_> =
        listing.lines().map(|line| line.split(' ').next().unwrap()).filter(|name| !name.contains('.')).collect();
    assert_eq!(names.len(), std::fs::read_dir(sandbox.path("configs")).unwrap().count());
    for name in names {
        assert_eq!(sandbox.ok(&format!("example {name}")).stdout, sandbox.read(&format!("configs/{name}.toml")));
        // These are grids of thousands of slow points, of which a search visits few.
        let corner = if ["smallest-key", "kem"].contains(&name) { "-m 109 -k 199 -r 7 -d 8" } else { "" };
        let printed =
            sandbox.shell(&format!("lrpc-sim example {name} | lrpc-sim run - --trials 1 {corner} --out {name}"));
        assert_eq!(printed.status, Some(0), "{}", printed.stderr);
        assert!(printed.stdout.lines().all(|line| line.chars().count() <= 100), "{name}");
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let sandbox = Sandbox::new();
    let completions = sandbox.ok("completions bash").stdout;
    for command in
        ["run", "check", "threshold", "report", "plot", "merge", "replay", "decode", "example", "completions"]
    {
        assert!(sandbox.ok(&format!("{command} --help")).stdout.contains(&format!("Examples:\n  lrpc-sim {command}")));
        assert!(completions.contains(command));
    }
}

#[test]
fn the_library_gives_what_the_command_writes() {
    let sandbox = Sandbox::new();
    sandbox.ok("run configs/table1.toml --out stored");
    let computed = lrpc_sim::Spec::load(sandbox.path("configs/table1.toml")).unwrap().run().unwrap();
    let stored = lrpc_sim::read_summaries(sandbox.path("stored")).unwrap();
    let digest = |summary: &lrpc_sim::Summary| {
        (summary.id().to_string(), summary.successes(), summary.failure_rate(), summary.is_partial())
    };
    assert!(computed.iter().map(digest).eq(stored.iter().map(digest)));
    assert_eq!((computed[0].parameter("m").as_deref(), computed[0].parameter("filter")), (Some("40"), None));
}

#[test]
fn rayons_variable_sets_the_threads_unless_the_flag_does() {
    let sandbox = Sandbox::new();
    for (flag, threads) in [("", 5), ("--threads 3", 3)] {
        sandbox.shell(&format!("RAYON_NUM_THREADS=5 lrpc-sim run -m 40 {CELL} --trials 1 {flag} --out run"));
        assert!(sandbox.read("run/run.json").contains(&format!("\"threads\": {threads},")));
    }
}

#[test]
fn the_time_in_the_decoder_is_printed_and_never_stored() {
    let sandbox = Sandbox::new();
    let run = format!("run -m 40 {CELL} --estimator plain,planted --trials 50");
    assert!(
        sandbox.csv(&format!("{run} --time --out timed")).iter().all(|row| number(row, "decode_microseconds") > 0.0)
    );
    assert!(sandbox.ok(&format!("{run} --time --out timed")).stdout.contains("decode_microseconds"));
    assert!(!sandbox.csv(&format!("{run} --out untimed"))[0].contains_key("decode_microseconds"));
    sandbox.assert_same_results("timed", "untimed");
}

#[test]
fn a_range_may_step_through_the_primes() {
    let sandbox = Sandbox::new();
    sandbox.write("spec.toml", "m = \"20..31:prime\"\nr = 2\nd = 2\nc = 0\ntrials = 1");
    let values = |flags: &str| {
        sandbox.csv(&format!("run spec.toml {flags}")).iter().map(|row| row["m"].clone()).collect::<Vec<_>>()
    };
    assert_eq!([values(""), values("-m 9..17:prime")], [["23", "29", "31"], ["11", "13", "17"]]);
    sandbox.fails("run spec.toml -m 24..28:prime", 2, "holds no prime");
}

#[test]
fn a_modulus_of_ones_own_serves_the_fields_that_it_fits() {
    let sandbox = Sandbox::new();
    let run = "run -r 2 -d 2 -c 0 --trials 3 --out run";
    let summaries = sandbox.csv(&format!("{run} -m 7,79 --modulus 'x^79 + x^9 + 1,137'"));
    assert_eq!([&summaries[0]["modulus"], &summaries[1]["modulus"]], ["x^7 + x^3 + 1", "x^79 + x^9 + 1"]);
    assert!(sandbox.ok("replay run -m 79 --trial 0 --export -").stdout.contains("\"x^79 + x^9 + 1\""));
    sandbox.ok("merge run --out merged");
    sandbox.ok("check -r 2 -d 2 -c 0 -m 7 --modulus 0x89 --against run");
    // The standard one is the same point, however it is given.
    assert_eq!(sandbox.csv(&format!("{run} -m 7 --modulus 131")), sandbox.csv(&format!("{run} -m 7")));
    sandbox.fails(&format!("{run} -m 8 --modulus 137"), 2, "does not fit q = 2 and m = 8");
    sandbox.fails(&format!("{run} -m 7 --modulus 129"), 2, "is reducible");
}
