//! The parts that an author puts into a paper: picked columns, bare tabulars and bare figures.

use crate::reports::{compile, texts_of};
use crate::sandbox::{CELL, Sandbox, project};

/// At the larger k, only a range is known of `multiset`.
const BOUNDS: &str = "run -m 61 -r 4 -d 5 -k 31,37,43 --structure ideal --decoder basic,multiset --estimator planted \
                      --trials 64 --out run";

#[test]
fn columns_are_picked_and_ordered_in_every_format() {
    let sandbox = Sandbox::new();
    sandbox.ok(BOUNDS);
    let report = |flags: &str| sandbox.ok(&format!("report run --columns k,decoder,key_bits,failure {flags}")).stdout;
    assert!(report("--format csv").starts_with("k,decoder,key_bits,failure\n31,basic,1891,2^-11.0\n"));
    let json: serde_json::Value = serde_json::from_str(&report("--format json")).unwrap();
    assert!(json[0].as_object().unwrap().keys().eq(["k", "decoder", "key_bits", "failure"]));
    for format in ["table", "markdown"] {
        assert!(report(&format!("--format {format}")).contains("≤ 2^-"));
    }
    let tabular = report("--format tabular");
    let code: Vec<_> = tabular.lines().filter(|line| !line.starts_with('%')).collect();
    assert!(code[0].starts_with(r"\begin{tabular}") && code[code.len() - 1].starts_with(r"\end{tabular}"));
    assert!(tabular.contains("% q = 2") && tabular.contains(r"${\leq}\,2^{-"));
    assert!(sandbox.ok("report run --pivot decoder --columns key_bits").stdout.contains("1,891     1,891"));
    sandbox.fails("report run --columns k,keybits", 2, "key_bits");
}

#[test]
fn a_bound_is_a_line_of_its_own_and_a_bare_figure_has_no_prose() {
    let sandbox = Sandbox::new();
    sandbox.ok(BOUNDS);
    let texts = |flags: &str| texts_of(&sandbox.ok(&format!("plot run {flags} --out -")).stdout).join("\n");
    assert!(texts("").contains("bound") && texts("").contains("q = 2") && !texts("").contains("target"));
    let bare = texts("--bare --target 2^-20");
    assert!(bare.contains("target") && !bare.contains("q = 2") && !bare.contains("no failures"), "{bare}");
}

#[test]
fn an_axis_that_spans_decades_is_logarithmic() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run -m 36 {CELL} --max-steps 1e4,1e5,1e6 --trials 50 --out run"));
    let svg = sandbox.read("run/plot.svg");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let marker_x =
        |node: roxmltree::Node| node.attribute("d")?.strip_prefix('M')?.split(' ').next()?.parse::<f64>().ok();
    let markers: Vec<_> = document.descendants().filter_map(marker_x).collect();
    assert!((markers[0] + markers[2] - 2.0 * markers[1]).abs() < 0.5, "{markers:?}");
}

#[test]
fn rollos_formula_is_drawn_on_request_and_is_too_low_at_small_ranks() {
    let sandbox = Sandbox::new();
    sandbox.ok("run -m 59,61 -r 4 -d 4 -c 0 --decoder basic --estimator planted --trials 50 --out run");
    let figure = |flags: &str| {
        sandbox.ok(&format!("plot run {flags} --out figure.tex"));
        sandbox.read("figure.tex")
    };
    // (d − 1)·(m − rd − r) is 117 and 123.
    let has_formula = |figure: String| ["ROLLO", ",-117.0", ",-123.0"].map(|text| figure.contains(text));
    assert_eq!([has_formula(figure("--rollo-formula")), has_formula(figure(""))], [[true; 3], [false; 3]]);
}

/// Compiles a paper twice, and returns the second log and the text of its pages.
fn typeset(sandbox: &Sandbox, paper: &str) -> (String, String) {
    sandbox.write("paper.tex", paper);
    let latex = "pdflatex -halt-on-error -interaction=nonstopmode paper";
    let printed = sandbox.shell(&format!("{latex} >/dev/null; {latex} | iconv -c"));
    assert_eq!(printed.status, Some(0), "{}", printed.stdout);
    (printed.stdout, sandbox.shell("pdftotext paper.pdf -").stdout)
}

#[test]
#[ignore = "needs pdflatex"]
fn table_1_and_its_figure_fit_a_paper_of_two_columns() {
    let sandbox = Sandbox::new();
    sandbox.ok("run configs/table1.toml --out run");
    sandbox
        .write("rates.tex", sandbox.ok("report run --format tabular --columns c,d,m,successes,failure,expect").stdout);
    sandbox.ok("plot run --x m --bare --out curve.tex");
    let own = project("tests/fixtures/two-columns.tex");
    for paper in [own].into_iter().chain(std::env::var_os("LRPC_SIM_PAPER").map(Into::into)) {
        let (log, text) = typeset(&sandbox, &std::fs::read_to_string(paper).unwrap());
        assert!(!log.contains("Overfull") && !log.contains("undefined"), "{log}");
        assert!(
            text.contains("Table 1 and Figure 1") && !text.contains("Table 2") && !text.contains("Figure 2"),
            "{text}"
        );
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn large_and_close_values_fit_an_axis() {
    let sandbox = Sandbox::new();
    for steps in ["1e4,1e5,1e6", "1000000,1000001"] {
        sandbox.ok(&format!("run -m 36 {CELL} --max-steps {steps} --trials 50 --out run"));
        sandbox.ok("plot run --out figure.tex");
        assert!(!compile(&sandbox, &sandbox.read("figure.tex")).contains("Overfull"));
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn a_label_stays_text_under_german_shorthands() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "spec.toml",
        "m = [20, 21]\nr = 2\nd = 2\nc = 0\ncase = [{ label = 'a → b' }, { label = '\"a\"s', d = 3 }]",
    );
    sandbox.ok("run spec.toml --trials 5 --out run");
    sandbox.write("rates.tex", sandbox.ok("report run --format tabular --columns label,m").stdout);
    sandbox.ok("plot run --bare --out curve.tex");
    let paper = r"\documentclass{article}\usepackage[ngerman]{babel}\usepackage{booktabs,pgfplots}
                  \begin{document}\input{rates}\par\noindent\input{curve}\end{document}";
    // The predictions lie far below this frame, and must leave no gap in the legend.
    let (log, text) = typeset(&sandbox, paper);
    assert!(!log.contains("Overfull"), "{log}");
    assert!(text.matches("\"a\"s").count() == 3 && text.matches('→').count() == 3, "{text}");
}
