//! LaTeX with booktabs. The output compiles by itself, and can also be `\input` into a document.

use super::{Block, Page, Table};

/// LaTeX makes `\@nodocument` equal to `\relax` at `\begin{document}`.
const OPENING: &str = r"% Compile this file as it is, or \input it into a document that loads booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\lrpcsimend{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \usepackage[landscape,margin=15mm]{geometry}
  \def\lrpcsimend{\end{document}}
  \begin{document}
\fi
";

/// A tabular cannot break across pages, so a long table is several.
const ROWS_PER_TABULAR: usize = 30;

pub fn render(page: &Page) -> String {
    let blocks = page.blocks.iter().map(|block| match block {
        Block::Text(paragraph) => format!("\n\\noindent {}\n", typeset(paragraph)),
        Block::Facts(facts) => format!("\n\\noindent {}\n", typeset(&facts.join(", "))),
        Block::Table(table) => draw(table),
    });
    let title = format!("\\noindent\\textbf{{{}}}: {}", escape(&page.printable_name()), page.remark);
    format!("{OPENING}\n{title}\n{}\n\\lrpcsimend\n", blocks.collect::<String>())
}

fn draw(table: &Table) -> String {
    let alignment: String = table.columns.iter().map(|column| if column.is_left_aligned { 'l' } else { 'r' }).collect();
    let lines: Vec<_> =
        table.lines().map(|cells| cells.map(typeset).collect::<Vec<_>>().join(" & ") + " \\\\\n").collect();
    let tabular = |rows: &[String]| {
        let body = format!("\\toprule\n{}\\midrule\n{}\\bottomrule", lines[0], rows.concat());
        format!(
            "\n\\begin{{center}}\\small\n\\begin{{tabular}}{{{alignment}}}\n{body}\n\\end{{tabular}}\n\\end{{center}}\n"
        )
    };
    lines[1..].chunks(ROWS_PER_TABULAR).map(tabular).collect()
}

/// The program's own text, with its numbers and parameters in math mode.
fn typeset(text: &str) -> String {
    let typeset_word = |word: &str| {
        let (core, punctuation) = word.split_at(word.trim_end_matches(['.', ',', ':', ')']).len());
        as_math(core).map_or_else(|| escape(word), |math| format!("${math}${punctuation}"))
    };
    text.split(' ').map(typeset_word).collect::<Vec<_>>().join(" ")
}

fn as_math(word: &str) -> Option<String> {
    if let Some((sign @ ("<" | ">"), bound)) = word.split_at_checked(1).filter(|_| word != ">=") {
        return Some(format!("{{{sign}}}\\,{}", as_math(bound).unwrap_or_else(|| escape(bound))));
    }
    if let Some(exponent) = word.strip_prefix("2^") {
        return Some(format!("2^{{{exponent}}}"));
    }
    match word {
        ">=" => Some(r"\geq".into()),
        "A·E" => Some(r"A\cdot E".into()),
        "q" | "m" | "n" | "k" | "r" | "d" | "c" | "t" | "rd" | "-" | "+" => Some(word.into()),
        _ => {
            let (mantissa, exponent) = word.split_once('e').filter(|_| word.parse::<f64>().is_ok())?;
            Some(format!("{mantissa}\\times10^{{{exponent}}}"))
        }
    }
}

fn escape(text: &str) -> String {
    let escape = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        '–' => "--".into(),
        ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(c) => c.to_string(),
        // The default fonts lack other characters, and pdfLaTeX stops at one.
        _ => format!("{{[U+{:04X}]}}", u32::from(c)),
    };
    text.chars().map(escape).collect()
}
