//! Valid input and right numbers that would mislead without a word beside them.

use crate::sandbox::{CELL, Sandbox, rows};

#[test]
fn table_1_needs_no_word() {
    let printed = Sandbox::new().ok("run configs/table1.toml --quiet");
    assert!(printed.stderr.is_empty() && printed.stdout.ends_with("for the whole run.\n"));
}

#[test]
fn a_t_that_cannot_succeed_is_named_before_the_work_and_in_the_table() {
    let sandbox = Sandbox::new();
    let run = "run -m 60 -r 5 -d 4 -c 1 --trials 100";
    let notice = sandbox.fails(&format!("{run} --dry-run"), 0, "t = 8 (the paper's formula) cannot succeed").stderr;
    assert!(notice.contains("-t 3 works, and -t 2 needs the fewest rounds"));
    assert!(
        sandbox
            .ok(run)
            .prose()
            .contains("Most failures are exhausted: intersection ran out of max_steps = 10000; t is too large")
    );
    let rounds: Vec<_> =
        sandbox.csv(&format!("{run} -t 2..7")).iter().map(|row| crate::sandbox::number(row, "mean_steps")).collect();
    assert!(rounds[1..].iter().all(|&other| other > rounds[0]));
    sandbox.fails(
        "run -m 40 -r 5 -d 4 -c 3 --decoder multiset --format csv",
        0,
        "needs S to have all but 2 of the rd = 20 dimensions",
    );
}

#[test]
fn an_error_that_is_never_determined_is_said() {
    let printed = Sandbox::new()
        .ok("run -m 40 -r 5 -d 2 -n 100 -k 80 --decoder basic --recover support,error --trials 20")
        .prose();
    assert!(printed.contains("No error is ever determined") && printed.contains("does not determine is declined"));
}

#[test]
fn every_command_says_what_a_stratified_estimate_leaves_out() {
    let sandbox = Sandbox::new();
    let point = "-r 3 -d 5 -n 50 --decoder multiset --estimator stratified";
    let printed = sandbox.fails(
        &format!("threshold {point} -m 19..23 --target 0.994 --trials 1e5"),
        0,
        "could change the answer",
    );
    assert!(printed.prose().contains("given dim A·E = rd") && !printed.stdout.contains("  failures"));
    assert_eq!(sandbox.csv(&format!("threshold {point} -m 30 --target 0.9"))[0]["failures"], "");
    assert!(!sandbox.ok(&format!("threshold {point} -m 40 --target 0.9")).stderr.contains("could change"));

    let printed = sandbox.fails(
        &format!("check {point} -m 19,20 --expect 0.5 --trials 300 --out run"),
        1,
        "could change the result",
    );
    assert!(printed.stderr.contains("saw a weighted failure rate") && !printed.prose().contains("exact test"));
    for format in ["table", "csv", "json", "markdown"] {
        let printed = sandbox.ok(&format!("report run --format {format}"));
        assert!((printed.prose() + &printed.stderr).contains("given dim A·E = rd"), "{format}");
    }
    assert!(sandbox.read("run/plot.svg").contains("given dim A·E = rd"));
}

#[test]
fn a_failure_rate_keeps_all_its_digits() {
    let sandbox = Sandbox::new();
    let check = "check -m 61 -r 4 -d 4 -c 0 --decoder basic --estimator planted --expect";
    for (expect, status, verdict) in [
        (">= 0.99999999999999999999", 0, "agrees"),
        ("failure <= 2^-90", 0, "agrees"),
        ("failure <= 2^-128", 1, "differs"),
        ("failure = 5.2e-30", 0, "agrees"),
        ("failure = 2^-123", 1, "differs"),
    ] {
        let row = &rows(&sandbox.fails(&format!("{check} '{expect}' --format csv"), status, "").stdout)[0];
        assert_eq!([&row["expect"], &row["verdict"]], [expect, verdict]);
    }
    assert_eq!(
        sandbox.csv(&format!("check -m 40 {CELL} --trials 2e4 --expect 'failure = 1.2e-3'"))[0]["verdict"],
        "agrees"
    );
    assert_eq!(sandbox.csv(&format!("check -m 90 {CELL} --expect 'failure <= 2^-128'"))[0]["verdict"], "inconclusive");
}

#[test]
fn input_that_has_no_effect_or_another_meaning_gets_a_notice() {
    let sandbox = Sandbox::new();
    sandbox.write("capital.toml", "m = 37\nr = 4\nd = 2\nc = 0\nsampler = \"syndrome\"\nN = 500");
    sandbox.ok(&format!("run -m 37 {CELL} --out stored"));
    for (arguments, notice) in [
        (format!("run -m 40 {CELL} --decoder basic"), "`t` has no effect with decoder = basic"),
        (format!("run -m 40 {CELL} --filter false"), "`filter` has no effect with decoder = intersection"),
        (format!("run -m 40 {CELL} --sampler code --estimator planted --trials 1"), "`sampler` has no effect"),
        (format!("run -m 40 {CELL} --decoder basic --decoder completion"), "write --decoder basic,completion"),
        (format!("run -m 40 {CELL} --max-steps 2,500"), "for one value, write 2500"),
        (format!("run -m 40 {CELL} --external mine=true"), "add --decoder mine"),
        (
            format!("run -m 40 {CELL},5 --decoder intersection,multiset"),
            "plot.svg leaves out 1 point with no number for t (multiset)",
        ),
        ("run capital.toml".into(), "capital.toml:6: `N` is read as n"),
        (format!("check -m 37 {CELL} --against stored"), "this same seed"),
        (format!("threshold -m 36 {CELL} --target 0.9 --max-failures 3"), "`max_failures` has no effect"),
        (format!("threshold -m 36 {CELL} --target 1e-3"), "write --target 'failure <= 0.001'"),
        (format!("threshold -m 36 {CELL} --target 'failure <= 2^-128'"), "can never show the target"),
    ] {
        sandbox.fails(&arguments, 0, notice);
    }
    let printed = sandbox.ok(&format!("run -m 64,128 {CELL} --decoder basic,intersection --trials 1 --dry-run"));
    assert_eq!(printed.stderr, "note: the spec is valid, with 4 points\n");
}

#[test]
fn ordinary_spellings_are_taken_and_foreign_ones_get_the_right_hint() {
    let sandbox = Sandbox::new();
    for (written, trials) in
        [("10^6", "1000000"), ("10**6", "1000000"), ("2^20", "1048576"), ("100k", "100000"), ("1M", "1000000")]
    {
        let row = &sandbox
            .csv(&format!("run -q 2^4 -m 26 {CELL} --trials {written} --max-failures 1 --threads auto --out run"))[0];
        assert!(row["q"] == "16" && sandbox.read("run/run.json").contains(&format!("\"trials\": {trials},")));
    }
    for (flags, hint) in [
        ("-m 30-50", "write 30..50"),
        ("-m 30:2:50", "30..50:2"),
        ("-m 'range(30,50)'", "write 30..50"),
        ("--max-errors 5", "--max-failures"),
        ("--max-shots 5", "--trials"),
        ("--runs=5", "--trials"),
        ("--lambda 5", "`d`"),
        ("-w 5", "`r`"),
        ("--n-k 5", "`n` and `k`"),
    ] {
        assert!(!sandbox.fails(&format!("run {CELL} {flags}"), 2, hint).stderr.contains("steps"));
    }
}

#[test]
fn a_decoder_that_cannot_succeed_says_which_numbers_are_the_cause() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        (
            "-m 40 -n 20 --decoder basic",
            "all of the rd = 25 dimensions of A·E, and a syndrome has only n - k = 19 entries; it takes n - k = 25",
        ),
        ("-m 40 -c 1 --decoder basic", "c = 1 leaves out 1; lower c to 0"),
        ("-m 29 -c 0 --decoder basic", "r = 5 and d = 5 need m = 30 or more"),
        ("-m 40 -c 4 --decoder multiset", "all but 3 of the rd = 25"),
        ("-m 40 -n 21", "it takes n - k = 21"),
        ("-m 40 -c 1 --decoder multiset --max-steps 9", "with max_steps = 9"),
    ] {
        let prose = sandbox.ok(&format!("run -r 5 -d 5 {flags} --trials 50")).prose();
        assert!(prose.contains("cannot succeed") && prose.contains(cause), "{prose}");
    }
    assert!(!sandbox.ok("run -r 5 -d 5 -m 30 -c 0 --decoder basic").stdout.contains("succeed"));
    let printed = sandbox.fails("run -q 16 -m 40 -r 5 -d 5 -c 1 --trials 2", 0, "-t 4 works");
    assert!(printed.prose().contains("-t 4 works") && !printed.prose().contains("raise"));
    assert_eq!(sandbox.csv("run -q 16 -m 40 -r 5 -d 5 -c 1 -t 4 --trials 50")[0]["successes"], "50");
}

#[test]
fn a_command_line_that_other_tools_take_is_told_what_to_type() {
    let sandbox = Sandbox::new();
    for (arguments, hint) in [
        ("run --workers 2", "--threads"),
        ("run -j 2", "--threads"),
        ("run --timeout 5", "--trials and --max-failures end a point"),
        ("run -o x", "--out"),
        ("run -m 20 22", "write -m 20,22"),
        ("run configs/table1.toml -m 20, 22 24", "write -m 20,22,24"),
        ("run --decoder basic multiset", "write --decoder basic,multiset"),
        ("run -m '[20, 22]'", "write -m 20,22"),
        ("run -m [20, 22]", "write -m 20,22"),
        ("run -m '20 22'", "write -m 20,22"),
        ("run table1", "did you mean configs/table1.toml? Or `lrpc-sim example table1"),
        ("run configs/rollo", "did you mean configs/rollo.toml?"),
        ("threshold --target 2^-128", "--target 'failure <= 2^-128'"),
        ("threshold --target '<= 1e-9'", "--target 'failure <= 1e-9'"),
        ("check --expect 2^-128", "'failure <= 2^-128'"),
        ("run -m 83 -r 7 -d 8 -n 189 --structure ideal", "write -k 189"),
    ] {
        sandbox.fails(arguments, 2, hint);
    }
    assert!(!sandbox.fails("run --rounds 2", 2, "--rounds").stderr.contains("'--r'"));
    let help = sandbox.ok("run --help").stdout;
    assert!(help.contains("alg1") && help.contains("alg2"));
}
