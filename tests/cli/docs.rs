//! Runs the commands that the README and the docs show, and compares what they print.
//!
//! In a `console` block, a line that starts with `$ ` is a command. The lines after it are what it prints, first to
//! standard output and then to standard error, where `...` stands for any text. Every command shows some of that, or
//! else writes a file that a later one reads. An `sh` block holds only what a test cannot run in passing.

use std::fs;

use crate::sandbox::{Sandbox, project};

const NOT_RUN: [&str; 5] = ["cargo ", "pip install ", ".ci/run", "scripts/slurm.sh", "scripts/reference.sh"];

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn pages() -> Vec<String> {
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.chain([project("README.md")]).map(|path| fs::read_to_string(path).unwrap()).collect()
}

/// The security example and pandas come from PyPI, and the folder `kem` from that example.
fn needs_pypi(command: &str) -> bool {
    ["python3 security.py", "report kem", "kem/answers.toml", "import pandas"].iter().any(|part| command.contains(part))
}

fn check_pages(with_pypi: bool) {
    let mut count = 0;
    for page in pages().iter().filter(|page| !with_pypi || needs_pypi(page)) {
        let sandbox = Sandbox::new();
        for folder in ["scripts", "results/reference/rollo"] {
            sandbox.copy_in(&project(folder), folder);
        }
        let examples = blocks(page, "console").flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ "));
        let examples: Vec<_> = examples.map(|example| example.split_once('\n').unwrap_or((example, ""))).collect();
        for (index, (command, shown)) in examples.iter().enumerate() {
            let is_read_later = |file: &str| examples[index + 1..].iter().any(|(later, _)| later.contains(file));
            let written = [" > ", " -o ", " --out ", " --export "]
                .iter()
                .filter_map(|mark| command.split_once(mark)?.1.split([' ', ';']).next());
            assert!(
                !shown.replace("...", "").trim().is_empty() || written.into_iter().any(is_read_later),
                "nothing checks `{command}`"
            );
            if with_pypi || !needs_pypi(command) {
                check_command(&sandbox, command, shown);
                count += 1;
            }
        }
        for line in blocks(page, "sh").flat_map(str::lines) {
            assert!(NOT_RUN.iter().any(|start| line.starts_with(start)), "`{line}` belongs in a console block");
        }
        for script in blocks(page, "python").filter(|script| with_pypi && script.starts_with("import pandas")) {
            sandbox.write("script.py", script);
            let printed = sandbox.shell("python3 script.py");
            assert!(printed.status == Some(0) && printed.stdout.contains("outcome_ours"), "{}", printed.stderr);
        }
        for spec in blocks(page, "toml") {
            lrpc_sim::Spec::parse(spec).unwrap();
        }
    }
    assert!(count > 3);
}

fn check_command(sandbox: &Sandbox, command: &str, shown: &str) {
    let printed = sandbox.shell(&command.replace("cargo run --release --", "lrpc-sim"));
    assert_eq!(printed.status, Some(0), "{command}\n{}", printed.stderr);
    let output = printed.stdout + &printed.stderr;
    let mut rest = output.as_str();
    for piece in shown.split("...").map(|piece| piece.trim_matches('\n')) {
        rest = rest.split_once(piece).unwrap_or_else(|| panic!("{command} printed\n{output}\nand not\n{piece}")).1;
    }
}

#[test]
fn every_command_runs_and_prints_what_is_shown() {
    check_pages(false);
}

#[test]
#[ignore = "needs cryptographic-estimators and pandas"]
fn every_command_that_needs_pypi_prints_what_is_shown() {
    check_pages(true);
}

#[test]
fn the_readme_keeps_to_the_words_of_the_field() {
    let [readme, glossary] =
        ["README.md", "docs/planted.md"].map(|path| fs::read_to_string(project(path)).unwrap().to_lowercase());
    assert!(
        readme.contains("decoding failure rate (dfr)") && readme.contains("rustup") && readme.contains("rustc-web")
    );
    for word in ["stray", "stratum", "witness", "slot", "shape", "void"] {
        assert!(!readme.contains(word) && glossary.contains(&format!("| **{word}**")), "{word}");
    }
}

#[test]
fn every_key_and_column_is_documented() {
    let sandbox = Sandbox::new();
    let read = |path| fs::read_to_string(project(path)).unwrap();
    let listing = sandbox.shell("echo 'unknown = 1' | lrpc-sim run -").stderr;
    for key in listing.trim().split("choices are ").nth(1).unwrap().split(", ") {
        assert!(read("docs/spec.md").contains(&format!("`{key}`")), "{key}");
    }
    sandbox.copy_in(&project("tests/fixtures/format-v4/whole"), "run");
    for file in ["trials", "summary", "strata"] {
        for column in sandbox.read(&format!("run/{file}.csv")).lines().next().unwrap().split(',') {
            assert!(read("docs/output.md").contains(&format!("`{column}`")), "{column}");
        }
    }
}
