//! Reading, counting, simulating and drawing circuits, and computing phases, through the library.

use std::fmt::Debug;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use qipm::job::count::{self, CircuitCount};
use qipm::job::phases::{self, Inversion};
use qipm::job::simulate::{self, Precision, Simulation, SimulationMethod};
use qipm::job::{Monitor, Progress};
use qipm::report::{Diagram, Format, Report, View, draw};
use qipm::{Circuit, Document, Error, Remedy, Routine};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::{Scratch, stdout};

const PREAMBLE: &str = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\n";
const BODY: &str = "qreg q[3]; h q[0]; cp(0.3) q[0], q[1]; ccx q[0], q[1], q[2]; cx q[0], q[1];";

fn circuit(body: &str) -> Circuit {
    Circuit::from_qasm(format!("{PREAMBLE}{body}")).unwrap()
}

/// Keeps all that it hears.
#[derive(Default)]
struct Recorder {
    parts: Mutex<Vec<(u64, u64)>>,
    warnings: Mutex<Vec<String>>,
}

impl Monitor for Recorder {
    fn progress(&self, progress: Progress) {
        let Progress::Parts { done, total, .. } = progress else { panic!("{progress:?}") };
        self.parts.lock().unwrap().push((done, total));
    }

    fn warning(&self, warning: &str) {
        self.warnings.lock().unwrap().push(warning.into());
    }
}

/// Cancels at one question only, so a job that overlooks the answer goes on.
struct CancelAt {
    question: u64,
    asked: AtomicU64,
}

impl CancelAt {
    fn new(question: u64) -> Self {
        Self { question, asked: AtomicU64::new(0) }
    }
}

impl Monitor for CancelAt {
    fn is_cancelled(&self) -> bool {
        self.asked.fetch_add(1, Ordering::Relaxed) == self.question
    }
}

fn assert_reads_back<T: Serialize + DeserializeOwned>(document: &Document<T>) {
    let json = document.to_json();
    assert_eq!(Document::<T>::from_json(&json).unwrap().to_json(), json);
}

fn refused_option<T: Debug>(result: Result<T, Error>) -> &'static str {
    match result {
        Err(Error::InvalidOption { option, .. }) => option,
        other => panic!("{other:?}"),
    }
}

#[test]
fn each_job_gives_its_commands_document_which_reads_back() {
    let scratch = Scratch::new();
    let file = scratch.file("c.qasm", format!("{PREAMBLE}{BODY}"));
    let circuit = Circuit::read(&file).unwrap();

    let counted = count::run(count::Request::new(circuit.clone()), &()).unwrap();
    assert_eq!(counted.to_json(), stdout(&["count", &file, "--json"]));
    assert_eq!(Report::of_count(&counted).render(Format::Text), stdout(&["count", &file]));
    assert_reads_back(&counted);

    let mut request = simulate::Request::new(circuit.clone());
    assert_reads_back(&simulate::run(request.clone(), &()).unwrap());
    (request.shots, request.seed) = (Some(99), 7);
    let sampled = simulate::run(request, &()).unwrap();
    assert_eq!(sampled.to_json(), stdout(&["simulate", &file, "--shots=99", "--seed=7", "--json"]));
    assert_reads_back(&sampled);

    let drawing = draw::run(draw::Request::new(circuit), &()).unwrap();
    assert_eq!(drawing.to_json(), stdout(&["draw", &file, "--json"]));
    assert_reads_back(&drawing);

    let inversion = phases::run(phases::Request::new(4.0, 0.01), &()).unwrap();
    assert_eq!(inversion.to_json(), stdout(&["phases", "--kappa=4", "--eps=0.01", "--json"]));
    assert_reads_back(&inversion);
}

#[test]
fn the_documents_of_the_first_release_still_open() {
    let path = |name: &str| format!("{}/tests/format1/{name}.json", env!("CARGO_MANIFEST_DIR"));
    let text = |name| std::fs::read_to_string(path(name)).unwrap();
    let counted = Document::<CircuitCount>::from_json(&text("count")).unwrap();
    assert!(counted.declared_qubits == 4 && counted.physical.is_some());
    let sampled = Document::<Simulation>::from_json(&text("simulate")).unwrap();
    assert!(sampled.counts.as_ref().unwrap()["1100"] == 5 && sampled.state().is_none());
    assert_eq!(Document::<Inversion>::from_json(&text("phases")).unwrap().phases.len(), 10);
}

#[test]
fn counts_beyond_any_machine_integer_read_back() {
    let routine = Routine::build("many", |c| {
        let wide = c.register("wide", 1 << 70);
        c.repeat(1 << 100, |c| c.repeat(1 << 100, |c| c.t(wide.at(0))));
    });
    let counted = count::run(count::Request::new(&routine), &()).unwrap();
    assert_eq!((counted.declared_qubits, &counted.options.file), (1 << 70, &None));
    assert_eq!(counted.cost, routine.count(counted.options.synthesis_error).unwrap());
    assert_eq!(Document::from_json(&counted.to_json()), Ok(counted));
    let mut request = simulate::Request::new(routine);
    request.shots = Some(1);
    let refusal = simulate::run(request, &()).unwrap_err();
    assert!(matches!(refusal, Error::Refused { remedies, .. } if remedies == [Remedy::Count]));
}

#[test]
fn a_circuit_serves_every_job_after_its_files_are_gone() {
    let scratch = Scratch::new();
    let included = scratch.file("turn.inc", "gate turn a { p(0.7853981633974483) a; }");
    let body = "include \"turn.inc\"; qreg q[1]; x q; turn q; gphase(1);";
    let file = scratch.file("c.qasm", format!("{PREAMBLE}{body}"));
    let circuits = [Circuit::read(&file).unwrap(), Circuit::read_for_counting(&file).unwrap()];
    assert!(circuits[0].warnings()[0].contains("line 3: `gphase`"));
    for circuit in &circuits {
        assert!(circuit.check_output(&included).unwrap_err().to_string().contains("an input"));
    }
    drop(scratch);
    for circuit in circuits {
        let counted = count::run(count::Request::new(circuit.clone()), &()).unwrap();
        assert!(counted.cost.t_gates.to_f64() == 1.0 && counted.warnings.is_empty());
        let monitor = Recorder::default();
        let result = simulate::run(simulate::Request::new(circuit), &monitor).unwrap();
        assert!((result.state().unwrap().amplitude(1).im - 0.5f64.sqrt()).abs() < 1e-12);
        assert_eq!(
            (result.warnings.len(), &result.warnings),
            (1, &*monitor.warnings.lock().unwrap())
        );
    }
}

#[test]
fn a_fault_names_its_file_line_and_column() {
    let scratch = Scratch::new();
    let included = scratch.file("bad.inc", "\ngate g a { U(0, 0, 0) b; }");
    let Err(Error::Read(error)) = Circuit::read(scratch.file("c.qasm", "include \"bad.inc\";"))
    else {
        panic!("the included file is wrong");
    };
    assert_eq!(
        (error.path, error.fault.line, error.fault.column),
        (included.clone().into(), Some(2), Some(23))
    );

    // A string has no folder, and never leads the reader to a file.
    let Err(Error::Parse(error)) = Circuit::from_qasm(format!("\u{feff} include \"{included}\";"))
    else {
        panic!("a string included a file");
    };
    assert!(error.column == Some(2) && error.cause.contains("only `qelib1.inc`"), "{error}");
}

#[test]
fn the_state_is_handed_back_and_written_as_the_command_writes_it() {
    let scratch = Scratch::new();
    let file = scratch.file("c.qasm", format!("{PREAMBLE}{BODY}"));
    let result = simulate::run(simulate::Request::new(circuit(BODY)), &()).unwrap();
    let state = result.state().unwrap();
    assert!(state.amplitudes().unwrap().eq((0..8).map(|index| state.amplitude(index))));
    assert_eq!((state.qubits(), state.amplitude(u128::MAX).norm()), (3, 0.0));
    state.write_npy(scratch.path("ours.npy")).unwrap();
    stdout(&["simulate", &file, "--state", &scratch.path("theirs.npy")]);
    let bytes = |name| std::fs::read(scratch.path(name)).unwrap();
    assert_eq!(bytes("ours.npy"), bytes("theirs.npy"));
    assert!(matches!(state.write_npy(scratch.path("absent/s.npy")), Err(Error::Write(_))));

    let wide = simulate::run(simulate::Request::new(circuit("qreg q[100]; x q;")), &()).unwrap();
    assert_eq!(wide.state().unwrap().amplitude((1 << 100) - 1).re, 1.0);
    assert!(matches!(wide.state().unwrap().amplitudes(), Err(Error::OutOfReach(_))));
}

#[test]
fn a_routine_is_sampled_and_drawn_with_its_scratch_and_repeats() {
    let copy = Routine::build("copy", |c| {
        let (pair, spare) = (c.register("pair", 2), c.scratch("spare", 1).at(0));
        c.conjugate(|c| c.cx(pair.at(0), spare), |c| c.cx(spare, pair.at(1)));
    });
    let repeated = |count| {
        Routine::build("main", |c| {
            let pair = c.register("pair", 2);
            c.x(pair.at(0));
            c.repeat(u128::MAX, |c| c.repeat(2, |_| ()));
            c.repeat(count, |c| c.call(&copy, [pair]));
        })
    };
    let mut request = simulate::Request::new(repeated(3));
    request.shots = Some(5);
    let result = simulate::run(request, &()).unwrap();
    assert_eq!(result.counts, Some([("11".into(), 5)].into()));
    assert!(result.warnings[0].starts_with("the circuit measures nothing"));

    let mut view = View::default();
    (view.depth, view.limit) = (1, 7);
    let picture = Diagram::new(&repeated(u128::MAX).into(), view).unwrap().text();
    assert!(picture.contains("work ─") && picture.contains("goes on"), "{picture}");
    assert_eq!(picture.matches('⊕').count(), 6);

    let empty = Circuit::from(Routine::build("empty", |_| ()));
    Diagram::new(&empty, view).unwrap().svg();
    assert_eq!(simulate::run(simulate::Request::new(empty.clone()), &()).unwrap().gates, 0);
    assert!(count::run(count::Request::new(empty), &()).unwrap().physical.is_none());
}

#[test]
fn a_bad_option_is_refused_by_the_name_of_its_field() {
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let mut request = count::Request::new(circuit(BODY));
        request.synthesis_error = Some(bad);
        assert_eq!(refused_option(count::run(request.clone(), &())), "synthesis_error");
        request.error_budget = bad;
        assert_eq!(refused_option(count::run(request, &())), "error_budget");
        assert_eq!(refused_option(phases::run(phases::Request::new(bad, 0.1), &())), "kappa");
        assert_eq!(refused_option(phases::run(phases::Request::new(2.0, bad), &())), "eps");
    }
    let too_high = phases::run(phases::Request::new(1e35, 0.1), &());
    assert!(matches!(too_high, Err(Error::OutOfReach(_))));

    let mut request = simulate::Request::new(circuit(BODY));
    (request.engine, request.precision) = (Some("never-started".into()), Precision::Single);
    assert_eq!(refused_option(simulate::run(request.clone(), &())), "precision");
    request.method = Some(SimulationMethod::Dense);
    assert_eq!(refused_option(simulate::run(request.clone(), &())), "method");
    request.shots = Some(0);
    assert_eq!(refused_option(simulate::run(request, &())), "shots");

    let mut view = View::default();
    view.limit = 10_001;
    assert_eq!(refused_option(Diagram::new(&circuit(BODY), view)), "limit");
    view.width = 0;
    assert_eq!(refused_option(Diagram::new(&circuit(BODY), view)), "width");
}

/// Layers of rotations and CNOTs, which would take minutes or hours to simulate.
fn long_circuit(qubits: u128, layers: u128) -> Routine {
    Routine::build("long", |c| {
        let data = c.register("data", qubits);
        c.repeat(layers, |c| {
            data.iter().for_each(|qubit| c.ry(0.3, qubit));
            (1..qubits).for_each(|at| c.cx(data.at(at - 1), data.at(at)));
        });
    })
}

#[test]
fn a_long_simulation_stops_when_it_is_cancelled() {
    use SimulationMethod::{Dense, Sparse};
    let cases =
        [(2, 1 << 30, Dense), (19, 1 << 20, Dense), (2, 1 << 30, Sparse), (12, 1 << 20, Sparse)];
    for (qubits, layers, method) in cases {
        let mut request = simulate::Request::new(long_circuit(qubits, layers));
        request.method = Some(method);
        assert_eq!(simulate::run(request, &CancelAt::new(20)).unwrap_err(), Error::Cancelled);
    }
    // Nearly every one of these shots has a history of its own.
    let rounds = "h q; measure q -> c;".repeat(60);
    let mut request = simulate::Request::new(circuit(&format!("qreg q[1]; creg c[1]; {rounds}")));
    request.shots = Some(1 << 50);
    assert_eq!(simulate::run(request, &CancelAt::new(20)).unwrap_err(), Error::Cancelled);
}

/// Requires `job` to ask at least this many `questions`, and to stop at whichever is answered yes.
fn assert_stops_at_any_question<T: Debug>(
    questions: u64,
    job: impl Fn(&CancelAt) -> Result<T, Error>,
) {
    let counter = CancelAt::new(u64::MAX);
    job(&counter).unwrap();
    let asked = counter.asked.into_inner();
    assert!(asked >= questions, "{asked}");
    for question in (0..asked).step_by(1 + asked as usize / 40).chain([asked - 1]) {
        assert_eq!(job(&CancelAt::new(question)).unwrap_err(), Error::Cancelled, "{question}");
    }
}

#[test]
fn every_stage_of_a_job_heeds_a_cancellation_and_leaves_no_file() {
    assert_stops_at_any_question(140, |monitor| {
        phases::run(phases::Request::new(100.0, 1e-3), monitor)
    });
    assert_stops_at_any_question(8, |monitor| {
        let scratch = Scratch::new();
        let mut request = simulate::Request::new(long_circuit(15, 1));
        (request.shots, request.state) = (Some(3), Some(scratch.path("state.npy").into()));
        let result = simulate::run(request, monitor);
        assert_eq!(scratch.names().len(), usize::from(result.is_ok()));
        result
    });
    let counted = count::run(count::Request::new(circuit(BODY)), &AtomicBool::new(true));
    assert_eq!(counted, Err(Error::Cancelled));
}

#[test]
fn progress_counts_up_to_all_the_shots_and_stages() {
    let monitor = Recorder::default();
    let body = "qreg q[2]; creg c[2]; h q; measure q -> c; h q; measure q -> c;";
    let mut request = simulate::Request::new(circuit(body));
    request.shots = Some(1000);
    simulate::run(request, &monitor).unwrap();
    let parts = monitor.parts.into_inner().unwrap();
    assert!(parts.len() == 4 && parts.is_sorted() && parts[3] == (1000, 1000), "{parts:?}");

    let monitor = Recorder::default();
    phases::run(phases::Request::new(3.0, 0.1), &monitor).unwrap();
    assert_eq!(monitor.parts.into_inner().unwrap(), [(0, 2), (1, 2), (2, 2)]);
}
