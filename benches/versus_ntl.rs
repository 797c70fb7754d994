//! Times whole trials of `lrpc-sim` beside the same trials on NTL, and prints the ratios.
//!
//! Run it with `cargo bench`. It needs a C++ compiler and NTL (Debian: g++ and libntl-dev).

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

/// About how long each measurement runs.
const SECONDS: f64 = 0.8;
/// The two sides of a ratio are measured in turns, so that both meet the same load. The median pair is shown.
const PAIRS: usize = 9;

/// The baseline's arguments: m, r, d, c, n, k and t.
type Shape = [i32; 7];

const TABLE_1: [Shape; 8] = [
    [40, 5, 5, 1, 25, 1, 4],
    [41, 5, 5, 1, 25, 1, 4],
    [46, 5, 6, 1, 30, 1, 4],
    [47, 5, 6, 1, 30, 1, 4],
    [42, 5, 5, 2, 24, 1, 4],
    [43, 5, 5, 2, 24, 1, 4],
    [48, 5, 6, 2, 29, 1, 4],
    [49, 5, 6, 2, 29, 1, 4],
];
const TABLE_1_SPEC: &str = "configs/table1.toml";
const FIRST_CELL: &str = "-m 40 -r 5 -d 5 -c 1 -t 4";
const ROLLO: &str = "--decoder basic -m 67 -r 7 -d 8 -n 166 -k 83";
const BACKENDS: [&str; 4] = ["portable", "avx2", "avx512", "neon"];
const ANSWER_AT_ONCE: &str = "--answer-at-once";

/// How the cost grows with m, r, d and q.
const GROWTH: [&str; 13] = [
    "-m 64 -r 5 -d 5 -c 1 -t 4",
    "-m 128 -r 5 -d 5 -c 1 -t 4",
    "-m 256 -r 5 -d 5 -c 1 -t 4",
    "-m 512 -r 5 -d 5 -c 1 -t 4",
    "-m 128 -r 10 -d 5 -c 1 -t 4",
    "-m 128 -r 15 -d 5 -c 1 -t 4",
    "-m 128 -r 5 -d 10 -c 1 -t 4",
    "-m 128 -r 5 -d 15 -c 1 -t 4",
    "-q 3 -m 40 -r 5 -d 5 -c 1 -t 4",
    "-q 27 -m 40 -r 5 -d 5 -c 1 -t 4",
    "-q 16 -m 40 -r 5 -d 5 -c 1 -t 4",
    "-q 251 -m 40 -r 5 -d 5 -c 1 -t 4",
    "-q 256 -m 40 -r 5 -d 5 -c 1 -t 4",
];

/// The m, r, d and c at which the paper's Algorithm 1 is timed.
const ALGORITHM_1: [[usize; 4]; 7] =
    [[101, 7, 8, 1], [101, 7, 8, 2], [101, 7, 8, 4], [101, 7, 8, 6], [79, 7, 8, 4], [137, 8, 9, 4], [167, 9, 10, 5]];

fn main() -> Result<()> {
    if std::env::args().any(|argument| argument == ANSWER_AT_ONCE) {
        return answer_at_once();
    }
    let bench = Bench::prepare()?;
    against_ntl(&bench)?;
    comparisons(&bench)?;
    instances(&bench)?;
    algorithm_1(&bench)?;
    growth(&bench)
}

/// This program also serves as the quickest external decoder.
fn answer_at_once() -> Result<()> {
    std::io::stdin()
        .lines()
        .try_for_each(|line| line.map(|_| println!(r#"{{"support": ["0x1", "0x2", "0x4", "0x8", "0x10"]}}"#)))?;
    Ok(())
}

fn against_ntl(bench: &Bench) -> Result<()> {
    let backends: Vec<_> = BACKENDS
        .into_iter()
        .filter(|backend| bench.run(&format!("{FIRST_CELL} --backend {backend}"), 1).is_ok())
        .collect();
    let headers: String = backends.iter().map(|backend| format!(" `{backend}` |")).collect();
    println!("| Workload | NTL, µs |{headers}\n|---|--:|{}", "--:|".repeat(backends.len()));
    let first_cell = &TABLE_1[..1];
    let rollo = &[[67, 7, 8, -1, 166, 83, 0]][..];
    for (label, shapes, flags) in [
        ("Table 1, all 8 cells", &TABLE_1[..], TABLE_1_SPEC),
        ("Its first cell", first_cell, FIRST_CELL),
        ("The same at m = 67", &[[67, 5, 5, 1, 25, 1, 4]], "-m 67 -r 5 -d 5 -c 1 -t 4"),
        ("`basic` at ROLLO-I-128", rollo, ROLLO),
        ("The same with an ideal H, against that baseline", rollo, &format!("{ROLLO} --structure ideal")),
        ("q = 3, `intersection`, against the first cell", first_cell, "-q 3 -m 19 -r 3 -d 4 -c 1 -t 3"),
        ("q = 16, `basic`, against the first cell", first_cell, "--decoder basic -q 16 -m 23 -r 4 -d 3 -c 0"),
    ] {
        let mut cells = String::new();
        let mut baseline = 0.0;
        for flags in backends.iter().map(|backend| format!("{flags} --backend {backend}")) {
            let trials = bench.calibrate(&flags)?;
            let [ntl, ours] = median_pair(|| Ok([bench.ntl(shapes)?, bench.ours(&flags, trials)?]))?;
            cells = cells + &format!(" {:.0} × |", ntl / ours);
            baseline = ntl;
        }
        println!("| {label} | {:.0} |{cells}", 1e6 * baseline);
    }
    Ok(())
}

fn comparisons(bench: &Bench) -> Result<()> {
    println!("\n| The time of | Over that of | µs | µs | Ratio |\n|---|---|--:|--:|--:|");
    let short = "-m 40..59 -r 5 -d 5 -c 1 -t 4 -k 1..50";
    let syndrome = format!("{ROLLO} --sampler syndrome");
    let with = |base: &str, flags: &str| [format!("{base} {flags}"), base.into()];
    for (labels, flags) in [
        ("One thread, on one long point | two", [FIRST_CELL.into(), format!("{FIRST_CELL} --threads 2")]),
        ("One thread, on 1,000 short points | two", [short.into(), format!("{short} --threads 2")]),
        ("Table 1 with every trial recorded | none", with(TABLE_1_SPEC, "--record all")),
        ("`completion` on Table 1 | `intersection`", with(TABLE_1_SPEC, "--decoder completion")),
        (
            "An ideal trial at ROLLO-I-128 | the `syndrome` sampler",
            [format!("{ROLLO} --structure ideal"), syndrome.clone()],
        ),
        ("A planted trial there | the same", with(&syndrome, "--estimator planted")),
        ("`recover = \"error\"` there | `support`", with(ROLLO, "--recover error")),
        ("The same with an ideal H | `support`", with(&format!("{ROLLO} --structure ideal"), "--recover error")),
        ("The first cell at q = 9 | q = 3", [format!("{FIRST_CELL} -q 9"), format!("{FIRST_CELL} -q 3")]),
        ("The first cell at q = 25 | q = 3", [format!("{FIRST_CELL} -q 25"), format!("{FIRST_CELL} -q 3")]),
    ] {
        let mut trials = [bench.calibrate(&flags[0])?, bench.calibrate(&flags[1])?];
        // A speed-up compares the same work.
        if flags[1].contains("--threads") {
            trials[0] = trials[1];
        }
        compare(labels, || Ok([bench.ours(&flags[0], trials[0])?, bench.ours(&flags[1], trials[1])?]))?;
    }

    let program = shlex::try_join([&*std::env::current_exe()?.to_string_lossy(), ANSWER_AT_ONCE])?;
    let external =
        format!("-m 40 -r 5 -d 5 -c 1 --decoder quick --external {}", shlex::try_quote(&format!("quick={program}"))?);
    let trials = bench.calibrate(&external)?;
    compare("The first cell with a program that answers at once | a bare exchange of lines with it", || {
        Ok([bench.ours(&external, trials)?, bare_exchange(trials)?])
    })
}

/// These go on in the table of `comparisons`. With one thread, the time that passes is CPU time.
fn instances(bench: &Bench) -> Result<()> {
    const COUNT: u64 = 8000;
    let trials = bench.calibrate(FIRST_CELL)?;
    let [folder, file] = ["source", "vectors.jsonl"].map(|name| bench.out.with_file_name(name).display().to_string());
    let each = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lrpc-sim"));
        let start = Instant::now();
        // A few instances fail to decode, which gives 1.
        let status = command.args(arguments).args(["--quiet", "--threads", "1"]).stdout(Stdio::null()).output()?.status;
        ensure!(matches!(status.code(), Some(0 | 1)), "{arguments:?} failed");
        Ok(start.elapsed().as_secs_f64() / COUNT as f64)
    };
    let count = COUNT.to_string();
    let range = format!("0..{}", COUNT - 1);
    each(&["run", "--trials", &count, "--out", &folder].into_iter().chain(FIRST_CELL.split(' ')).collect::<Vec<_>>())?;
    for (labels, arguments) in [
        (
            "Exporting an instance of the first cell | a trial",
            &["replay", &folder, "--trial", &range, "--export", &file][..],
        ),
        ("`decode` on it | a trial", &["decode", &file]),
    ] {
        compare(labels, || Ok([each(arguments)?, bench.ours(FIRST_CELL, trials)?]))?;
    }
    Ok(())
}

fn compare(labels: &str, measure: impl FnMut() -> Result<[f64; 2]>) -> Result<()> {
    let [above, below] = median_pair(measure)?;
    println!("| {labels} | {:.1} | {:.1} | {:.2} |", 1e6 * above, 1e6 * below, above / below);
    Ok(())
}

/// The seconds that the program and the system take to answer one empty line, which are not on our side.
fn bare_exchange(count: u64) -> Result<f64> {
    let mut command = Command::new(std::env::current_exe()?);
    let mut program = command.arg(ANSWER_AT_ONCE).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let (mut input, output) = program.stdin.take().zip(program.stdout.take()).context("both are piped")?;
    let mut answers = BufReader::new(output).lines();
    let start = Instant::now();
    for _ in 0..count {
        input.write_all(b"\n")?;
        answers.next().context("the program ended")??;
    }
    let seconds = start.elapsed().as_secs_f64();
    drop(input);
    program.wait()?;
    Ok(seconds / count as f64)
}

fn algorithm_1(bench: &Bench) -> Result<()> {
    println!("\n| `multiset` at m, r, d, c | µs | `basic` at c = 0, µs | Ratio |\n|---|--:|--:|--:|");
    for [m, r, d, c] in ALGORITHM_1 {
        let multiset = format!("--decoder multiset -m {m} -r {r} -d {d} -c {c}");
        let basic = format!("--decoder basic -m {m} -r {r} -d {d} -c 0");
        let multiset_trials = bench.calibrate(&multiset)?;
        let basic_trials = bench.calibrate(&basic)?;
        compare(&format!("{m}, {r}, {d}, {c}"), || {
            Ok([bench.ours(&multiset, multiset_trials)?, bench.ours(&basic, basic_trials)?])
        })?;
    }
    Ok(())
}

fn growth(bench: &Bench) -> Result<()> {
    println!("\n| `intersection` with | Time, to the first cell |\n|---|--:|");
    let unit_trials = bench.calibrate(FIRST_CELL)?;
    for flags in GROWTH {
        let time = bench.ours(flags, bench.calibrate(flags)?)?;
        println!("| `{flags}` | {:.1} |", time / bench.ours(FIRST_CELL, unit_trials)?);
    }
    Ok(())
}

fn median_pair(mut measure: impl FnMut() -> Result<[f64; 2]>) -> Result<[f64; 2]> {
    let mut pairs = (0..PAIRS).map(|_| measure()).collect::<Result<Vec<_>>>()?;
    pairs.sort_by(|[a, b], [c, d]| (a / b).total_cmp(&(c / d)));
    Ok(pairs[PAIRS / 2])
}

struct Bench {
    baseline: PathBuf,
    out: PathBuf,
}

impl Bench {
    fn prepare() -> Result<Self> {
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
        let baseline = scratch.join("ntl_baseline");
        let mut compiler = Command::new(std::env::var_os("CXX").unwrap_or("c++".into()));
        compiler.args(["-O3", "-march=native", "benches/ntl_baseline.cpp", "-lntl", "-pthread", "-o"]).arg(&baseline);
        ensure!(
            compiler.status().is_ok_and(|status| status.success()),
            "cannot build the baseline; install g++ and libntl-dev"
        );
        Ok(Self { baseline, out: scratch.join("results") })
    }

    /// The baseline's seconds for one trial, as a mean over the shapes.
    fn ntl(&self, shapes: &[Shape]) -> Result<f64> {
        let time = |shape: &Shape| {
            let seconds = (SECONDS / shapes.len() as f64).max(0.25);
            let output = Command::new(&self.baseline)
                .arg(seconds.to_string())
                .args(shape.map(|value| value.to_string()))
                .output()?;
            let numbers: Vec<f64> =
                String::from_utf8(output.stdout)?.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
            let [trials, successes, seconds] =
                numbers.try_into().ok().context("the baseline printed something else")?;
            // Every workload succeeds more than 99% of the time, so a baseline that does not is broken.
            ensure!(successes > 0.9 * trials, "the baseline decoded only {successes} of {trials} trials");
            Ok(seconds / trials / shapes.len() as f64)
        };
        shapes.iter().map(time).sum()
    }

    /// Our seconds for one trial, with starting the process and writing its files included.
    fn ours(&self, flags: &str, trials: u64) -> Result<f64> {
        self.run(flags, trials).map(|(seconds, total)| seconds / total)
    }

    /// The trials for each point that fill `SECONDS`.
    fn calibrate(&self, flags: &str) -> Result<u64> {
        let mut trials = 1;
        loop {
            let (seconds, _) = self.run(flags, trials)?;
            if seconds > SECONDS / 2.0 {
                return Ok((trials as f64 * SECONDS / seconds).ceil() as u64);
            }
            trials *= if seconds < SECONDS / 8.0 { 4 } else { 2 };
        }
    }

    /// The seconds of one whole run, and its trials in all. By default it has one thread and records nothing.
    fn run(&self, flags: &str, trials: u64) -> Result<(f64, f64)> {
        if self.out.exists() {
            std::fs::remove_dir_all(&self.out)?;
        }
        let mut command = Command::new(env!("CARGO_BIN_EXE_lrpc-sim"));
        command
            .args(["run", "--quiet", "--trials", &trials.to_string(), "--out"])
            .arg(&self.out)
            .args(shlex::split(flags).context("the flags are quoted wrongly")?);
        for (flag, default) in
            [("--threads", "1"), ("--record", "none")].into_iter().filter(|(flag, _)| !flags.contains(flag))
        {
            command.args([flag, default]);
        }
        let start = Instant::now();
        let output = command.stdout(Stdio::null()).output()?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
        Ok((seconds, lrpc_sim::read_summaries(&self.out)?.iter().map(|summary| summary.trials() as f64).sum()))
    }
}
