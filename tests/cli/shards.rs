use crate::sandbox::{CELL, Sandbox};

#[test]
fn seven_shards_merge_to_the_bytes_of_the_whole_run() {
    let sandbox = Sandbox::new();
    let cases = r#"[{ c = 1, expect = 0.93 }, { c = 2, record = "failures" }, { n = 29, estimator = "stratified", trials = 5 },
        { c = 1, estimator = "planted", trials = 30 }, { n = 50, structure = "ideal" }, { n = 20, k = 9, syndromes = 2 }]"#;
    sandbox.write("spec.toml", format!("m = 37\nr = 5\nd = 5\nt = 4\ntrials = 500\ncase = {cases}"));
    sandbox.ok("run spec.toml --out whole");
    for shard in 1..=7 {
        sandbox.ok(&format!("run spec.toml --shard {shard}/7 --trials 3 --out {shard}"));
        assert!(
            sandbox.ok(&format!("run spec.toml --shard {shard}/7 --resume --out {shard}")).stdout.contains("partial")
        );
    }
    for order in ["1 2 3 4 5 6 7", "7 3 1 6 2 5 4"] {
        sandbox.ok(&format!("merge {order} --out merged"));
        sandbox.assert_same_results("whole", "merged");
    }
}

#[test]
fn merging_names_what_it_refuses_and_writes_nothing() {
    let sandbox = Sandbox::new();
    for (folder, flags) in [
        ("one", "--shard 1/2"),
        ("two", "--shard 2/2"),
        ("reseeded", "--shard 2/2 --seed 1"),
        ("third", "--shard 2/3"),
        ("whole", ""),
        ("longer", "--trials 2000"),
    ] {
        sandbox.ok(&format!("run -m 37 {CELL} {flags} --out {folder}"));
    }
    let refuses =
        |folders: &str, status, message| _ = sandbox.fails(&format!("merge {folders} --out merged"), status, message);
    refuses("one", 2, "one is missing shard 2/2");
    refuses("one two one", 2, "one (shard 1/2) and one (shard 1/2) overlap");
    refuses("one two whole", 2, "overlap");
    refuses("one third", 2, "split the trials differently");
    refuses("whole longer", 2, "overlap");
    refuses("one reseeded", 2, "one and reseeded are mismatched: they differ in seed (0 and 1)");
    refuses("one nowhere", 3, "nowhere");
    for (file, from, to) in [
        ("trials.csv", ",success,", ",wrong,"),
        ("trials.csv", ",0,999,", ",0,999"),
        ("summary.csv", ",500,", ",501,"),
        ("run.json", "\"trials\": 500", "\"trials\": 499"),
    ] {
        sandbox.copy_in(&sandbox.path("two"), "damaged");
        sandbox.edit(&format!("damaged/{file}"), from, to);
        refuses("one damaged", 3, "is damaged");
    }
    assert!(!sandbox.path("merged").exists());
    sandbox.fails("merge one two --out two", 2, "give a new folder");
}

#[test]
fn runs_of_other_seeds_merge_side_by_side() {
    let sandbox = Sandbox::new();
    for seeds in ["1", "2", "1,2"] {
        sandbox.ok(&format!("run -m 37 {CELL} --seed {seeds} --out {seeds}"));
    }
    sandbox.ok("merge 2 1 --out merged");
    sandbox.assert_same_results("merged", "1,2");
}

#[test]
fn shards_that_were_resumed_with_fewer_trials_still_merge() {
    let sandbox = Sandbox::new();
    let run = format!("run -m 37 {CELL}");
    sandbox.ok(&format!("{run} --out whole"));
    for shard in 1..=3 {
        sandbox.ok(&format!("{run} --shard {shard}/3 --out {shard}"));
        sandbox.ok(&format!("{run} --shard {shard}/3 --trials 500 --resume --out {shard}"));
    }
    // As format version 1 left it.
    sandbox.edit("2/run.json", "\"trials\": 1000", "\"trials\": 998");
    sandbox.ok("merge 1 2 3 --out merged");
    sandbox.assert_same_results("whole", "merged");
    sandbox.ok(&format!("{run} --shard 3/3 --trials 2000 --resume --out 3"));
    sandbox.fails("merge 1 2 3 --out merged", 2, "resume every shard with --trials 2000");
}

#[test]
fn merge_says_why_it_cannot_read_a_table() {
    let sandbox = Sandbox::new();
    sandbox.ok("run configs/table1.toml --trials 5 --out run");
    sandbox.edit("run/summary.csv", "successes", "hits");
    sandbox.fails("merge run --out merged", 3, "successes");
}
