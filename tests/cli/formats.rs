//! Folders of each released format version, which every release must open, and whose trials it must repeat.
//!
//! The files in `tests/fixtures/format-v*/` are never regenerated. They pin the random streams too.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::sandbox::{Row, Sandbox, project, rows};

const VERSIONS: [u32; 2] = [1, 2];

fn with_fixture(version: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in [".", "whole", "shard-1", "shard-2"] {
        sandbox.copy_in(&project(&format!("tests/fixtures/format-v{version}")).join(folder), folder);
    }
    sandbox
}

/// The same bytes, but for version 1's prediction for `basic`, which lacked the higher multiplicities.
fn assert_same_summary(stored: &str, today: &str) {
    assert_eq!(stored.lines().count(), today.lines().count());
    let column = stored.lines().next().unwrap().split(',').position(|name| name == "predicted_failure").unwrap();
    for (stored, today) in stored.lines().zip(today.lines()) {
        let kept = |line: &str| {
            let cells =
                line.split(',').enumerate().filter(|(index, _)| *index != column || !line.starts_with("p3s5xe4e8c,"));
            cells.map(|(_, cell)| cell.to_string()).collect::<Vec<_>>()
        };
        assert_eq!(kept(stored), kept(today));
    }
}

fn assert_same_as_whole(sandbox: &Sandbox, folder: &str) {
    assert!(sandbox.read("whole/trials.csv") == sandbox.read(&format!("{folder}/trials.csv")));
    for file in ["summary.csv", "strata.csv"] {
        assert_same_summary(&sandbox.read(&format!("whole/{file}")), &sandbox.read(&format!("{folder}/{file}")));
    }
}

#[test]
fn todays_code_writes_the_same_files_on_every_back_end() {
    for sandbox in VERSIONS.map(with_fixture) {
        for flags in ["--threads 1", "--threads 3", "--backend portable", "--backend avx2"] {
            if !sandbox
                .attempt(&format!("run spec.toml {flags} --out today"))
                .stderr
                .contains("does not run on this CPU")
            {
                assert_same_as_whole(&sandbox, "today");
            }
        }
    }
}

#[test]
fn report_merge_check_and_resume_open_it() {
    for sandbox in VERSIONS.map(with_fixture) {
        assert_same_summary(&sandbox.read("whole/summary.csv"), &sandbox.ok("report whole --format csv").stdout);
        sandbox.ok("merge shard-2 shard-1 --out merged");
        assert_same_as_whole(&sandbox, "merged");
        assert!(!sandbox.ok("check spec.toml --against whole").stderr.contains("nothing to compare"));
        assert!(!sandbox.ok("run spec.toml --trials 9 --resume --out whole").stderr.contains("again"));
        sandbox.ok("run spec.toml --trials 9 --out fresh");
        sandbox.assert_same_results("whole", "fresh");
    }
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
    sandbox.assert_same_results("whole", "fresh");
    sandbox.assert_same_results("merged", "fresh");
}

#[test]
fn a_later_format_is_refused_by_name() {
    let sandbox = with_fixture(1);
    sandbox.edit("whole/run.json", "\"format_version\": 1", "\"format_version\": 3");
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
        let (sandbox, path) = (with_fixture(version), format!("shard-1/{file}"));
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
