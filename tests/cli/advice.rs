//! What a summary advises is true, short, and can be typed as it stands.

use crate::sandbox::Sandbox;

const SHORT_CODE: &str = "run -m 30 -n 32 -k 16 -d 2";

#[test]
fn at_most_two_paragraphs_follow_a_table() {
    let sandbox = Sandbox::new();
    for point in ["-m 61 -r 4 -d 4 -n 30", "-m 81 -r 5 -d 6 -n 94,102 --structure ideal"] {
        let text = sandbox.ok(&format!("run {point} --decoder multiset --estimator planted --trials 50")).stdout;
        let after_table = text.split_once('─').unwrap().1;
        assert!(after_table.split("\n\n").count() <= 3 && text.contains("--details"), "{text}");
    }
}

#[test]
fn no_decoder_is_recommended_that_would_give_the_same_count() {
    let sandbox = Sandbox::new();
    let counts = sandbox.csv(&format!("{SHORT_CODE} -r 6 --decoder intersection,completion"));
    assert_eq!(counts[0]["successes"], counts[1]["successes"]);
    let printed = sandbox.ok(&format!("{SHORT_CODE} -r 6"));
    assert!(!(printed.stdout + &printed.stderr).contains("completion"));
}

#[test]
fn no_kind_of_failure_is_explained_where_none_was_seen() {
    let sandbox = Sandbox::new();
    // This scheme's bound rests on syndromes that the decoder would decline, but none is run.
    let clean =
        "run -m 101 -r 7 -d 8 -k 73 --structure ideal --decoder multiset --estimator planted --trials 1 --details";
    assert_eq!(sandbox.csv(clean)[0]["failures"], "0");
    assert!(!sandbox.ok(clean).prose().contains("failures are declined"));
}

#[test]
fn more_trials_are_not_advised_where_the_steps_are_the_limit() {
    let search = "threshold -m 110 -r 5 -d 5 -c 2 -t 4 --estimator planted --trials 200 --target 'failure <= 2^-100'";
    let printed = Sandbox::new().ok(search);
    let text = printed.prose() + &printed.stderr;
    assert!(text.contains("max_steps") && !text.contains("raise --trials"), "{text}");
}

#[test]
fn an_error_that_is_often_not_unique_is_mentioned() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok(&format!("{SHORT_CODE} -r 7 --decoder basic")).prose().contains("not unique in 71%"));
    assert!(!sandbox.ok("run -m 30 -n 32 -k 16 -d 4 -r 3 --decoder basic").prose().contains("not unique"));
}

#[test]
fn only_values_and_commands_that_are_accepted_are_suggested() {
    let sandbox = Sandbox::new();
    let scheme = "-m 67 -r 7 -d 8 -n 194 --structure ideal --decoder basic --estimator planted";
    sandbox.fails(&format!("threshold {scheme} --target 'failure <= 2^-1000'"), 0, "no n that this program takes");
    assert!(!sandbox.fails("run -m 40 -r 3 -d 3 -n 1031 --structure ideal", 2, "multiple of 2").stderr.contains("-k"));
    let hints = sandbox.ok(&format!("{SHORT_CODE} -r 7 --decoder basic --out=-dash")).stderr;
    sandbox.ok(hints.lines().find_map(|line| line.trim().strip_prefix("lrpc-sim ")).unwrap());
}

#[test]
fn a_trial_is_refused_by_what_it_will_take_and_not_by_its_limit_on_steps() {
    let sandbox = Sandbox::new();
    sandbox.ok("run -m 101 -r 7 -d 8 -c 6 --decoder completion --max-steps 1e6 --trials 1");
    sandbox.ok("run -m 167 -r 9 -d 10 -c 5 --decoder multiset --trials 1");
    sandbox.fails("run -m 400 -r 18 -d 20 -c 10 --decoder multiset", 2, "(the limit is");
}
