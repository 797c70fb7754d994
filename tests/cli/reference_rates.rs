//! Success counts from an independent C++ simulator, in `tests/fixtures/reference-rates.csv`.

use crate::sandbox::{Row, Sandbox, number, project, rows};

/// Checks every row with both samplers, at a false-alarm rate of 0.1% for them all.
fn check_reference_rates(most_trials: u64) {
    let case = |row: &Row| {
        let keys =
            row.iter().filter(|(key, value)| !value.is_empty() && !["trials", "successes"].contains(&key.as_str()));
        let keys: String = keys.map(|(key, value)| format!("{key} = \"{value}\"\n")).collect();
        // Rows that run out of steps are a hundred times slower than the others.
        let most = if row["draw"] == "independent" { most_trials / 10 } else { most_trials };
        let trials = (number(row, "trials") as u64).min(most);
        format!("[[case]]\n{keys}trials = {trials}\nexpect = \"{}/{}\"\n", row["successes"], row["trials"])
    };
    let reference = rows(&std::fs::read_to_string(project("tests/fixtures/reference-rates.csv")).unwrap());
    let sandbox = Sandbox::new();
    sandbox.write("reference.toml", reference.iter().map(case).collect::<String>());
    let summaries = sandbox.csv("check reference.toml --sampler code,syndrome");
    assert_eq!(summaries.len(), 2 * reference.len());
    assert!(summaries.iter().all(|summary| summary["verdict"] == "agrees"));
}

#[test]
fn every_reference_rate_holds_on_a_few_trials() {
    check_reference_rates(2500);
}

#[test]
#[ignore = "takes minutes without --release"]
fn every_reference_rate_holds_at_its_own_number_of_trials() {
    check_reference_rates(u64::MAX);
}

/// Both sides are counts, so each comparison allows for the whole 95% interval of the measured rate.
#[test]
fn predictions_are_near_the_measured_rates() {
    let sandbox = Sandbox::new();
    let runs =
        [("configs/table1.toml --trials 5e4", 3.0), ("configs/rollo-simulated.toml --m 63,64 --trials 5e4", 1.2)];
    for (arguments, factor) in runs {
        for summary in sandbox.csv(&format!("run {arguments} --record none")) {
            let [low, high, predicted] =
                ["failure_ci_low", "failure_ci_high", "predicted_failure"].map(|column| number(&summary, column));
            assert!(low / factor < predicted && predicted < high * factor, "{summary:?}");
        }
    }
}

#[test]
fn rollos_short_syndromes_add_up_to_two_to_the_minus_27() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("run configs/rollo.toml --trials 50").stdout.replace('\n', " ");
    let strata = rows(&sandbox.read("results/rollo/strata.csv"));
    let above_0 = strata.iter().filter(|row| row["point"] == strata[0]["point"] && row["codimension"] != "0");
    assert_eq!(format!("{:.1}", above_0.map(|row| number(row, "contribution")).sum::<f64>().log2()), "-27.0");
    for phrase in
        ["The upper bound is weak", "prediction for that stratum is 3.7e-9 = 2^-28.0", "about 4.9e-4 = 2^-11.0"]
    {
        assert!(printed.contains(phrase), "{phrase}");
    }
}
