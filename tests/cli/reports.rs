use serde_json::Value;

use crate::sandbox::{CELL, Sandbox, project, rows};

const HOSTILE_NAME: &str = "a<b>&c|d_e\\f%{g}$#\x1b[31m\n日";

fn texts_of(svg: &str) -> Vec<String> {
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
        (
            "latex",
            r"a\textless{}b\textgreater{}\&c\textbar{}d\_e\textbackslash{}f\%\{g\}\$\# [31m {[U+65E5]}",
            "$2^{-129.0}$",
        ),
    ] {
        let text = sandbox.ok(&format!("report run --format {format} --details")).stdout;
        assert!(text.matches(name).count() >= 13 && text.contains(rate), "{text}");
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

#[test]
#[ignore = "needs pdflatex"]
fn latex_fits_the_page_by_itself_and_inside_a_document() {
    let sandbox = Sandbox::new();
    run_with_text(&sandbox, HOSTILE_NAME, "hostile");
    run_with_text(&sandbox, &"W".repeat(60), "wide");
    sandbox.ok("run configs/ternary.toml --trials 50 --expect 'failure <= 2^-3' --out ternary");
    sandbox.copy_in(&project("results/reference/table1"), "table1");
    sandbox.copy_in(&project("tests/fixtures/format-v2/whole"), "mixed");
    sandbox
        .write("paper.tex", r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}");
    let reports =
        ["table1", "hostile", "wide --details", "ternary", "mixed --details"].map(|folder| format!("report {folder}"));
    for arguments in reports.into_iter().chain([format!("threshold --m 36..40 {CELL} --target 0.9 --label '[a] *'")]) {
        let table = sandbox.ok(&format!("{arguments} --format latex")).stdout;
        assert!(!arguments.contains("table1") || table.matches("begin{tabular}").count() == 1);
        sandbox.write("table.tex", table);
        for file in ["table", "paper"] {
            let printed = sandbox.shell(&format!("pdflatex -halt-on-error -interaction=nonstopmode {file} | iconv -c"));
            assert!(
                printed.status == Some(0) && !printed.stdout.contains("Overfull"),
                "{arguments}: {}",
                printed.stdout
            );
        }
    }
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
    assert_eq!(sandbox.ok("plot run --out -").stdout, svg);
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
            assert!(sandbox.read("figure.svg").matches("<path").count() >= 2);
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
    assert!(texts_of(&sandbox.read("results/sweep-m/plot.svg")).contains(&"41".into()));
}
