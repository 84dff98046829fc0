//! Each parser as a function of a file, for `fuzz/run`. It may refuse the file, but not panic.

use std::path::Path;

use num_complex::Complex64;

use crate::api::problem::Values;
use crate::circuit::{Target, Uncompute};
use crate::cost::{Cost, DEFAULT_ERROR_BUDGET, Hardware, LogicalCounts, Physical};
use crate::sdp::{self, Point, Presolved};
use crate::{files, linalg, qasm};

/// Larger problems are read but not presolved, which would take most of the time.
const MAX_PRESOLVED_ORDER: usize = 200;

/// Reads the file with the target's parser, and takes what it accepts one step further.
pub fn exercise(target: &str, path: &Path) {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    let physical = |counts: &Path, hardware: &Path| {
        if let (Ok(counts), Ok(hardware)) = (LogicalCounts::read(counts), Hardware::find(hardware))
        {
            _ = Physical::estimate(&counts, &hardware, DEFAULT_ERROR_BUDGET);
        }
    };
    match target {
        "sdpa" | "cbf" | "mps" => problem(path),
        "solution" => {
            let model = sdp::read(&examples.join("maxcut.dat-s")).expect("the example is valid");
            _ = model.read_start(path).map(|point| model.quality(&point));
        }
        "matrix" => _ = (linalg::read_matrix::<f64>(path), linalg::read_matrix::<Complex64>(path)),
        "qasm" => circuit(path),
        "trace" => _ = crate::job::solve::Trace::read(path),
        "json" => {
            physical(path, Path::new(Hardware::DEFAULT_NAME));
            physical(&examples.join("counts.json"), path);
        }
        _ => panic!("there is no target {target}"),
    }
}

fn problem(path: &Path) {
    let Ok(model) = sdp::read(path) else { return };
    if model.problem.structure.order() > MAX_PRESOLVED_ORDER {
        return;
    }
    let point = match sdp::presolve(&model.problem) {
        Presolved::Reduced(reduction) => reduction.restore(&Point::zeros(&reduction.problem)),
        Presolved::Solved(point) => point,
        Presolved::Infeasible(proof) => proof.certificate.ray,
    };
    let values = Values::new(&model, &point, false);
    _ = (
        model.quality(&point),
        values.to_csdp(),
        values.named_values().chain(values.named_duals()).count(),
    );
}

fn circuit(path: &Path) {
    // An invented `include` must not lead the reader out of the fuzzer's own folder.
    let leads_out = |text: String| ["\"/", "'/", ".."].iter().any(|step| text.contains(step));
    if files::read_text(path).is_ok_and(leads_out) {
        return;
    }
    if let Ok((circuit, sources)) = qasm::read(path, qasm::ReadPurpose::Count) {
        // Only a circuit that is to be run has its conditions and its global phase written out.
        _ = sources.parse(qasm::ReadPurpose::Run);
        _ = Cost::of(&circuit.routine, Target::native(Uncompute::Unitary, DEFAULT_ERROR_BUDGET));
    }
}
