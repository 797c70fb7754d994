//! Folders of format version 1, which every release must open, and whose trials it must repeat.
//!
//! The files in `tests/fixtures/format-v1/` are never regenerated. They pin the random streams too.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::sandbox::{Sandbox, project, rows};

fn with_fixture() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in [".", "whole", "shard-1", "shard-2"] {
        sandbox.copy_in(&project("tests/fixtures/format-v1").join(folder), folder);
    }
    sandbox
}

#[test]
fn todays_code_writes_the_same_files() {
    let sandbox = with_fixture();
    sandbox.ok("run spec.toml --out today");
    sandbox.assert_same_results("whole", "today");
}

#[test]
fn report_merge_and_resume_open_it() {
    let sandbox = with_fixture();
    assert_eq!(sandbox.ok("report whole --format csv").stdout, sandbox.read("whole/summary.csv"));
    sandbox.ok("merge shard-2 shard-1 --out merged");
    sandbox.assert_same_results("whole", "merged");
    assert!(!sandbox.ok("run spec.toml --trials 9 --resume --out whole").stderr.contains("again"));
    sandbox.ok("run spec.toml --trials 9 --out fresh");
    sandbox.assert_same_results("whole", "fresh");
}

#[test]
fn its_trials_replay_on_the_same_instances() {
    let sandbox = with_fixture();
    let trials = rows(&sandbox.read("whole/trials.csv"));
    let replay = |row: &crate::sandbox::Row| {
        let command = format!("replay whole --point {} --trial 1", row["point"]);
        assert!(
            sandbox.ok(&command).stdout.ends_with(&format!("steps = {}\noutcome: {}\n", row["steps"], row["outcome"]))
        );
        let digest = <sha2::Sha256 as sha2::Digest>::digest(sandbox.ok(&format!("{command} --export -")).stdout);
        format!("{} {}\n", row["point"], digest.iter().map(|byte| format!("{byte:02x}")).collect::<String>())
    };
    let digests: String = trials.iter().filter(|row| row["trial"] == "1").map(replay).collect();
    assert_eq!(digests, sandbox.read("exports.sha256"));
}

#[test]
fn a_later_format_is_refused_by_name() {
    let sandbox = with_fixture();
    sandbox.edit("whole/run.json", "\"format_version\": 1", "\"format_version\": 2");
    sandbox.fails("report whole", 3, "update lrpc-sim");
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() })]

    /// One run of digits becomes something else, or the file ends there.
    #[test]
    fn no_damage_makes_a_reader_panic(
        file in prop::sample::select(&["run.json", "run.json", "trials.csv", "summary.csv", "strata.csv"][..]),
        place in any::<prop::sample::Index>(),
        replacement in prop::option::weighted(0.9, prop::sample::select(&["", "0", "1", "3", "-1", "1e3", "null", "18446744073709551615", "\"", "\n"][..])),
    ) {
        let (sandbox, path) = (with_fixture(), format!("shard-1/{file}"));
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
