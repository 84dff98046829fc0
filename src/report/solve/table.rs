//! The table of iterations.

use std::fmt::Display;

use super::{objective, rough};
use crate::cost::Count;
use crate::ipm::options::Steps;
use crate::ipm::outcome::Iteration;
use crate::job::solve::SolveProgress;
use crate::report::{Cell, ReportTable};

/// A title, a width, and the cell of an iteration: `None` if its back end has no such figure.
type Column = (&'static str, usize, fn(&Iteration) -> Option<String>);

const COLUMNS: [Column; 10] = [
    ("objective", 15, |it| Some(objective(it.quality.objective))),
    ("error", 8, |it| Some(rough(it.quality.worst_error()))),
    ("gap", 8, |it| Some(rough(it.gap))),
    ("step", 6, |it| Some(format!("{:.3}", it.step))),
    ("back end", 9, |it| Some(it.work.backend.clone())),
    ("alpha", 7, |it| it.work.alpha.map(rough)),
    ("degree", 7, |it| it.work.degree.as_ref().map(count)),
    ("rounds", 7, |it| it.work.rounds.map(|rounds| rounds.to_string())),
    ("residual", 9, |it| it.matrix.map(|matrix| rough(matrix.residual))),
    ("queries", 8, |it| it.work.cost.as_ref().map(|cost| count(&cost.qram_queries))),
];

fn count(count: &Count) -> String {
    if count.to_f64() < 1e5 { count.to_string() } else { rough(count.to_f64()) }
}

/// The table of a solve's iterations as plain text, a few rows at a time.
#[derive(Debug, Default)]
pub struct IterationTable {
    /// The iterations looked at so far.
    seen: usize,
    last_row: Option<usize>,
}

impl IterationTable {
    /// The lines not yet given, under the titles if they are the first.
    pub fn new_lines(&mut self, progress: &SolveProgress) -> String {
        let SolveProgress { iterations, steps, is_finished: is_complete, .. } = *progress;
        let line = |start: &dyn Display, cell: &dyn Fn(&Column) -> String| {
            let cells =
                columns(iterations).map(|column| format!(" {:>1$}", cell(column), column.1));
            format!("{start:>4}{}\n", cells.collect::<String>())
        };
        let mut text = String::new();
        for index in self.new_rows(iterations, steps, is_complete) {
            if index == 0 {
                text += &line(&"iter", &|(title, ..)| title.to_string());
            }
            text += &line(&index, &|(.., cell)| cell(&iterations[index]).unwrap_or_default());
        }
        if is_complete && !iterations.is_empty() { text + "\n" } else { text }
    }

    /// The whole table of a finished solve.
    pub(super) fn whole(iterations: &[Iteration], steps: Steps) -> ReportTable {
        let row = |index: usize| {
            let cells = columns(iterations).map(move |(.., cell)| cell(&iterations[index]).into());
            [Cell::from(index)].into_iter().chain(cells).collect::<Vec<_>>()
        };
        let titles = ["iter"].into_iter().chain(columns(iterations).map(|(title, ..)| *title));
        ReportTable::new(
            titles,
            Self::default().new_rows(iterations, steps, true).into_iter().map(row),
        )
    }

    /// Chooses the iterations to print. Of the thousands of short steps, only those that halve the
    /// gap get a row, and the last.
    fn new_rows(
        &mut self,
        iterations: &[Iteration],
        steps: Steps,
        is_complete: bool,
    ) -> Vec<usize> {
        let mut rows = Vec::new();
        for (index, iteration) in iterations.iter().enumerate().skip(self.seen.saturating_sub(1)) {
            let is_last = is_complete && index + 1 == iterations.len();
            let is_news = |last: usize| {
                let is_near = (0.5..2.0).contains(&(iteration.gap / iterations[last].gap));
                last != index && (is_last || steps == Steps::Long || !is_near)
            };
            if self.last_row.is_none_or(is_news) {
                rows.push(*self.last_row.insert(index));
            }
        }
        self.seen = iterations.len();
        rows
    }
}

fn columns(iterations: &[Iteration]) -> impl Iterator<Item = &Column> {
    COLUMNS.iter().filter(|(.., cell)| iterations.first().and_then(cell).is_some())
}
