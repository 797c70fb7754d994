//! LaTeX with booktabs. The output compiles by itself, and can also be `\input` into a document.

use super::panels::{Panel, panels};
use super::{Column, Page, Section, Table, heading};

/// LaTeX makes `\@nodocument` equal to `\relax` at `\begin{document}`.
const OPENING: &str = r"% Compile this file as it is, or \input it into a document that loads booktabs.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\lrpcsimend{}
\else
  \documentclass{article}
  \usepackage{booktabs}
  \def\lrpcsimend{\end{document}}
  \begin{document}
\fi
";

/// A tabular cannot break across pages, so a long table is several.
const ROWS_PER_TABULAR: usize = 30;
/// Widths are in tenths of a point. This is the text width of an `article` at 10 pt.
const LINE_WIDTH: usize = 3450;
const COLUMN_GAP: usize = 50;
/// A wider column of text is set as paragraphs.
const MAX_COLUMN_WIDTH: usize = 1500;

pub fn render(page: &Page) -> String {
    let sections = page.sections.iter().map(|section| match section {
        Section::Text(paragraph) => format!("\n{}\n", typeset(paragraph)),
        Section::Heading { label, text } => format!("\n{}\n", heading(label, typeset(text), breakable)),
        Section::Facts(facts) => format!("\n{}\n", typeset(&facts.join(", "))),
        Section::Table(table) => {
            panels(table, width, COLUMN_GAP, LINE_WIDTH).iter().map(|panel| draw(table, panel)).collect()
        }
    });
    let title = format!("\\textbf{{{}}}: {}", breakable(&page.printable_name()), typeset(&page.remark));
    format!(
        "{OPENING}\n\\par\\begingroup\\raggedright\n{title}\n{}\n\\endgroup\n\\lrpcsimend\n",
        sections.collect::<String>()
    )
}

/// An upper bound on its width in Computer Modern at 7 pt, which a table has in a document of 10 pt.
fn width(column: &Column) -> usize {
    column.cells.iter().map(|cell| text_width(cell)).max().unwrap_or(0).min(MAX_COLUMN_WIDTH)
}

fn text_width(text: &str) -> usize {
    let letter = |c: char| match c {
        '.' | ',' | ':' | 'i' | 'l' | 'j' | 'f' => 26,
        ' ' | 'r' | 's' | 't' | '(' | ')' => 33,
        '0'..='9' | 'a' | 'c' | 'e' | 'g' | 'o' | 'z' | '/' | '–' => 40,
        'm' | 'w' | '%' | '<' | '>' | '=' | '+' => 70,
        'a'..='z' | '-' | '^' => 45,
        ' '..='~' | 'À'..='ÿ' => 82,
        _ => 400,
    };
    // `1.2e-3` gains a sign and a base.
    text.chars().map(letter).sum::<usize>() + 130 * text.matches("e-").count()
}

fn draw(table: &Table, panel: &Panel) -> String {
    let is_paragraph = |width| width == MAX_COLUMN_WIDTH;
    let alignment = |&(column, width): &(&Column, usize)| match column.is_left_aligned {
        _ if is_paragraph(width) => format!("p{{{}pt}}", width / 10),
        true => "l".into(),
        false => "r".into(),
    };
    let written = |&(column, width): &(&Column, usize)| match is_paragraph(width) {
        true => column.written(
            |cell| format!("\\raggedright {}", breakable(cell)),
            |cell| format!("\\raggedright {}", breakable(cell)),
        ),
        false => column.written(typeset, |cell| format!("{{}}{}", escape(cell))),
    };
    let (alignment, columns): (String, Vec<_>) =
        (panel.iter().map(alignment).collect(), panel.iter().map(written).collect());
    // `\raggedright` takes over `\\`.
    let line_end = if alignment.contains('{') { " \\tabularnewline\n" } else { " \\\\\n" };
    let line = |row: usize| columns.iter().map(|column| &*column.cells[row]).collect::<Vec<_>>().join(" & ") + line_end;
    let lines: Vec<_> = (0..table.line_count()).map(line).collect();
    let tabular = |rows: &[String]| {
        let body = format!("\\toprule\n{}\\midrule\n{}\\bottomrule", lines[0], rows.concat());
        let setting = format!("\\scriptsize\\setlength{{\\tabcolsep}}{{{}pt}}", COLUMN_GAP as f64 / 20.0);
        format!(
            "\n\\begin{{center}}{setting}\n\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n{body}\n\\end{{tabular}}\n\\end{{center}}\n"
        )
    };
    lines[1..].chunks(ROWS_PER_TABULAR).map(tabular).collect()
}

/// The user's text. A word too long for a column may break anywhere.
fn breakable(text: &str) -> String {
    let write = |word: &str| match text_width(word) {
        ..MAX_COLUMN_WIDTH => escape(word),
        _ => word.chars().map(|c| escape(&c.to_string())).collect::<Vec<_>>().join("\\allowbreak{}"),
    };
    text.split(' ').map(write).collect::<Vec<_>>().join(" ")
}

/// The program's own text, with its numbers and parameters in math mode.
fn typeset(text: &str) -> String {
    let typeset_word = |word: &str| {
        let (core, punctuation) = word.split_at(word.trim_end_matches(['.', ',', ':', ';', ')']).len());
        as_math(core).map_or_else(|| escape(word), |math| format!("${math}${punctuation}"))
    };
    text.split(' ').map(typeset_word).collect::<Vec<_>>().join(" ")
}

fn as_math(word: &str) -> Option<String> {
    if let Some((sign @ ("<" | ">"), bound)) = word.split_at_checked(1).filter(|_| !word.ends_with('=')) {
        return Some(format!("{{{sign}}}\\,{}", as_math(bound).unwrap_or_else(|| escape(bound))));
    }
    if let Some((base, exponent)) = word.split_once('^') {
        return Some(format!("{base}^{{{}}}", exponent.trim_matches(['{', '}', '(', ')'])));
    }
    match word {
        ">=" => Some(r"\geq".into()),
        "<=" => Some(r"\leq".into()),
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
        '·' => r"$\cdot$".into(),
        '–' => "--".into(),
        ' '..='~' | 'À'..='ÿ' if !"ÐðÞþ".contains(c) => c.to_string(),
        // The default fonts lack other characters, and pdfLaTeX stops at one.
        _ => format!("{{[U+{:04X}]}}", u32::from(c)),
    };
    text.chars().map(escape).collect()
}
