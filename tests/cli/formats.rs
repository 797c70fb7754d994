//! Folders of each released format version, which every release must open, and whose trials it must repeat.
//!
//! The files in `tests/fixtures/format-v*/` are never regenerated. They pin the random streams too.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::sandbox::{Row, Sandbox, number, project, rows};

const VERSIONS: [u32; 4] = [1, 2, 3, 4];

fn with_fixture(version: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in [".", "whole", "shard-1", "shard-2"] {
        sandbox.copy_in(&project(&format!("tests/fixtures/format-v{version}")).join(folder), folder);
    }
    sandbox
}

/// What follows from the counts, and so changes when a formula is corrected.
#[rustfmt::skip]
const DERIVED: [&str; 14] = [
    "success_rate", "ci_low", "ci_high", "failure_rate", "failure_ci_low", "failure_ci_high", "log2_failure_rate", "verdict",
    "weight", "proven_bound", "contribution", "contribution_low", "contribution_high", "share",
];

/// What follows from the upper bound of a weighted estimate alone.
const UPPER_BOUNDS: [&str; 5] = ["ci_low", "failure_ci_high", "contribution_high", "proven_bound", "resolved"];

/// Whether a folder's trials come from the fixture, or from running its spec again.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Stored,
    Fresh,
}

/// Every cell of `whole` is in the other folder too. Of an earlier version, predictions and weighted bounds may have
/// been corrected. Before version 3, a fresh run has other planted strata and knows its certain failures.
fn assert_same_as_whole(sandbox: &Sandbox, version: u32, folder: &str, origin: Origin) {
    if version == 4 {
        return sandbox.assert_same_results("whole", folder);
    }
    let summaries = rows(&sandbox.read("whole/summary.csv"));
    let estimator =
        |row: &Row| summaries.iter().find(|summary| summary["point"] == row["point"]).unwrap()["estimator"].clone();
    for file in ["trials.csv", "summary.csv", "strata.csv"] {
        let [stored, today] = ["whole", folder].map(|folder| {
            let all = rows(&sandbox.read(&format!("{folder}/{file}")));
            all.into_iter()
                .filter(|row| origin == Origin::Stored || version == 3 || estimator(row) != "planted")
                .collect::<Vec<_>>()
        });
        assert_eq!(stored.len(), today.len(), "{file}");
        for (stored, today) in stored.iter().zip(&today) {
            let is_corrected = version < 3
                && (estimator(stored) == "planted" || (origin == Origin::Fresh && estimator(stored) == "stratified"));
            for (column, cell) in stored {
                let may_differ = ["predicted_failure", "stream_version"].contains(&column.as_str())
                    || (is_corrected && DERIVED.contains(&column.as_str()))
                    || (estimator(stored) != "plain" && UPPER_BOUNDS.contains(&column.as_str()));
                assert!(may_differ || today[column] == *cell, "{file}, {column}: {stored:?}");
            }
        }
    }
}

#[test]
fn todays_code_writes_the_same_files_on_every_back_end() {
    for version in VERSIONS {
        let sandbox = with_fixture(version);
        for flags in ["--threads 1", "--threads 3", "--backend portable", "--backend avx2"] {
            if !sandbox
                .attempt(&format!("run spec.toml {flags} --out today"))
                .stderr
                .contains("does not run on this CPU")
            {
                assert_same_as_whole(&sandbox, version, "today", Origin::Fresh);
            }
        }
    }
}

#[test]
fn report_merge_check_and_resume_open_it() {
    for version in VERSIONS {
        let sandbox = with_fixture(version);
        sandbox.ok("merge shard-2 shard-1 --out merged");
        assert_same_as_whole(&sandbox, version, "merged", Origin::Stored);
        assert_eq!(sandbox.ok("report whole --format csv").stdout, sandbox.read("merged/summary.csv"));
        assert!(!sandbox.ok("check spec.toml --against whole").stderr.contains("nothing to compare"));
        // Every recorded trial runs again, in the strata that it had.
        sandbox.write("merged/trials.csv", "");
        sandbox.fails("run spec.toml --resume --out merged", 0, "run again for their rows");
        assert_same_as_whole(&sandbox, version, "merged", Origin::Stored);
        for (flag, folder) in [("", "whole"), ("--shard 1/2", "shard-1"), ("--shard 2/2", "shard-2")] {
            assert!(
                !sandbox
                    .ok(&format!("run spec.toml --trials 41 {flag} --resume --out {folder}"))
                    .stderr
                    .contains("run again")
            );
        }
        sandbox.ok("merge shard-1 shard-2 --out longer");
        sandbox.assert_same_results("whole", "longer");
    }
}

#[test]
fn a_shard_of_an_earlier_release_merges_with_one_of_today() {
    let sandbox = with_fixture(1);
    sandbox.ok("run spec.toml --shard 2/2 --out today");
    sandbox.ok("merge shard-1 today --out merged");
    assert_same_as_whole(&sandbox, 1, "merged", Origin::Stored);
}

#[test]
fn an_older_planted_point_counts_the_families_that_it_lacks_as_not_run() {
    let sandbox = with_fixture(2);
    assert!(sandbox.ok("report whole").prose().contains("run the points anew"));
    let [stored, today] = [rows(&sandbox.read("whole/summary.csv")), sandbox.csv("report whole")]
        .map(|rows| rows.into_iter().find(|row| row["q"] == "3" && row["estimator"] == "planted").unwrap());
    assert_eq!(stored["failure_rate"], today["failure_rate"]);
    assert!(number(&today, "failure_ci_high") > 1.5 * number(&stored, "failure_ci_high"));
}

#[test]
fn test_vectors_and_searches_are_pinned() {
    let sandbox = with_fixture(3);
    assert_eq!(
        sandbox.ok("replay whole --point short --trial 0..5 --compact --export -").stdout,
        sandbox.read("vectors.jsonl")
    );
    sandbox.copy_in(&project("tests/fixtures/format-v3/search"), "search");
    let search = "threshold search.toml --vary m,k --target 'failure <= 2^-20' --format csv --out";
    let stored = sandbox.read("search/thresholds.csv");
    assert_eq!(sandbox.ok("report search --format csv").stdout, stored);
    assert_eq!(sandbox.ok(&format!("{search} search --resume")).stdout, stored);
    assert_eq!(sandbox.ok(&format!("{search} fresh")).stdout, stored);
}

#[test]
fn its_trials_replay_on_the_same_instances() {
    for sandbox in VERSIONS.map(with_fixture) {
        let replay = |row: &Row| {
            let command = format!("replay whole --point {} --trial 1", row["point"]);
            assert!(
                sandbox
                    .ok(&command)
                    .stdout
                    .ends_with(&format!("steps = {}\noutcome: {}\n", row["steps"], row["outcome"]))
            );
            let digest = <sha2::Sha256 as sha2::Digest>::digest(sandbox.ok(&format!("{command} --export -")).stdout);
            format!("{} {}\n", row["point"], digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
        };
        let trials = rows(&sandbox.read("whole/trials.csv"));
        let digests: String =
            trials.iter().filter(|row| row["trial"] == "1" && row["outcome"] != "void").map(replay).collect();
        assert_eq!(digests, sandbox.read("exports.sha256"));
    }
}

#[test]
fn a_folder_takes_on_points_with_keys_that_its_files_lack() {
    let sandbox = with_fixture(1);
    let ideal = "{ m = 40, c = 0, r = \"2+2\", d = \"3+3\", structure = \"ideal\", decoder = \"basic\" }";
    sandbox.write("more.toml", sandbox.read("spec.toml").replace("},\n]", &format!("}},\n{ideal}]")));
    sandbox.write("only.toml", format!("seed = 5\ntrials = 4\ncase = [{ideal}]"));
    sandbox.ok("run more.toml --out fresh");
    sandbox.ok("run only.toml --out only");
    sandbox.ok("merge whole only --out merged");
    assert!(!sandbox.ok("run more.toml --resume --out whole").stderr.contains("again"));
    sandbox.assert_same_results("whole", "merged");
    assert_same_as_whole(&sandbox, 1, "fresh", Origin::Fresh);
}

#[test]
fn a_later_format_is_refused_by_name() {
    let sandbox = with_fixture(1);
    sandbox.edit("whole/run.json", "\"format_version\": 1", "\"format_version\": 5");
    sandbox.fails("report whole", 3, "update lrpc-sim");
}

proptest! {
    #![proptest_config(Config { cases: 100, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() })]

    /// One run of digits becomes something else, or the file ends there.
    #[test]
    fn no_damage_makes_a_reader_panic(
        version in prop::sample::select(&VERSIONS[..]),
        file in prop::sample::select(&["run.json", "run.json", "trials.csv", "summary.csv", "strata.csv"][..]),
        place in any::<prop::sample::Index>(),
        replacement in prop::option::weighted(0.9, prop::sample::select(&["", "0", "1", "3", "-1", "1e3", "null", "18446744073709551615", "\"", "\n"][..])),
    ) {
        let sandbox = with_fixture(version);
        let path = format!("shard-1/{file}");
        let text = sandbox.read(&path);
        let start = *place.get(&text.match_indices(char::is_numeric).map(|(start, _)| start).collect::<Vec<_>>());
        let rest = replacement.map(|token| format!("{token}{}", text[start..].trim_start_matches(char::is_numeric)));
        sandbox.write(&path, format!("{}{}", &text[..start], rest.unwrap_or_default()));
        let point = &rows(&sandbox.read("whole/summary.csv"))[0]["point"];
        for arguments in [
            "report shard-1",
            "plot shard-1 --out plot.svg",
            &format!("replay shard-1 --point {point} --trial 0"),
            "merge shard-1 shard-2 --out merged",
            "check spec.toml --trials 1 --against shard-1",
            "run spec.toml --shard 1/2 --resume --out shard-1",
        ] {
            let printed = sandbox.attempt(arguments);
            prop_assert!(matches!(printed.status, Some(0..=3)), "{}: {}", arguments, printed.stderr);
        }
    }
}
