//! File systems that behave unlike a local disk, played by `strace`.
#![cfg(target_os = "linux")]

use crate::sandbox::{CELL, Sandbox, rows};

fn traced(injection: &str, arguments: &str) -> String {
    format!("strace -f -o /dev/null {injection} lrpc-sim run -m 40 {CELL} --quiet {arguments}")
}

#[test]
#[ignore = "needs strace"]
fn a_late_error_is_reported_and_a_missing_sync_call_is_not() {
    let sandbox = Sandbox::new();
    let late = sandbox.shell(&traced("-P $PWD/late/trials.csv -e inject=fsync,fdatasync:error=EDQUOT", "--out late"));
    assert!(late.status == Some(3) && late.stderr.contains("cannot write late/trials.csv"), "{}", late.stderr);
    assert!(!sandbox.read("late/run.json").contains("\"finished\": true"));
    for error in ["EOPNOTSUPP", "EINVAL", "ENOSYS"] {
        assert_eq!(
            sandbox.shell(&traced(&format!("-e inject=fsync,fdatasync:error={error}"), "--out run")).status,
            Some(0)
        );
    }
}

#[test]
#[ignore = "needs strace"]
fn where_locks_do_not_hold_only_one_of_two_writers_goes_on() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run -m 40 {CELL} --trials 3e5 --out alone"));
    for (folder, flag) in [("fresh", ""), ("resumed", "--resume")] {
        let writer = traced(
            "--seccomp-bpf -e trace=flock -e inject=flock:retval=0",
            &format!("--trials 3e5 {flag} --out {folder} >/dev/null"),
        );
        let printed = sandbox.shell(&format!(
            "{writer} & until [ -s {folder}/summary.csv ]; do :; done; {writer}; second=$?; wait $!; echo $? $second"
        ));
        assert!(
            printed.stdout == "3 0\n" && printed.stderr.contains("took it over"),
            "{}{}",
            printed.stdout,
            printed.stderr
        );
        assert_eq!(rows(&sandbox.read(&format!("{folder}/trials.csv"))).len(), 300_000);
        sandbox.assert_same_results("alone", folder);
    }
}
