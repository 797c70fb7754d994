#![cfg(unix)]

use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::sandbox::{CELL, Sandbox, number, rows, signal};

const SWEEP: &str = "run -m 36,37,38 -r 5 -d 5 -c 1 -t 4";

/// Starts the program, and waits until it has written trials into `folder`.
fn start(sandbox: &Sandbox, arguments: &str, folder: &str) -> Child {
    let mut child = sandbox.start(&format!("{arguments} --out {folder}"));
    while !sandbox.path(folder).join("trials.csv").metadata().is_ok_and(|file| file.len() > 1000) {
        assert!(child.try_wait().unwrap().is_none());
        sleep(Duration::from_millis(5));
    }
    child
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_like_one_left_alone() {
    let sandbox = Sandbox::new();
    for round in 1..=20u64 {
        // Every other round runs to its end, so that later kills find saved counts and rows out of order.
        let run = format!("{SWEEP} --trials {} --resume --out killed", 1500 * round);
        let mut child = sandbox.command(&run).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        sleep(Duration::from_micros(round * round * 7919 % 150_000));
        child.kill().unwrap();
        child.wait().unwrap();
        if round % 2 == 0 {
            sandbox.ok(&run);
        }
    }
    sandbox.ok(&format!("{SWEEP} --trials 30000 --out alone"));
    sandbox.assert_same_results("killed", "alone");
}

#[test]
fn a_checkpoint_outlives_a_kill() {
    let sandbox = Sandbox::new();
    let child = start(&sandbox, &format!("run -m 36 {CELL} --trials 1e12 --threads 1 --record failures"), "run");
    let saved_trials = || number(&sandbox.csv("report run")[0], "trials");
    while saved_trials() == 0.0 {
        sleep(Duration::from_millis(100));
    }
    signal(child, "KILL");
    let trials = saved_trials() + 100.0;
    sandbox.ok(&format!("run -m 36 {CELL} --trials {trials} --record failures --resume --out run"));
    sandbox.ok(&format!("run -m 36 {CELL} --trials {trials} --record failures --out alone"));
    sandbox.assert_same_results("run", "alone");
}

#[test]
fn a_signal_saves_and_says_how_to_continue() {
    let sandbox = Sandbox::new();
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        let child = start(&sandbox, &format!("{SWEEP} --trials 1e9"), name);
        sandbox.fails(&format!("{SWEEP} --out {name}"), 3, "in use by another lrpc-sim process");
        let printed = signal(child, name);
        assert_eq!(printed.signal, Some(number));
        assert!(printed.stdout.contains("partial results") && printed.stderr.contains("warning: trials.csv may grow"));
        assert!(printed.stderr.contains("lrpc-sim run --resume -m"));

        let summary = &rows(&sandbox.read(&format!("{name}/summary.csv")))[0];
        assert_eq!(rows(&sandbox.read(&format!("{name}/trials.csv"))).len().to_string(), summary["trials"]);
        for format in ["table", "csv", "json", "markdown", "latex"] {
            assert!(sandbox.ok(&format!("report {name} --format {format}")).stdout.contains("partial"));
        }
        assert!(sandbox.read(&format!("{name}/plot.svg")).contains("partial"));
        sandbox.fails(&format!("merge {name} --out merged"), 2, "partial");
    }
}

#[test]
fn a_signal_is_heeded_from_the_moment_that_the_folder_has_a_run() {
    let sandbox = Sandbox::new();
    for (folder, flag) in [("new", ""), ("resumed", "--resume")] {
        let mut command = sandbox.command(&format!("{SWEEP} --trials 1e9 --record none {flag} --out {folder}"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        while !sandbox.path(folder).join("run.json").exists() {
            assert!(child.try_wait().unwrap().is_none());
        }
        assert!(signal(child, "TERM").stderr.contains("to continue, run"));
    }
}

#[test]
fn rows_that_were_cut_off_are_written_again() {
    let sandbox = Sandbox::new();
    for record in ["all", "failures"] {
        sandbox.ok(&format!("{SWEEP} --record {record} --out whole"));
        let rows = sandbox.read("whole/trials.csv");
        for length in [0, 20, rows.len() / 2, rows.len() - 1] {
            sandbox.copy_in(&sandbox.path("whole"), "cut");
            sandbox.write("cut/trials.csv", &rows[..length]);
            sandbox.fails(&format!("{SWEEP} --record {record} --resume --out cut"), 0, "run again for their rows");
            sandbox.assert_same_results("whole", "cut");
        }
    }
}

#[test]
fn a_row_that_was_edited_is_found_out() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{SWEEP} --out whole"));
    sandbox.copy_in(&sandbox.path("whole"), "edited");
    sandbox.edit("edited/trials.csv", ",wrong,", ",success,");
    sandbox.fails(&format!("{SWEEP} --resume --out edited"), 0, "run again for their rows");
    sandbox.assert_same_results("whole", "edited");
}

#[test]
fn resuming_runs_only_what_is_missing_and_refuses_another_experiment() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run -m 37 {CELL} --trials 300 --max-failures 5 --resume --out grown"));
    sandbox.ok(&format!("{SWEEP} --max-failures 50 --resume --out grown"));
    sandbox.ok(&format!("{SWEEP} --max-failures 50 --out fresh"));
    sandbox.assert_same_results("grown", "fresh");

    sandbox.fails(&format!("{SWEEP} --seed 1 --resume --out grown"), 2, "it has seed = 0");
    sandbox.fails(&format!("{SWEEP} --record none --resume --out grown"), 2, "it has record = all");
    sandbox.fails(&format!("{SWEEP} --shard 1/2 --resume --out grown"), 2, "shard 1/2");
    sandbox.fails(&format!("run -m 36 {CELL} --trials 10 --max-failures 50 --resume --out grown"), 0, "kept 2 points");
    sandbox.assert_same_results("grown", "fresh");

    // A count that only the folder could know shows that it was not computed again.
    let run = format!("run -m 30 {CELL} --record none --trials 10 --resume --out marked");
    sandbox.ok(&run);
    sandbox.edit("marked/run.json", "\"wrong\": 10", "\"wrong\": 7");
    assert_eq!(sandbox.csv(&format!("{run} --trials 20"))[0]["failures"], "17");
    assert_eq!(sandbox.csv(&run.replace("--resume", "--trials 20"))[0]["failures"], "20");
}

#[test]
fn other_results_are_moved_aside_and_never_destroyed() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{SWEEP} --out run"));
    sandbox.ok(&format!("{SWEEP} --out run"));
    assert!(!sandbox.path("run/previous-1").exists());
    sandbox.copy_in(&sandbox.path("run"), "first");
    sandbox.write("run/notes.txt", "mine");
    sandbox.fails(&format!("{SWEEP} --trials 10 --out run"), 0, "run/previous-1");
    sandbox.write("run/run.json", "{");
    sandbox.fails(&format!("{SWEEP} --trials 10 --resume --out run"), 3, "run.json is damaged");
    sandbox.fails(&format!("{SWEEP} --trials 10 --out run"), 0, "run/previous-2");
    sandbox.assert_same_results("first", "run/previous-1");
    assert_eq!(sandbox.read("run/notes.txt"), "mine");
}

#[test]
fn a_folder_that_cannot_be_written_gives_status_3_and_resumes_later() {
    let sandbox = Sandbox::new();
    sandbox.fails(&format!("{SWEEP} --trials 1e12 --out configs/table1.toml/inside"), 3, "cannot write to the folder");
    sandbox.ok(&format!("{SWEEP} --out whole"));
    for kilobytes in [1, 100] {
        let printed = sandbox.shell(&format!("ulimit -f {kilobytes}; lrpc-sim {SWEEP} --out {kilobytes}"));
        assert_eq!(printed.status, Some(3), "{}", printed.stderr);
        sandbox.ok(&format!("{SWEEP} --resume --out {kilobytes}"));
        sandbox.assert_same_results("whole", &kilobytes.to_string());
    }
}

#[test]
fn finished_results_outlive_an_interrupted_repeat() {
    let sandbox = Sandbox::new();
    let run = format!("run -m 40 {CELL} --trials 1e5 --threads 1 --out run");
    sandbox.ok(&run);
    sandbox.copy_in(&sandbox.path("run"), "finished");
    let child = sandbox.start(&run);
    while !sandbox.path("run/previous-1/run.json").exists() {}
    assert!(signal(child, "INT").stderr.contains("the finished results of the earlier run are in run/previous-1"));
    sandbox.assert_same_results("finished", "run/previous-1");
}

#[test]
fn nohup_keeps_a_run_alive() {
    let printed = Sandbox::new().shell(&format!(
        "nohup lrpc-sim run -m 40 {CELL} --trials 5e4 --out run & until [ -s run/run.json ]; do :; done; kill -HUP $! && wait $!"
    ));
    assert!(printed.status == Some(0) && !printed.stdout.contains("partial"));
}

#[test]
fn a_long_search_logs_its_progress_and_gives_what_it_has_on_a_signal() {
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.start(&format!("threshold -m 36,37,99 {CELL} --target 0.999999999 --trials 1e12 --threads 1"));
    let mut log = std::io::BufRead::lines(std::io::BufReader::new(child.stderr.take().unwrap()));
    assert!(log.next().unwrap().unwrap().starts_with("progress: intersection at m = 99"));
    let printed = signal(child, "TERM");
    assert!(
        printed.signal == Some(15)
            && printed.stdout.contains("partial results")
            && printed.stdout.matches("misses").count() == 2
    );
}

#[test]
fn many_points_make_small_files() {
    let sandbox = Sandbox::new();
    sandbox.fails(
        "run -m 20..39 --seed 1..300 -r 2 -d 2 -c 0 --trials 1 --out run",
        0,
        "shows only the first 40 of 300 lines",
    );
    assert!(sandbox.read("run/run.json").len() < 6000 * 350 && sandbox.read("run/plot.svg").contains("height=\"9"));
}

#[test]
fn an_interrupt_that_was_ignored_stays_ignored() {
    let printed = Sandbox::new().shell(&format!(
        "trap '' INT; lrpc-sim run -m 40 {CELL} --trials 5e4 --out run & until [ -s run/run.json ]; do :; done; kill -INT $! && wait $!"
    ));
    assert!(printed.status == Some(0) && !printed.stdout.contains("partial"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_a_bar_that_starts_from_what_is_done() {
    let sandbox = Sandbox::new();
    let run = format!("run -m 40 {CELL} --record none --threads 1 --resume --out run");
    sandbox.ok(&format!("{run} --trials 1e5"));
    sandbox.edit("run/run.json", "\"trials\": 100000", "\"trials\": 900000000");
    sandbox.edit("run/run.json", "\"trials\": 100000", "\"trials\": 900000000");
    let briefly = |setting: &str, arguments: &str| {
        sandbox.on_terminal(&format!("{setting} timeout --foreground 1.5 lrpc-sim {arguments}")).stdout
    };
    let bar = briefly("", &format!("{run} --trials 1e9"));
    assert!(bar.contains('█') && bar.contains(" 90%, 900,") && bar.contains("/s, ") && bar.contains(" left"), "{bar}");
    for (setting, flag) in [("TERM=dumb", ""), ("", "--quiet")] {
        assert!(!briefly(setting, &format!("{run} --trials 1e9 {flag}")).contains(['█', '\x1b']));
    }
    assert!(briefly("", "replay run --trial 0..9e7 --export /dev/null").contains(" trials, "));
    sandbox.ok("replay run --trial 0..99 --export vectors.jsonl");
    let slow = r#"slow=while read -r x; do sleep 0.05; echo '{"support": []}'; done"#;
    let decode = format!(
        "decode vectors.jsonl --decoder slow --threads 1 --external {} >/dev/null",
        shlex::try_quote(slow).unwrap()
    );
    assert!(briefly("", &decode).contains(" instances, "));
}

#[test]
fn an_interrupted_export_leaves_no_file() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run -m 30 {CELL} --trials 1e9 --max-failures 1e5 --record none --max-steps 1 --out run"));
    let child = sandbox.start("replay run --trial 0..99999 --threads 1 --export out/vectors.jsonl");
    while !sandbox.path("out/.vectors.jsonl.tmp").exists() {}
    assert_eq!(signal(child, "TERM").signal, Some(15));
    assert_eq!(std::fs::read_dir(sandbox.path("out")).unwrap().count(), 0);
}

/// A folder in its way stands for a spreadsheet that keeps the file from being replaced.
#[test]
fn a_summary_that_cannot_be_replaced_does_not_end_the_run() {
    let sandbox = Sandbox::new();
    let run = format!("{SWEEP} --resume --out run");
    sandbox.ok(&format!("{run} --trials 10"));
    std::fs::create_dir(sandbox.path("run/.summary.csv.tmp")).unwrap();
    let printed = sandbox.fails(&run, 3, "Every trial is done and saved");
    assert!(
        printed.stderr.contains("The work goes on")
            && sandbox.csv("report run").iter().all(|row| row["trials"] == "1000")
    );
    std::fs::remove_dir(sandbox.path("run/.summary.csv.tmp")).unwrap();
    sandbox.ok(&run);
    sandbox.ok(&format!("{SWEEP} --out alone"));
    sandbox.assert_same_results("run", "alone");
}

#[test]
fn a_plot_of_the_users_own_is_never_lost() {
    for flags in ["", "--resume", "--resume --trials 1100"] {
        let sandbox = Sandbox::new();
        sandbox.ok(&format!("{SWEEP} --out run"));
        assert!(!sandbox.ok(&format!("{SWEEP} {flags} --out run")).stderr.contains("plot.svg"));
        sandbox.ok("plot run --title Mine --out run/plot.svg");
        sandbox.fails(&format!("{SWEEP} {flags} --out run"), 0, "kept in run/previous-1");
        assert!(
            sandbox.read("run/previous-1/plot.svg").contains("Mine") && !sandbox.read("run/plot.svg").contains("Mine")
        );
    }
}

#[test]
fn a_changed_label_reaches_every_row_without_a_trial_running_again() {
    let sandbox = Sandbox::new();
    let run = "run -m 30 -r 3 -d 4 -c 0 --decoder basic --estimator planted";
    sandbox.ok(&format!("{run} --trials 40 --label old --out run"));
    assert!(!sandbox.ok(&format!("{run} --trials 70 --label 'a, \"b\"' --resume --out run")).stderr.contains("again"));
    sandbox.ok(&format!("{run} --trials 70 --label 'a, \"b\"' --out alone"));
    sandbox.assert_same_results("run", "alone");
    let trials = rows(&sandbox.read("run/trials.csv"));
    assert!(trials.iter().all(|row| row["label"] == "a, \"b\""));
    for stratum in rows(&sandbox.read("run/strata.csv")) {
        assert_eq!(
            trials.iter().filter(|row| row["stratum"] == stratum["stratum"]).count().to_string(),
            stratum["trials"]
        );
    }
}

#[test]
fn no_edited_file_is_lost_when_a_run_is_repeated_or_resumed() {
    for flag in ["", "--resume"] {
        for file in ["summary.csv", "strata.csv", "plot.svg"] {
            let sandbox = Sandbox::new();
            let run = "run -m 30,31 -r 3 -d 3 -c 0 --decoder basic --estimator planted --trials 5 --out run";
            sandbox.ok(run);
            let own = sandbox.read(&format!("run/{file}"));
            sandbox.write(&format!("run/{file}"), format!("{own}my remark\n"));
            sandbox.fails(&format!("{run} {flag}"), 0, "previous-1");
            assert_eq!(sandbox.read(&format!("run/{file}")), own);
            assert!(sandbox.read(&format!("run/previous-1/{file}")).ends_with("my remark\n"));
        }
    }
}
