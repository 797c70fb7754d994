//! One of our CSV files, as a spreadsheet, R or pandas has saved it again.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use crate::error::excerpt;
use crate::keyword::normalize;
use crate::number::parse_whole;
use crate::spec::decode_text;

/// A summary of the most points that a run can have takes about half of this.
const MAX_BYTES: u64 = 64 << 20;
/// The header must end within the first so many bytes.
const MAX_BYTES_TO_HEADER: u64 = 64 << 10;
const SEPARATORS: [u8; 5] = *b",;\t|\x20";
/// How other programs write an empty cell, in lower case.
const GAPS: [&str; 8] = ["na", "nan", "n/a", "#n/a", "<na>", "null", "none", "-"];
/// These columns have fractions, and so show the file's decimal mark.
const FRACTION_COLUMNS: [&str; 6] =
    ["success_rate", "ci_low", "ci_high", "failure_ci_high", "weight", "contribution_high"];

pub struct Sheet {
    label: String,
    columns: HashMap<String, usize>,
    /// The cells of each row, with the number of its line.
    rows: Vec<(usize, Vec<String>)>,
    decimal_mark: Option<char>,
}

#[derive(Clone, Copy)]
pub struct SheetRow<'a> {
    sheet: &'a Sheet,
    pub line: usize,
    cells: &'a [String],
}

impl Sheet {
    /// A file that is no summary is refused by its first lines, before the rest is read.
    pub fn read(path: &Path) -> Result<Self> {
        let label = path.display().to_string();
        let cannot_read = || format!("cannot read {label}; give a folder that `run` or `merge` wrote");
        let mut file = File::open(path).with_context(cannot_read)?;
        let mut bytes = Vec::new();
        file.by_ref().take(MAX_BYTES_TO_HEADER).read_to_end(&mut bytes).with_context(cannot_read)?;
        let Header { lines_before, separator } =
            Header::find(&bytes).map_err(|problem| anyhow!("{label} {problem}"))?;
        let known_size = file.metadata().map_or(0, |metadata| metadata.len());
        if known_size <= MAX_BYTES {
            file.take(MAX_BYTES + 1 - bytes.len() as u64).read_to_end(&mut bytes).with_context(cannot_read)?;
        }
        if known_size.max(bytes.len() as u64) > MAX_BYTES {
            bail!(
                "{label} is larger than the limit of {} MiB for a baseline; keep only the points to compare",
                MAX_BYTES >> 20
            );
        }
        let text = decode_text(bytes);
        let body: String = text.split_inclusive('\n').skip(lines_before).collect();
        let mut records = records(&body, separator).map(|(line, cells)| (lines_before + line, cells));
        let (_, header) = records.next().expect("the header was found");
        let is_row = |(_, cells): &(usize, Vec<String>)| {
            *cells != header && cells.iter().filter(|cell| !is_gap(cell)).count() > 1
        };
        let mut sheet =
            Self { label, columns: HashMap::new(), rows: records.filter(is_row).collect(), decimal_mark: None };
        sheet.name_columns(&header)?;
        let fractions = sheet.rows().flat_map(|row| FRACTION_COLUMNS.map(|column| row.text(column)));
        let decimal_mark = fractions.flatten().find_map(|cell| cell.chars().find(|c| ".,".contains(*c)));
        Ok(Self { decimal_mark, ..sheet })
    }

    fn name_columns(&mut self, header: &[String]) -> Result<()> {
        // R's `write.table` gives its row names no heading.
        let shift = usize::from(
            self.rows.iter().all(|(_, cells)| cells.len() == header.len() + 1 && !cells[header.len()].is_empty()),
        );
        for (index, name) in
            header.iter().map(|cell| column_name(cell)).enumerate().filter(|(_, name)| !name.is_empty())
        {
            if self.columns.insert(name.clone(), index + shift).is_some() {
                bail!("{} has two columns `{}`; remove one", self.label, excerpt(&name));
            }
        }
        let width = header.len() + shift;
        match self.rows().find(|row| row.cells.iter().skip(width).any(|cell| !cell.is_empty())) {
            Some(row) => Err(row.error(format!(
                "the row has {} cells, and the header {width}; if decimal commas split them, save it with semicolons or quotes",
                row.cells.len()
            ))),
            None => Ok(()),
        }
    }

    pub fn has(&self, column: &str) -> bool {
        self.columns.contains_key(column)
    }

    pub fn rows(&self) -> impl Iterator<Item = SheetRow<'_>> {
        self.rows.iter().map(|(line, cells)| SheetRow { sheet: self, line: *line, cells })
    }
}

/// Where a file's header is. What stands above it is a title.
struct Header {
    lines_before: usize,
    separator: u8,
}

impl Header {
    /// Finds the first line that names the columns of counts. An error is in words that follow the file's name.
    fn find(start: &[u8]) -> Result<Self, &'static str> {
        if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err("is a workbook; save it as CSV");
        }
        let text = decode_text(start.to_vec());
        let candidates = text.lines().enumerate().filter(|(_, line)| line.to_lowercase().contains("trial"));
        for (lines_before, line) in candidates {
            for separator in SEPARATORS {
                let names: Vec<_> =
                    records(line, separator).flat_map(|(_, cells)| cells).map(|cell| column_name(&cell)).collect();
                let has = |name: &str| names.iter().any(|known| known == name);
                if has("trials") && (has("successes") || has("failures")) && (has("point") || has("m")) {
                    return Ok(Self { lines_before, separator });
                } else if has("trial") && has("outcome") {
                    return Err(
                        "has a row for each trial, as trials.csv does; give the summary.csv beside it, or its folder",
                    );
                }
            }
        }
        Err("has no header with the columns `point`, `trials` and `successes`; give a summary.csv with its header")
    }
}

impl<'a> SheetRow<'a> {
    /// The text in a column. `None` for a gap, or a column that is not there.
    pub fn text(self, column: &str) -> Option<&'a str> {
        self.cells.get(*self.sheet.columns.get(column)?).map(String::as_str).filter(|cell| !is_gap(cell))
    }

    /// A whole number, which may have marks between its thousands, or a fraction of zero.
    pub fn number(self, column: &str) -> Result<Option<u64>> {
        let Some(cell) = self.text(column) else { return Ok(None) };
        let digits = cell.replace(|c: char| c.is_whitespace() || "'’\u{fffd}".contains(c), "");
        let with_decimal_mark = |mark: char| {
            let (whole, fraction) = digits.split_once(mark).unwrap_or((&digits, ""));
            let groups: Vec<_> = whole.split(['.', ',']).collect();
            let zeros = if fraction.contains(['e', 'E']) || whole.contains(['e', 'E']) { "" } else { "0000" };
            let point = if whole.contains(['e', 'E']) { "" } else { "." };
            let is_grouped = groups[1..].iter().all(|group| group.len() == 3);
            parse_whole(&format!("{}{point}{fraction}{zeros}", groups.concat())).ok().filter(|_| is_grouped)
        };
        let problem = match ['.', ','].map(with_decimal_mark) {
            [Some(one), Some(other)] if one != other => match self.sheet.decimal_mark {
                Some(mark) => return Ok(with_decimal_mark(mark)),
                None => "is ambiguous, since the mark may stand for thousands or for decimals; save it without one",
            },
            [Some(number), _] | [_, Some(number)] => return Ok(Some(number)),
            [None, None] => "is not a whole number; restore the cell",
        };
        Err(self.error(format!("{column} = {} {problem}", excerpt(cell))))
    }

    pub fn error(self, message: String) -> anyhow::Error {
        anyhow!("{}:{}: {message}", self.sheet.label, self.line)
    }
}

/// The records of `text`, each with the number of its line from 1, and with no space around a cell.
fn records(text: &str, separator: u8) -> impl Iterator<Item = (usize, Vec<String>)> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    // Text has no byte that the reader could refuse.
    builder.from_reader(text.as_bytes()).into_records().flatten().map(|record| {
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').trim().to_string());
        (record.position().map_or(0, |position| position.line() as usize), cells.collect())
    })
}

fn column_name(heading: &str) -> String {
    normalize(heading).replace(['-', '.'], "_")
}

fn is_gap(cell: &str) -> bool {
    cell.is_empty() || GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}
