//! LaTeX tables with booktabs, in the document's own size of type. Their parameters and notes are their captions.

mod text;

use super::panels::{Panel, Room, panels};
use super::{Column, Page, Section, Table, heading};
use text::{MAX_WORD_WIDTH, escape, text_width};

pub use text::{breakable, standalone, typeset};

/// Widths are in tenths of a point, and the line is that of an `article` at 10 pt.
const ROOM: Room = Room { measure: width, width: 3450, usual_gap: 100, least_gap: 40 };
/// A float cannot break across pages, so a long table is several.
const LINES_PER_FLOAT: usize = 40;
const LETTERS_PER_LINE: usize = 75;
/// Notes that would make a caption longer follow the table.
const MAX_CAPTION_LETTERS: usize = 1800;
/// LaTeX can keep only so many floats waiting.
const FLOATS_BETWEEN_FLUSHES: usize = 12;

pub fn render(page: &Page) -> String {
    let title = format!("{}: {}.", breakable(&page.printable_name()), typeset(&page.remark));
    let (mut full_caption, mut overflow) = (title.clone(), String::new());
    let (mut tables, mut next_heading) = (Vec::new(), None);
    for section in &page.sections {
        match section {
            Section::Facts(facts) => full_caption += &format!(" Here {}.", typeset(&facts.join(", "))),
            Section::Heading { label, text } => next_heading = Some(heading(label, typeset(text), breakable)),
            Section::Table(table) => tables.push((table, next_heading.take())),
            Section::Note(note) => {
                let sentence = note.written(typeset, typeset);
                let has_room = full_caption.len() + sentence.len() < MAX_CAPTION_LETTERS;
                *(if has_room { &mut full_caption } else { &mut overflow }) += &format!("\n{sentence}");
            }
        }
    }
    // The last table without a heading has the results, and the others their evidence.
    let main = tables.iter().rposition(|(_, heading)| heading.is_none());
    let floats = tables.iter().enumerate().flat_map(|(index, (table, heading))| {
        let caption = match heading {
            _ if Some(index) == main => full_caption.clone(),
            Some(heading) => format!("{}.", heading.trim_end_matches(':')),
            None => title.clone(),
        };
        floats(table, &caption)
    });
    let groups: Vec<_> = floats.collect::<Vec<_>>().chunks(FLOATS_BETWEEN_FLUSHES).map(<[String]>::concat).collect();
    if !overflow.is_empty() {
        // As in a caption, a line is rather left loose than too long.
        overflow = format!("\\begin{{sloppypar}}{overflow}\n\\end{{sloppypar}}\n");
    }
    standalone("booktabs", "", &(groups.join("\\clearpage\n") + &overflow))
}

fn floats(table: &Table, caption: &str) -> Vec<String> {
    /// The header and the rules.
    const LINES_AROUND_ROWS: usize = 3;
    let caption_lines = caption.len().div_ceil(LETTERS_PER_LINE);
    let rows_per_tabular = LINES_PER_FLOAT.saturating_sub(caption_lines + LINES_AROUND_ROWS).max(5);
    let (mut bodies, mut lines) = (vec![Vec::new()], caption_lines);
    let rows: Vec<_> = (1..table.line_count()).collect();
    for panel in panels(table, &ROOM) {
        // A paragraph takes about three lines.
        let row_height = if panel.columns.iter().any(|(_, width)| *width == MAX_WORD_WIDTH) { 3 } else { 1 };
        for rows in rows.chunks(rows_per_tabular.div_ceil(row_height)) {
            let height = rows.len() * row_height + LINES_AROUND_ROWS;
            if lines + height > LINES_PER_FLOAT && !bodies[0].is_empty() {
                bodies.push(Vec::new());
                lines = 1;
            }
            lines += height;
            bodies.last_mut().expect("there is a first").push(tabular(&panel, rows));
        }
    }
    let float = |(index, tabulars): (usize, &Vec<String>)| {
        let caption = if index == 0 { caption } else { "The same table, continued." };
        let body = tabulars.join("\\par\\medskip\n");
        format!("\\begin{{table}}[!htbp]\n\\caption{{{caption}}}\n\\medskip\\centering\n{body}\\end{{table}}\n")
    };
    bodies.iter().enumerate().map(float).collect()
}

/// A wider column of text is set as paragraphs.
fn width(column: &Column) -> usize {
    column.cells.iter().map(|cell| text_width(cell)).max().unwrap_or(0).min(MAX_WORD_WIDTH)
}

fn tabular(panel: &Panel, rows: &[usize]) -> String {
    let (mut alignment, mut columns) = (String::new(), Vec::new());
    for (column, width) in &panel.columns {
        if *width == MAX_WORD_WIDTH {
            alignment += &format!("p{{{}em}}", width / 100);
            let paragraph = |cell: &str| format!("\\raggedright {}", typeset(cell));
            columns.push(column.written(paragraph, paragraph));
        } else {
            alignment += if column.is_left_aligned { "l" } else { "r" };
            columns.push(column.written(typeset, |cell| format!("{{}}{}", escape(cell))));
        }
    }
    // `\raggedright` takes over `\\`.
    let line_end = if alignment.contains('{') { " \\tabularnewline\n" } else { " \\\\\n" };
    let line =
        |row: &usize| columns.iter().map(|column| &*column.cells[*row]).collect::<Vec<_>>().join(" & ") + line_end;
    format!(
        "\\setlength{{\\tabcolsep}}{{{}em}}\n\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}\n",
        panel.gap as f64 / 200.0,
        line(&0),
        rows.iter().map(line).collect::<String>()
    )
}
