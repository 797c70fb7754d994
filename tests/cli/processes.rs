//! What becomes of an external decoder's processes. Each run returns only once its standard error has closed, so no
//! program has outlived it.
#![cfg(target_os = "linux")]

use std::time::{Duration, Instant};

use crate::external::{MIXED, mine};
use crate::sandbox::{Sandbox, signal};

const ANSWERING: &str = r#"while read -r x; do echo '{"support": []}'; done"#;

#[test]
fn the_time_limit_ends_a_program_that_has_left_its_process_group() {
    let start = Instant::now();
    Sandbox::new().fails(
        &format!("run {MIXED} --external-timeout 1 {}", mine("timeout 100 sleep 100; true")),
        3,
        "time limit",
    );
    assert!(start.elapsed() < Duration::from_secs(50));
}

#[test]
fn time_in_suspension_does_not_count_against_the_limit() {
    let program = r#"echo $$ >pid; read -r x; touch asked; sleep 0.5; echo '{"support": []}'; read -r x"#;
    let printed = Sandbox::new().shell(&format!(
        "lrpc-sim run {MIXED} --trials 1 --external-timeout 2 {} & until [ -e asked ]; do :; done
         kill -STOP $! $(cat pid); sleep 3; kill -CONT $! $(cat pid); wait $!",
        mine(program)
    ));
    assert_eq!(printed.status, Some(0), "{}", printed.stderr);
}

#[test]
fn a_program_that_touches_the_terminal_goes_on() {
    let program = format!("stty sane <&2; cat /dev/tty; {ANSWERING}");
    let printed = Sandbox::new()
        .on_terminal(&format!("lrpc-sim run {MIXED} --trials 3 --external-timeout 20 {}", mine(&program)));
    assert_eq!(printed.status, Some(0), "{}", printed.stdout);
}

#[test]
fn no_program_outlives_any_death_of_ours() {
    for (name, number) in [("QUIT", 3), ("ABRT", 6), ("KILL", 9)] {
        let sandbox = Sandbox::new();
        let program = "timeout 600 sleep 600 & read -r x; touch asked; sleep 600";
        let child = sandbox.start(&format!("run {MIXED} --threads 1 {}", mine(program)));
        while !sandbox.path("asked").exists() {}
        assert_eq!(signal(child, name).signal, Some(number));
    }
}
