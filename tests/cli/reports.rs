use serde_json::Value;

use crate::sandbox::{CELL, Sandbox, project, rows};

const HOSTILE_NAME: &str = "a<b>&c|d_e\\f%{g}$#\x1b[31m\n日";

pub fn texts_of(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
    document.descendants().filter(|node| node.is_text()).filter_map(|node| Some(node.text()?.to_string())).collect()
}

#[test]
fn csv_and_json_hold_the_summary() {
    let sandbox = Sandbox::new();
    let table = sandbox.ok("run configs/table1.toml --trials 50 --out run").stdout;
    assert_eq!(sandbox.ok("report run").stdout, table);
    assert_eq!(sandbox.ok("report run --format csv").stdout, sandbox.read("run/summary.csv"));
    let json: Vec<Value> = serde_json::from_str(&sandbox.ok("report run run --format json").stdout).unwrap();
    assert_eq!(json.len(), 16);
    for (object, row) in json.iter().zip(rows(&sandbox.read("run/summary.csv"))) {
        for (column, cell) in row {
            match &object[&column] {
                Value::Null => assert_eq!(cell, ""),
                Value::String(text) => assert_eq!(*text, cell),
                Value::Bool(switch) => assert_eq!(switch.to_string(), cell),
                number => assert!((number.as_f64().unwrap() - cell.parse::<f64>().unwrap()).abs() < 1e-12),
            }
        }
    }
}

/// ROLLO's sets, with this as the name and as every label.
fn run_with_text(sandbox: &Sandbox, text: &str, folder: &str) {
    let text = shlex::try_quote(text).unwrap();
    sandbox.ok(&format!("run configs/rollo.toml --trials 5 --out {folder} --name={text} --label={text}"));
}

#[test]
fn a_name_and_a_label_stay_text_and_small_rates_read_well() {
    let sandbox = Sandbox::new();
    run_with_text(&sandbox, HOSTILE_NAME, "run");
    for (format, name, rate) in [
        ("table", r"a<b>&c|d_e\f%{g}$# [31m 日", " 2^-129.0 "),
        ("markdown", r"a&lt;b&gt;&amp;c\|d\_e\\f\%\{g\}\$\# \[31m 日", " 2^-129.0 |"),
        ("latex", r"a$<$b$>$\&c$|$d\_e\textbackslash{}f\%\{g\}\$\# [31m {[U+65E5]}", "$2^{-129.0}$"),
    ] {
        let text = sandbox.ok(&format!("report run --format {format} --details")).stdout;
        assert!(text.matches(name).count() >= 7 && text.contains(rate), "{text}");
    }
    assert!(
        texts_of(&sandbox.read("run/plot.svg"))
            .iter()
            .filter(|text| text.starts_with(r"a<b>&c|d_e\f%{g}$# [31m 日"))
            .count()
            >= 3
    );
    for (label, cell) in [("=1+1", "'=1+1"), ("@A1", "'@A1"), ("-2, \"x\"", "'-2, \"x\""), ("128", "128")] {
        run_with_text(&sandbox, label, "run");
        let json: Value = serde_json::from_str(&sandbox.ok("report run --format json").stdout).unwrap();
        assert!(rows(&sandbox.read("run/summary.csv"))[0]["label"] == cell && json[0]["label"] == label);
    }
}

/// Compiles it by itself and inside a paper, and returns what pdflatex printed.
pub fn compile(sandbox: &Sandbox, latex: &str) -> String {
    sandbox.write("part.tex", latex);
    sandbox.write(
        "paper.tex",
        r"\documentclass{article}\usepackage{booktabs,pgfplots}\begin{document}\noindent\input{part}\end{document}",
    );
    let logs = ["part", "paper"].map(|file| {
        let printed = sandbox.shell(&format!("pdflatex -halt-on-error -interaction=nonstopmode {file} | iconv -c"));
        assert!(printed.stdout.contains("Output written on") && printed.status == Some(0), "{}", printed.stdout);
        printed.stdout
    });
    logs.concat()
}

fn assert_fits_the_page(sandbox: &Sandbox, origin: &str, latex: &str) {
    let log = compile(sandbox, latex);
    assert!(!log.contains("Overfull") && !log.contains("Float too large"), "{origin}: {log}");
}

fn assert_tables_and_plot_compile(sandbox: &Sandbox, folder: &str, flags: &[&str]) {
    for flags in flags {
        assert_fits_the_page(sandbox, folder, &sandbox.ok(&format!("report {folder} {flags} --format latex")).stdout);
    }
    sandbox.ok(&format!("plot {folder} --out figure.tex"));
    assert_fits_the_page(sandbox, folder, &sandbox.read("figure.tex"));
}

#[test]
#[ignore = "needs pdflatex"]
fn the_latex_of_every_reference_result_compiles() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("results/reference")).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            sandbox.copy_in(&entry.path(), &name);
            assert_tables_and_plot_compile(&sandbox, &name, &["", "--pivot m"]);
        }
    }
    assert_eq!(sandbox.ok("report table1 --format latex").stdout.matches("begin{tabular}").count(), 1);
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_with_any_label() {
    let sandbox = Sandbox::new();
    let greek: String = ('α'..='ω').chain([' ']).chain('Α'..='Ω').collect();
    for label in [HOSTILE_NAME, &"W".repeat(60), &greek, "[a], b=c] ℓ ≤ 2⁻⁷ x^y 1e{"] {
        run_with_text(&sandbox, label, "run");
        assert_tables_and_plot_compile(&sandbox, "run", &["", "--details"]);
    }
    sandbox.copy_in(&project("tests/fixtures/format-v2/whole"), "mixed");
    for flags in ["--details", "--pivot label"] {
        assert_fits_the_page(&sandbox, flags, &sandbox.ok(&format!("report mixed {flags} --format latex")).stdout);
    }
    // A legend of 24 lines that differ in every key is taller than a page, so only the width is checked.
    sandbox.ok("plot mixed --out figure.tex");
    assert!(!compile(&sandbox, &sandbox.read("figure.tex")).contains(r"Overfull \hbox"));
    let search = format!("threshold --m 36..40 {CELL} --target 0.9 --label '[a] *' --format latex");
    assert_fits_the_page(&sandbox, "threshold", &sandbox.ok(&search).stdout);
}

#[test]
fn latex_has_a_caption_and_neither_ids_nor_a_size_of_its_own() {
    let sandbox = Sandbox::new();
    let id = sandbox.csv("run configs/rollo.toml --trials 5 --label 'λ = 128' --out run")[0]["point"].clone();
    let latex = sandbox.ok("report run --details --format latex").stdout;
    let caption = latex.split("\\caption{").nth(1).unwrap().split("\\medskip").next().unwrap();
    assert!(caption.contains("$q$ = 2") && caption.contains("\\label{") && !caption.contains(". "), "{caption}");
    assert!(latex.contains("is a model") && latex.contains("$\\lambda$"));
    assert!(!latex.contains(&id) && !latex.contains("size") && !latex.contains("\\small"));
}

#[test]
fn a_table_fits_its_columns_and_has_ids_only_where_they_are_needed() {
    let sandbox = Sandbox::new();
    sandbox.copy_in(&project("tests/fixtures/format-v2/whole"), "mixed");
    sandbox.ok("run configs/table1.toml --out run");
    for (columns, width) in [(40, 80), (80, 80), (90, 90)] {
        let text = sandbox
            .shell(&format!("export COLUMNS={columns}; lrpc-sim report run; lrpc-sim report mixed --details"))
            .stdout;
        assert_eq!(
            text.lines().map(|line| line.chars().count()).max().map(|most| (width - 10..=width).contains(&most)),
            Some(true)
        );
    }
    assert_eq!(sandbox.shell("COLUMNS=80 lrpc-sim report run").stdout.matches("verdict\n").count(), 1);
    let shown = ["run", "run --details", "run run"]
        .map(|arguments| sandbox.ok(&format!("report {arguments}")).stdout.contains("pv9wn64d89"));
    assert_eq!(shown, [false, true, true]);
    #[cfg(target_os = "linux")]
    assert!(
        sandbox
            .on_terminal("stty cols 80 rows 24; lrpc-sim report mixed")
            .stdout
            .lines()
            .all(|line| line.chars().count() <= 80)
    );
    // A wide character takes two columns.
    sandbox
        .write("wide.toml", "r = 2\nd = 2\nc = 0\ncase = [{ m = 20, label = '日本語' }, { m = 21, label = 'abcdef' }]");
    let table = sandbox.ok("run wide.toml --trials 1").stdout;
    assert!(table.contains("日本語  20") && table.contains("abcdef  21"));
}

#[test]
fn a_pivot_has_the_rate_of_each_point_in_its_cell() {
    let sandbox = Sandbox::new();
    let summaries = sandbox.csv(&format!("run -m 33,36 {CELL} --decoder multiset,intersection --trials 100 --out run"));
    let table = sandbox.ok("report run --pivot decoder").stdout;
    let lines: Vec<Vec<_>> = table.lines().map(|line| line.split_whitespace().collect()).collect();
    assert!(lines.contains(&vec!["m", "multiset", "intersection"]), "{table}");
    for pair in summaries.chunks(2) {
        let [left, right] = [0, 1].map(|side| format!("{}.00%", pair[side]["successes"]));
        assert!(lines.contains(&vec![&pair[0]["m"], &left, &right]), "{table}");
    }
    sandbox.fails("report run --pivot r", 2, "the choices are m, decoder");
    sandbox.fails("report run --pivot m --format csv", 2, "keep their columns");
}

#[test]
fn a_plot_takes_a_title_and_the_length_of_the_syndrome_and_draws_claims() {
    let sandbox = Sandbox::new();
    sandbox.ok("run -m 40 -r 3 -d 3 -k 11..15:2 --structure ideal --decoder basic --claimed 2^-3 --out run");
    sandbox.fails("plot run --x n-k --title 'Short & long' --out figure.svg", 0, "1 line over n-k");
    let texts = texts_of(&sandbox.read("figure.svg"));
    assert!(["Short & long", "n-k", "11", "15", "claimed"].iter().all(|text| texts.contains(&text.to_string())));
    sandbox.ok("plot run --title 'Short & long' --out figure.tex");
    assert!(["\\begin{axis}", "Short \\& long", "mark=x"].iter().all(|text| sandbox.read("figure.tex").contains(text)));
}

#[test]
fn a_legend_names_only_what_differs() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run --m 34..44 {CELL} --decoder intersection,multiset --trials 300 --out run"));
    let svg = sandbox.read("run/plot.svg");
    let texts = texts_of(&svg);
    assert!(
        ["intersection", "multiset", "predicted", "no failures: upper bound"]
            .iter()
            .all(|text| texts.contains(&text.to_string()))
    );
    assert!(svg.contains("stroke-dasharray"));
    assert!(svg.starts_with(&sandbox.ok("plot run --out -").stdout));
    sandbox.fails("plot run --out plot.png", 2, ".svg");
}

#[test]
fn one_point_no_failures_and_only_failures_all_draw() {
    let sandbox = Sandbox::new();
    for flags in ["-m 38", "-m 60,61", "-m 30,31"] {
        sandbox.ok(&format!("run {flags} {CELL} --trials 100 --out run"));
        assert_eq!(sandbox.path("run/plot.svg").exists(), flags.contains(','));
        for y in ["failure", "success"] {
            sandbox.ok(&format!("plot run --y {y} --out figure.svg"));
            assert!(texts_of(&sandbox.read("figure.svg")).contains(&format!("{y} rate")));
            let is_bound = y == "failure" && flags == "-m 60,61";
            assert_eq!(texts_of(&sandbox.read("figure.svg")).concat().contains("bound"), is_bound);
        }
    }
}

#[test]
fn the_sweep_script_ends_in_one_table_and_one_plot() {
    let sandbox = Sandbox::new();
    let printed = sandbox.shell(&format!("{} 38 41 {CELL} --trials 200", project("scripts/sweep-m.sh").display()));
    assert_eq!(printed.status, Some(0), "{}", printed.stderr);
    sandbox.ok(&format!("run --m 38..41 {CELL} --trials 200 --out direct"));
    sandbox.assert_same_results("results/sweep-m", "direct");
    // Flags that name no point leave the default one.
    sandbox.shell(&format!("OUT=default {} 38 41 --threads 1 --trials 200", project("scripts/sweep-m.sh").display()));
    sandbox.assert_same_results("default", "direct");
    assert!(texts_of(&sandbox.read("results/sweep-m/plot.svg")).contains(&"41".into()));
}
