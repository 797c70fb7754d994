use crate::sandbox::{CELL, Sandbox};

/// Each seed has a false-alarm rate of at most 0.1%.
#[test]
fn table_1_passes_for_any_seed_and_fails_for_another_draw() {
    let sandbox = Sandbox::new();
    (0..20).for_each(|seed| _ = sandbox.ok(&format!("check configs/table1.toml --seed {seed}")));
    let printed =
        sandbox.fails("check configs/table1.toml --draw replacement", 1, "m = 40, n = 25, r = 5, d = 5, c = 1");
    assert!(printed.stderr.contains("expected 999/1000, saw 9"));
    assert!(!sandbox.path("results").exists());
}

#[test]
fn stored_results_are_a_baseline() {
    let sandbox = Sandbox::new();
    let stored = &sandbox.csv(&format!("run -m 37 {CELL} --out stored"))[0];
    let check = format!("check -m 37 {CELL} --seed 1 --against stored");
    sandbox.ok(&check);
    // The truth is 93%.
    sandbox.edit(
        "stored/summary.csv",
        &format!(",1000,{},{},", stored["successes"], stored["failures"]),
        ",1000,980,20,",
    );
    sandbox.fails(&check, 1, "expected 980/1000");
    sandbox.ok(&format!("{check} --alpha 1e-30"));
    sandbox.edit("stored/summary.csv", ",1000,980,20,", ",1000,980,21,");
    sandbox.fails(&check, 3, "summary.csv:2");
}

#[test]
fn stratified_results_are_compared_stratum_by_stratum() {
    let sandbox = Sandbox::new();
    let point = "-m 67 -r 7 -d 8 -n 166 -k 83 --decoder basic --estimator stratified --trials 300";
    sandbox.ok(&format!("run {point} --out stored"));
    sandbox.ok(&format!("check {point} --seed 1 --against stored"));
    sandbox.edit("stored/strata.csv", ",300,0,300,", ",300,150,150,");
    sandbox.fails(&format!("check {point} --seed 1 --against stored"), 1, "differs");
}

#[test]
fn nothing_to_compare_with_is_an_error_and_too_few_trials_is_said() {
    let sandbox = Sandbox::new();
    sandbox.fails(&format!("check -m 40 {CELL}"), 2, "nothing to compare with");
    sandbox.ok(&format!("run -m 41 {CELL} --out other"));
    sandbox.fails(&format!("check -m 40 {CELL} --against other"), 2, "nothing to compare with");
    sandbox.fails("check configs/table1.toml --trials 5", 0, "too few trials to tell at 8 points");
}
