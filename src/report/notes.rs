//! The notes under a table: one short paragraph on what the figures assume, and one on what to do next. `--details` gives
//! them all.

use super::RowName;
use super::format::Note;

/// So many notes on what to do next make a short paragraph.
const MOST_ADVICE: usize = 2;
/// The most rows that a note names, with and without `--details`.
const MOST_NAMES: usize = 4;
const MOST_NAMES_IN_SHORT: usize = 2;
/// The most different notes on one topic.
const MOST_PER_TOPIC: usize = 6;

/// What a note is about, in the order in which notes are printed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Topic {
    /// What a table's cells or answers are. Each such note takes a line of its own.
    Finding,
    AmbiguousError,
    FullProduct,
    Defects,
    Model,
    Method,

    OlderTrials,
    Hopeless,
    Undecided,
    Width,
    Failures,

    /// Whatever only `--details` shows.
    Detail,
}

impl Topic {
    fn is_assumption(self) -> bool {
        self <= Self::Method
    }
}

/// What there is to say of one row.
pub struct Remark {
    pub topic: Topic,
    /// The sentence, starting in lower case and without a full stop.
    pub text: String,
}

impl Remark {
    pub fn new(topic: Topic, text: impl Into<String>) -> Self {
        Self { topic, text: text.into() }
    }
}

/// A remark, and the rows that it holds for.
struct Gathered {
    remark: Remark,
    rows: Vec<usize>,
}

/// All that there is to say of some rows.
pub struct Notes {
    names: Vec<RowName>,
    gathered: Vec<Gathered>,
    /// Whether remarks were dropped, because their topic had too many.
    has_overflowed: bool,
    /// Whether `--details` would show more than notes, such as the terms of a bound.
    pub has_hidden_tables: bool,
    /// Notes that go to standard error in every format.
    pub warnings: Vec<Note>,
}

impl Notes {
    /// Notes on the rows with these names.
    pub fn new(names: Vec<RowName>) -> Self {
        Self { names, gathered: Vec::new(), has_overflowed: false, has_hidden_tables: false, warnings: Vec::new() }
    }

    pub fn add(&mut self, row: usize, remark: Remark) {
        let mut same_topic = self.gathered.iter_mut().filter(|known| known.remark.topic == remark.topic);
        if let Some(known) = same_topic.find(|known| known.remark.text == remark.text) {
            known.rows.push(row);
        } else if self.gathered.iter().filter(|known| known.remark.topic == remark.topic).count() < MOST_PER_TOPIC {
            self.gathered.push(Gathered { remark, rows: vec![row] });
        } else {
            self.has_overflowed = true;
        }
    }

    /// Adds a remark that holds for the whole table.
    pub fn add_general(&mut self, remark: Remark) {
        self.gathered.push(Gathered { remark, rows: Vec::new() });
    }

    /// Puts a line in front of all the other notes.
    pub fn lead_with(&mut self, note: Note) {
        self.gathered.insert(0, Gathered { remark: Remark::new(Topic::Finding, note.text), rows: Vec::new() });
    }

    /// Adds each distinct warning once, with the names of its rows.
    pub fn warn(&mut self, warnings: impl Iterator<Item = (usize, String)>) {
        let mut all = Self::new(Vec::new());
        warnings.for_each(|(row, text)| all.add(row, Remark::new(Topic::Detail, text)));
        let notes: Vec<_> = all.gathered.iter().map(|gathered| self.note(gathered, MOST_NAMES)).collect();
        self.warnings.extend(notes);
    }

    /// With `details`, a paragraph for every note. Without, the two short ones, where there is anything to say.
    pub fn paragraphs(mut self, details: bool) -> Vec<Vec<Note>> {
        self.gathered.sort_by_key(|gathered| gathered.remark.topic);
        if details {
            let overflow =
                self.has_overflowed.then(|| Note::general("there are more such notes; fewer points show them"));
            let notes = self.gathered.iter().map(|gathered| self.note(gathered, MOST_NAMES));
            return notes.chain(overflow).map(|note| vec![note]).collect();
        }
        let mut assumptions = Vec::new();
        let mut advice = Vec::new();
        for alike in self.gathered.chunk_by(|a, b| a.remark.topic == b.remark.topic) {
            let first = self.note(&alike[0], MOST_NAMES_IN_SHORT);
            match alike[0].remark.topic {
                Topic::Finding => {
                    assumptions.extend(alike.iter().map(|each| Note { ends_line: true, ..self.note(each, MOST_NAMES) }))
                }
                // Rows may rest on different models, and each must be named as one.
                Topic::Model | Topic::Defects => {
                    assumptions.extend(alike.iter().map(|each| self.note(each, MOST_NAMES_IN_SHORT)))
                }
                topic if topic.is_assumption() => assumptions.push(first),
                Topic::Detail => {}
                _ if advice.len() < MOST_ADVICE => advice.push(first),
                _ => {}
            }
        }
        if self.has_hidden_tables || assumptions.len() + advice.len() < self.gathered.len() {
            advice.push(Note::general("add --details for more"));
        }
        [assumptions, advice].into_iter().filter(|paragraph| !paragraph.is_empty()).collect()
    }

    /// The note names its rows, unless that is all of them.
    fn note(&self, Gathered { remark, rows }: &Gathered, most_names: usize) -> Note {
        let mut note = Note::general(&remark.text);
        if rows.len() < self.names.len() {
            let named = if rows.len() <= most_names { rows.len() } else { most_names - 1 };
            note.subjects = rows[..named].iter().map(|&row| self.names[row].clone()).collect();
            note.other_subjects = rows.len() - named;
        }
        note
    }
}
