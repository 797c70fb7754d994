//! Runs the commands that the README and the docs show, and compares what they print.
//!
//! In a `console` block, a line that starts with `$ ` is a command, and the lines after it are its standard
//! output, where `...` stands for any lines. An `sh` block holds only what a test cannot run in passing.

use std::fs;

use crate::sandbox::{Sandbox, project};

const NOT_RUN: [&str; 4] = ["cargo ", ".ci/run", "scripts/slurm.sh", "scripts/reference.sh"];

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn pages() -> Vec<String> {
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.chain([project("README.md")]).map(|path| fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn every_command_runs_and_prints_what_is_shown() {
    let mut count = 0;
    for page in pages() {
        let sandbox = Sandbox::new();
        for folder in ["scripts", "results/reference/rollo"] {
            sandbox.copy_in(&project(folder), folder);
        }
        for example in blocks(&page, "console").flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ ")) {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            let printed = sandbox.shell(&command.replace("cargo run --release --", "lrpc-sim"));
            assert_eq!(printed.status, Some(0), "{command}\n{}", printed.stderr);
            let mut rest = printed.stdout.as_str();
            for piece in shown.split("...").map(|piece| piece.trim_matches('\n')) {
                rest = rest.split_once(piece).unwrap_or_else(|| panic!("{command} printed\n{}", printed.stdout)).1;
            }
            count += 1;
        }
        for line in blocks(&page, "sh").flat_map(str::lines) {
            assert!(NOT_RUN.iter().any(|start| line.starts_with(start)), "`{line}` belongs in a console block");
        }
        for spec in blocks(&page, "toml") {
            lrpc_sim::Spec::parse(spec).unwrap();
        }
    }
    assert!(count > 10);
}

#[test]
fn every_key_and_column_is_documented() {
    let sandbox = Sandbox::new();
    let read = |path| fs::read_to_string(project(path)).unwrap();
    let listing = sandbox.shell("echo 'unknown = 1' | lrpc-sim run -").stderr;
    for key in listing.trim().split("choices are ").nth(1).unwrap().split(", ") {
        assert!(read("docs/spec.md").contains(&format!("`{key}`")), "{key}");
    }
    sandbox.copy_in(&project("tests/fixtures/format-v2/whole"), "run");
    for file in ["trials", "summary", "strata"] {
        for column in sandbox.read(&format!("run/{file}.csv")).lines().next().unwrap().split(',') {
            assert!(read("docs/output.md").contains(&format!("`{column}`")), "{column}");
        }
    }
}
