//! LaTeX tables with booktabs, in the document's own size of type. The parameters and the notes are comments, from which an
//! author writes the caption.

mod text;

use super::page::{lines_of, support_title};
use super::panels::{Panel, Room, panels};
use super::{Column, Page, Section, Table};
use text::{MAX_WORD_WIDTH, escape, text_width};

pub use text::{breakable, standalone, typeset};

/// The room on a line of an `article` at 10 pt, in tenths of a point.
const ROOM: Room = Room { measure: width, width: 3450, usual_gap: 100, least_gap: 40 };
/// The most lines in one float. A float cannot break across pages, so a long table is several.
const LINES_PER_FLOAT: usize = 40;
const LETTERS_PER_LINE: usize = 75;
/// How many floats come between two `\clearpage`s, since LaTeX can keep only so many waiting.
const FLOATS_BETWEEN_FLUSHES: usize = 12;

/// The page's results as one `tabular`, however wide or long.
pub fn bare_tabular(page: &Page) -> String {
    let table =
        page.sections.iter().find_map(|section| if let Section::Table(table) = section { Some(table) } else { None });
    let columns = table.expect("a page has its results").columns.iter().filter(|column| !column.is_dispensable);
    let gap = fixed_gap(columns.clone().map(width).collect());
    let tabular = Tabular::of(columns.map(|column| (column, false)), &gap);
    comments(page) + tabular.with_rows(1..tabular.line_count()).trim_end() + "%\n"
}

/// What stands between columns of these widths. A bare tabular sets its own gaps, since LNCS leaves almost none.
fn fixed_gap(widths: Vec<usize>) -> String {
    let spare = ROOM.width.saturating_sub(widths.iter().sum());
    match spare / widths.len().max(1) {
        gap if gap >= ROOM.usual_gap => r"@{\quad}".into(),
        gap => format!(r"@{{\hspace{{{}em}}}}", gap.max(ROOM.least_gap) as f64 / 100.0),
    }
}

/// Each table of the page as a float, or as several if it is too long for one.
pub fn floats(page: &Page) -> String {
    let mut floats = Vec::new();
    for section in &page.sections {
        match section {
            Section::Table(table) => {
                floats.extend(floats_of(table, &caption(page), &format!("\\label{{{}}}", label(&page.name))))
            }
            Section::Support { name, heading, table } => {
                let title = support_title(name.written(typeset, breakable), typeset(heading));
                floats.extend(floats_of(
                    table,
                    &format!("{}.", if title.is_empty() { "The evidence" } else { &title }),
                    "",
                ));
            }
            Section::Paragraph(_) => {}
        }
    }
    let groups: Vec<_> = floats.chunks(FLOATS_BETWEEN_FLUSHES).map(<[String]>::concat).collect();
    standalone("booktabs", "", &(comments(page) + &groups.join("\\clearpage\n")))
}

/// The title, the facts and the notes.
fn comments(page: &Page) -> String {
    let paragraphs = page.sections.iter().flat_map(|section| match section {
        Section::Paragraph(notes) => lines_of(notes, str::to_string),
        _ => Vec::new(),
    });
    let lines = [page.title(str::to_string), page.facts.join(", ")].into_iter().chain(paragraphs);
    lines.filter(|line| !line.is_empty()).map(|line| format!("% {line}\n")).collect()
}

/// One sentence.
fn caption(page: &Page) -> String {
    let setting = if page.setting.is_empty() { String::new() } else { format!(", at {}", page.setting) };
    let partial = if page.is_partial { " (partial results)" } else { "" };
    typeset(&super::Note::general(format!("{}{setting}{partial}", page.subject)).plain())
}

/// Such as `tab:table1`.
fn label(name: &str) -> String {
    let words: Vec<_> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    format!("tab:{}", if words.is_empty() { "results".into() } else { words.join("-") })
}

/// The first of the floats has the `caption`, followed by the `label`.
fn floats_of(table: &Table, caption: &str, label: &str) -> Vec<String> {
    /// The lines that the header and the rules take.
    const LINES_AROUND_ROWS: usize = 3;
    /// A cell that is set as a paragraph takes about so many lines.
    const LINES_OF_PARAGRAPH: usize = 3;
    let caption_lines = caption.len().div_ceil(LETTERS_PER_LINE);
    let lines_per_tabular = LINES_PER_FLOAT.saturating_sub(caption_lines + LINES_AROUND_ROWS).max(5);
    // The tabulars of each float, and the lines of the last so far.
    let mut bodies = vec![Vec::new()];
    let mut lines = caption_lines;
    for Panel { columns, gap } in panels(table, &ROOM) {
        let tabular = Tabular::of(columns.iter().map(|(column, width)| (column, *width == MAX_WORD_WIDTH)), "");
        let row_height = if tabular.has_paragraphs { LINES_OF_PARAGRAPH } else { 1 };
        let rows_per_tabular = lines_per_tabular.div_ceil(row_height);
        for first in (1..table.line_count()).step_by(rows_per_tabular) {
            let rows = first..table.line_count().min(first + rows_per_tabular);
            let height = rows.len() * row_height + LINES_AROUND_ROWS;
            if lines + height > LINES_PER_FLOAT && !bodies[0].is_empty() {
                bodies.push(Vec::new());
                lines = 1;
            }
            lines += height;
            let spacing = format!("\\setlength{{\\tabcolsep}}{{{}em}}\n", gap as f64 / 200.0);
            bodies.last_mut().expect("there is a first").push(spacing + &tabular.with_rows(rows));
        }
    }
    let float = |(index, tabulars): (usize, &Vec<String>)| {
        let head = if index == 0 {
            format!("\\caption{{{caption}}}{label}")
        } else {
            "\\caption{The same table, continued.}".into()
        };
        format!(
            "\\begin{{table}}[!htbp]\n{head}\n\\medskip\\centering\n{}\\end{{table}}\n",
            tabulars.join("\\par\\medskip\n")
        )
    };
    bodies.iter().enumerate().map(float).collect()
}

/// The width of a column. A wider column of text is set as paragraphs.
fn width(column: &Column) -> usize {
    let values = column.cells[1..].iter().map(|cell| text_width(cell));
    values.fold(text_width(&header_in_words(&column.cells[0])), usize::max).min(MAX_WORD_WIDTH)
}

/// The name of a column as an author would head it.
fn header_in_words(name: &str) -> String {
    if let Some(attack) = name.strip_prefix("attack_") {
        return attack.replace('_', " ");
    }
    let words = name.replace("security_level", "level").replace("ciphertext", "ct");
    words.replace("_bits", " (bits)").replace("_bytes", " (B)").replace('_', " ")
}

/// Some columns, with their cells written in LaTeX.
struct Tabular {
    alignment: String,
    columns: Vec<Column>,
    has_paragraphs: bool,
}

impl Tabular {
    /// Each column comes with whether it is set as paragraphs. `gap` goes between their alignments.
    fn of<'a>(columns: impl Iterator<Item = (&'a Column, bool)>, gap: &str) -> Self {
        let mut tabular = Self { alignment: String::new(), columns: Vec::new(), has_paragraphs: false };
        for (column, is_paragraphs) in columns {
            if !tabular.columns.is_empty() {
                tabular.alignment += gap;
            }
            tabular.has_paragraphs |= is_paragraphs;
            if is_paragraphs {
                let own = |cell: &str| format!("\\raggedright {}", typeset(cell));
                tabular.alignment += &format!("p{{{}em}}", MAX_WORD_WIDTH / 100);
                tabular.columns.push(column.written(own, own, |cell| format!("\\raggedright {}", breakable(cell))));
            } else {
                tabular.alignment += if column.is_left_aligned { "l" } else { "r" };
                // The empty group keeps the `\\` before it from reading a `[` or a `*`.
                tabular.columns.push(column.written(
                    |name| typeset(&header_in_words(name)),
                    typeset,
                    |cell| format!("{{}}{}", escape(cell)),
                ));
            }
        }
        tabular
    }

    fn line_count(&self) -> usize {
        self.columns[0].cells.len()
    }

    fn with_rows(&self, rows: std::ops::Range<usize>) -> String {
        // `\raggedright` takes over `\\`.
        let line_end = if self.has_paragraphs { " \\tabularnewline\n" } else { " \\\\\n" };
        let line = |row: usize| {
            self.columns.iter().map(|column| &*column.cells[row]).collect::<Vec<_>>().join(" & ") + line_end
        };
        let body: String = rows.map(line).collect();
        format!(
            "\\begin{{tabular}}{{@{{}}{}@{{}}}}\n\\toprule\n{}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}\n",
            self.alignment,
            line(0)
        )
    }
}
