//! Warnings where the writer of a whole file may have meant another problem than the one read.

use super::MpsReader;
use super::program::Relation;
use crate::files::quoted;

impl MpsReader<'_> {
    pub(super) fn warn_of_doubts(&mut self) {
        let Self { program, remarks, warnings, .. } = self;
        let objective = program.objective.or(self.free_rows.first().map(|&(_, name)| name));
        for &(line, name) in self.free_rows.iter().filter(|(_, name)| Some(*name) != objective) {
            warnings.add(line, quoted(name), "is an N row but not the objective, and is dropped");
        }
        for &(line, name) in &self.negative_uppers {
            let column = &program.columns[name];
            if column.lower.is_none() && column.upper.is_some_and(|upper| upper < 0.0) {
                let remark = "has a negative upper bound, so its lower bound is −∞ and not 0";
                warnings.add(line, quoted(name), remark);
            }
        }
        if !self.states_sense && !program.maximise {
            const MINIMISED: &str = "with no OBJSENSE, the objective is minimised";
            if let Some(line) = remarks.maximising {
                warnings.add(line, "this comment speaks of maximising;", MINIMISED);
            } else if let Some(line) = remarks.glpk_header {
                warnings.add(line, "GLPK does not record the sense;", MINIMISED);
            }
        }
        let row = objective.and_then(|name| program.rows.get(name));
        let has_constant = row.is_some_and(|row| {
            row.relation == Relation::Neither && row.rhs.is_some_and(|rhs| rhs != 0.0)
        });
        if let (Some(line), true) = (remarks.glpk_header, has_constant) {
            let remark = "is subtracted from it, as by CPLEX and HiGHS, where GLPK adds it";
            warnings.add(line, "the right-hand side of the objective", remark);
        }
    }
}
