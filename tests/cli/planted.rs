//! The planted estimator, through the commands.

use crate::sandbox::{CELL, Row, Sandbox, number, project, rows};

/// A part may have few trials, so its failures are held to their own standard error. The tolerance is five of those, two
/// failures, and the reference's own 0.1 bits, for a false-alarm rate below 10⁻⁵.
fn assert_part_agrees(stratum: &Row, log2_contribution: f64) {
    let expected = number(stratum, "trials") * log2_contribution.exp2() / number(stratum, "weight");
    let tolerance = 5.0 * expected.sqrt() + 2.0 + 0.07 * expected;
    assert!((number(stratum, "failures") - expected).abs() < tolerance, "{expected} failures in {stratum:?}");
}

/// Compares each rate, and each of its parts, with an independent simulator's.
fn check_reference_rates(least_failures: f64, bits: f64) {
    let sandbox = Sandbox::new();
    for row in rows(&std::fs::read_to_string(project("tests/fixtures/reference-planted.csv")).unwrap()) {
        let keys = ["q", "m", "r", "d", "c", "decoder", "t"].iter().filter(|key| !row[**key].is_empty());
        let flags: String = keys.map(|key| format!(" --{key} {}", row[*key])).collect();
        let run = |more: String| sandbox.csv(&format!("run{flags} --estimator planted --record none --out run {more}"));
        // From a half to a hundredth of the planted instances fail, so a pilot on another seed sets the trials.
        let pilot = number(&run("--seed 1 --trials 5000".into())[0], "failures");
        let summary = &run(format!("--trials {}", (2.0 * least_failures * 5000.0 / pilot).ceil()))[0];
        let gap = number(summary, "log2_failure_rate") - number(&row, "log2_failure_rate");
        println!("{flags}: {gap:+.2}, from {} failures", summary["failures"]);
        assert!(gap.abs() < bits && number(summary, "failures") >= least_failures);
        let Some((column @ ("multiplicity" | "order"), parts)) = row["parts"].split_once(' ') else { continue };
        for (value, expected) in parts.split("; ").map(|part| part.split_once(": ").unwrap()) {
            // By order, the reference has multiplicity 1 alone, which comes first.
            let stratum =
                rows(&sandbox.read("run/strata.csv")).into_iter().find(|stratum| stratum[column] == value).unwrap();
            assert_part_agrees(&stratum, expected.parse().unwrap());
        }
    }
}

/// With 400 failures a standard error is 0.07 bits. The tolerance is four of those and the reference's own 0.05, for a
/// false-alarm rate of about 10⁻³ in all. A factor of 1.5 is 0.58 bits, and fails every row.
#[test]
fn the_reference_rates_hold_within_a_third_of_a_bit() {
    check_reference_rates(400.0, 0.34);
}

/// The same reckoning, with 1500 failures.
#[test]
#[ignore = "takes minutes"]
fn the_reference_rates_hold_within_a_fifth_of_a_bit() {
    check_reference_rates(1500.0, 0.2);
}

#[test]
fn rollos_sets_fit_one_screen_and_their_strata_come_on_request() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("run configs/rollo.toml --trials 400");
    assert!(printed.stdout.lines().count() < 20 && printed.stdout.matches("ROLLO-I").count() == 6);
    assert!(printed.stdout.contains("claimed") && !printed.stdout.contains("verdict"));
    assert!(printed.prose().contains("any other would add failures") && printed.prose().contains("is a model"));
    assert!(sandbox.ok("report results/rollo --details").stdout.contains("stray of order 9, multiplicity 4"));
    assert!(sandbox.read("results/rollo/plot.svg").contains(">2<tspan"));
}

/// Each interval misses with a chance of at most 5%, but by the 0.05 bits of rounding only with one below 10⁻³.
#[test]
#[ignore = "takes a while"]
fn rollos_intervals_are_narrow() {
    let summaries = Sandbox::new().csv("run configs/rollo.toml");
    assert!(summaries.iter().all(|row| number(row, "failure_ci_high") < 0.3f64.exp2() * number(row, "failure_ci_low")));
    assert_eq!([0, 5].map(|set| format!("{:.1}", number(&summaries[set], "log2_failure_rate"))), ["-26.4", "-135.8"]);
}

#[test]
fn a_wide_interval_names_its_stratum_and_the_remedy() {
    let sandbox = Sandbox::new();
    for (flags, cause) in [
        ("-c 2 -t 4", "may run out of steps; a higher max_steps lowers its proven bound"),
        ("-c 1 --decoder expand-prob", "Only a proof could show less"),
        (
            "-m 81 -d 6 -n 94 --structure ideal --decoder multiset",
            "(stray of order 2 at codimension 4); about 10^5 trials would",
        ),
        ("-m 61 -d 6 -n 94 --structure ideal --decoder multiset", "only a better proof could"),
    ] {
        let printed = sandbox.ok(&format!("run -m 100 -r 5 -d 5 {flags} --estimator planted --trials 200")).prose();
        assert!(printed.contains(cause), "{printed}");
    }
}

/// A short syndrome has a chance of 2⁻¹⁰ here, and the pass leaves one in 2^19.6 short. No count of 200 shows that.
#[test]
fn a_rate_that_is_proven_exactly_is_part_of_the_estimate() {
    let sandbox = Sandbox::new();
    let run = "run -m 79 -r 5 -d 6 -n 80 -k 40 --decoder expand-once --estimator planted --trials 200";
    assert!(
        sandbox
            .ok(&format!("{run} --details"))
            .prose()
            .contains("(no stray of order 2 at codimension 1) is taken from its proof")
    );
    assert_eq!(format!("{:.1}", number(&sandbox.csv(run)[0], "failure_ci_low").log2()), "-29.6");
}

/// Of nine strata, one has nearly all the width. The decision errs with a chance below 10⁻⁴.
#[test]
fn threshold_spends_its_trials_on_the_strata_that_decide() {
    let search = "threshold -m 108 -r 5 -d 6 -c 1 -t 4 --estimator planted --target 'failure <= 2^-128' --trials 2^14";
    let answer = &Sandbox::new().csv(search)[0];
    assert!(answer["m"] == "108" && number(answer, "trials") < 2.0 * 16384.0, "{answer:?}");
}

/// The rates next to each answer are far enough from the target that a search errs with a chance below 10⁻⁴.
#[test]
fn threshold_finds_the_parameters_for_two_to_the_minus_128() {
    let ideal = "-m 97 -r 7 -d 8 --structure ideal --trials 300 --vary n";
    for (flags, bits, key, answer) in [
        ("-m 60..80 -r 4 -d 4 -c 0", 128.0, "m", "77"),
        (&format!("{ideal} -n 340..400"), 128.5, "n", "370"),
        (&format!("{ideal} -n 546..600 -k 364"), 128.5, "k", "370"),
        ("--vary syndromes --syndromes 1..15 -m 127 -n 34 -k 17 -r 9 -d 10", 128.0, "syndromes", "13"),
    ] {
        let search = format!("threshold --decoder basic --estimator planted --target 'failure <= 2^-{bits}' {flags}");
        assert_eq!(Sandbox::new().csv(&search)[0][key], answer, "{flags}");
    }
}

#[test]
#[ignore = "takes a minute"]
fn table_1s_first_row_needs_m_100_for_two_to_the_minus_128() {
    let answer = &Sandbox::new()
        .csv(&format!("threshold -m 90..110 {CELL} --estimator planted --target 'failure <= 2^-128'"))[0];
    assert_eq!([&answer["m"], &answer["status"]], ["100", "found"]);
}

#[test]
fn an_exported_failure_fails_in_decode_too() {
    let sandbox = Sandbox::new();
    for point in [
        "-m 67 -r 4 -d 4 -n 40 --structure ideal --decoder basic",
        "-q 3 -m 20 -r 2 -d 3 -c 1 -t 2",
        "-m 30 -r 2 -d 3 -c 0 --decoder completion",
    ] {
        let failures = &sandbox
            .csv(&format!("run {point} --estimator planted --trials 30 --record failures --out run"))[0]["failures"];
        sandbox.ok("replay run --trial failures --export failures.jsonl");
        sandbox.fails("decode failures.jsonl", 1, &format!("{failures} of {failures} instances did not decode"));
        let first = &rows(&sandbox.read("run/trials.csv"))[0]["trial"];
        assert!(sandbox.ok(&format!("replay run --trial {first} --export one.json")).stdout.contains("stratum"));
        sandbox.fails("decode one.json", 1, "");
    }
}

#[test]
fn an_estimate_that_is_not_resolved_is_shown_as_a_range_alone() {
    let sandbox = Sandbox::new();
    let run = "run -m 79,80 -r 5 -d 6 -c 2 --decoder expand-once --estimator planted --trials 300 --out run";
    let row = &sandbox.csv(run)[0];
    // Plain counting gives 2^-15.6.
    assert!(
        row["resolved"] == "false"
            && number(row, "log2_failure_rate") < -100.0
            && number(row, "failure_ci_high").log2() > -15.6
    );
    let seen = format!("{:.1}", number(row, "log2_failure_rate"));
    for flags in ["", "--details", "--pivot m", "--format markdown", "--format latex"] {
        let text = sandbox.ok(&format!("report run {flags}")).stdout;
        assert!(!text.contains(&seen) && text.contains("nly a range is known"), "{text}");
    }
    assert!(sandbox.read("run/plot.svg").contains("upper bound"));
    assert!(sandbox.ok("report run --format json").stdout.contains("\"resolved\": false"));
    assert!(!lrpc_sim::read_summaries(sandbox.path("run")).unwrap()[0].is_resolved());
    assert_eq!(sandbox.csv("run -m 61 -r 4 -d 4 -c 0 --decoder basic --estimator planted")[0]["resolved"], "true");
}

/// At codimension 5, whose chance is 2^-108.25, Algorithm 1 declines.
#[test]
fn certain_failures_count_whether_or_not_they_run() {
    let sweep = "run -n 94 -m 61..161:20 -r 5 -d 6 --structure ideal --decoder multiset --trials 20 --estimator planted,stratified";
    for row in Sandbox::new().csv(sweep) {
        assert!(
            ["failure_rate", "failure_ci_low", "failure_ci_high"]
                .iter()
                .all(|column| number(&row, column).log2() > -108.3)
        );
    }
}

/// Proofs decide the answer, so it has no false alarms to speak of.
#[test]
fn algorithm_1_is_shown_to_reach_two_to_the_minus_128_in_a_sensible_field() {
    let search =
        "threshold -m 80..160 -n 106 -r 5 -d 6 --structure ideal --decoder multiset --estimator planted --trials 256";
    assert_eq!(Sandbox::new().csv(&format!("{search} --target 'failure <= 2^-128'"))[0]["m"], "87");
}

#[test]
fn blocks_are_planted_and_a_composite_m_is_mentioned() {
    let sandbox = Sandbox::new();
    let run = "run -r 4+4 -d 5+5 -n 346 --structure ideal --decoder basic --estimator planted -m";
    assert_eq!(number(&sandbox.csv(&format!("{run} 67"))[0], "log2_failure_rate").round(), -71.0);
    assert_eq!(
        ["67", "68"].map(|m| sandbox.ok(&format!("{run} {m} --trials 9")).stdout.contains("subfield")),
        [false, true]
    );
}

#[test]
fn proven_and_light_strata_get_few_trials_but_some() {
    let sandbox = Sandbox::new();
    sandbox.ok("run configs/rollo.toml --trials 320 --out run");
    let strata = rows(&sandbox.read("run/strata.csv"));
    let major: Vec<_> = strata.iter().filter(|row| row["trials"] != "10").collect();
    assert!(major.len() == 3 && major.iter().all(|row| row["trials"] == "320" && row["multiplicity"] == "1"));
}
