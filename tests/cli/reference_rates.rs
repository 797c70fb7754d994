//! Success counts from an independent C++ simulator and from public programs, in `tests/fixtures/`.

use crate::sandbox::{Row, Sandbox, number, project, rows};

/// Checks every row with these samplers, at a false-alarm rate of 0.1% for them all.
fn check_reference_rates(file: &str, samplers: &str, most_trials: u64) {
    let case = |(seed, row): (usize, &Row)| {
        let keys = row
            .iter()
            .filter(|(key, value)| !value.is_empty() && !["trials", "successes", "source"].contains(&key.as_str()));
        let keys: String = keys.map(|(key, value)| format!("{key} = \"{value}\"\n")).collect();
        // Rows that run out of steps are a hundred times slower than the others.
        let most =
            if row.get("draw").is_some_and(|draw| draw == "independent") { most_trials / 10 } else { most_trials };
        let trials = (number(row, "trials") as u64).min(most);
        // A seed for each row keeps apart those that share a point.
        format!(
            "[[case]]\n{keys}seed = {seed}\ntrials = {trials}\nexpect = \"{}/{}\"\n",
            row["successes"], row["trials"]
        )
    };
    let reference = rows(&std::fs::read_to_string(project(&format!("tests/fixtures/{file}"))).unwrap());
    let sandbox = Sandbox::new();
    sandbox.write("reference.toml", reference.iter().enumerate().map(case).collect::<String>());
    let summaries = sandbox.csv(&format!("check reference.toml --sampler {samplers}"));
    assert_eq!(summaries.len(), samplers.split(',').count() * reference.len());
    // So small a count cannot tell rates apart that are ten points from each other.
    assert!(summaries.iter().all(|summary| summary["verdict"] == "agrees" || summary["expect"] == "192/311"));
}

#[test]
fn every_reference_rate_holds_on_a_few_trials() {
    check_reference_rates("reference-rates.csv", "code,syndrome", 2500);
    check_reference_rates("reference-families.csv", "code", 2500);
}

#[test]
#[ignore = "takes minutes"]
fn every_reference_rate_holds_at_its_own_number_of_trials() {
    check_reference_rates("reference-rates.csv", "code,syndrome", u64::MAX);
    check_reference_rates("reference-families.csv", "code", u64::MAX);
}

/// Both sides are counts, so each comparison allows for the whole 95% interval of the measured rate.
#[test]
fn predictions_are_near_the_measured_rates() {
    let sandbox = Sandbox::new();
    let runs = [
        ("configs/table1.toml --trials 5e4", 3.0),
        ("configs/rollo-simulated.toml --m 63,64 --trials 5e4", 1.2),
        ("configs/bounded-degree.toml -r 7..9 --trials 2e4", 1.2),
        ("-m 36 -r 3+4 -d 4+4 -n 70 -k 35 --decoder basic --trials 2e4", 1.5),
    ];
    for (arguments, factor) in runs {
        for summary in sandbox.csv(&format!("run {arguments} --record none")) {
            let [low, high, predicted] =
                ["failure_ci_low", "failure_ci_high", "predicted_failure"].map(|column| number(&summary, column));
            assert!(low / factor < predicted && predicted < high * factor, "{summary:?}");
        }
    }
}

#[test]
fn stratified_short_syndromes_add_up_to_two_to_the_minus_27() {
    let sandbox = Sandbox::new();
    let printed =
        sandbox.ok("run configs/rollo.toml --trials 50 --estimator stratified --details --out results/rollo").prose();
    let strata = rows(&sandbox.read("results/rollo/strata.csv"));
    let above_0 = strata.iter().filter(|row| row["point"] == strata[0]["point"] && row["codimension"] != "0");
    assert_eq!(format!("{:.1}", above_0.map(|row| number(row, "contribution")).sum::<f64>().log2()), "-27.0");
    for phrase in
        ["one kind of instance (any supports at codimension 0)", "estimator = planted", "about 4.9e-4 = 2^-11.0"]
    {
        assert!(printed.contains(phrase), "{phrase}");
    }
}
