//! The comparison with classical methods.

use super::{digits, shown};
use crate::cost::Count;
use crate::estimate::classical::{
    BigOBound, Comparison, Crossing, Crossover, QuantumTime, Rival, Timing,
};
use crate::estimate::platform::Platform;
use crate::estimate::solve::SolveEstimate;
use crate::estimate::{Case, LogicalEstimate};
use crate::ipm::BackendName;
use crate::qsp::MAX_DEGREE;
use crate::report::{Axis, Cell, Digits, Plot, ReportTable, Section};

pub(super) fn comparison_section(solve: &SolveEstimate, platform: &Platform) -> Option<Section> {
    let comparison = solve.classical.as_ref()?;
    let counted = if solve.path.is_some() {
        "were counted in a solve"
    } else {
        "are the leading terms for dense data, with the long steps that such a solve is expected \
         to take, and for cg its bounds in exact arithmetic"
    };
    let mut section = Section::new("Against a classical computer")
        .with(totals_table(comparison, &solve.logical, platform))
        .paragraph(format!(
            "Classical operations {counted}. Their time assumes {} a second and unlimited memory.",
            shown(platform.classical_speed)
        ));
    if matches!(solve.logical.case, Case::Worst | Case::Bound) {
        section = section.caution(
            "The quantum side here is no expected cost, so this comparison leans against it.",
        );
    }
    if let Some(quantum) = &comparison.quantum {
        section = with_break_even(section, quantum, &comparison.methods, digits(&solve.logical));
    }
    Some(solve.crossover.iter().fold(section, with_crossover))
}

/// The whole work of each method, and the parts of the quantum side's.
fn totals_table(
    comparison: &Comparison,
    logical: &LogicalEstimate,
    platform: &Platform,
) -> ReportTable {
    let classical = |name: &str, flops: Option<&Count>| {
        let seconds = Cell::Seconds(flops?.to_f64() / platform.classical_speed);
        Some([name.into(), Cell::Missing, flops.into(), seconds])
    };
    let (cost, phase_factors) = (&logical.cost, logical.phase_factor_flops.as_ref());
    let flops: Count = cost.classical_flops.iter().chain(phase_factors).sum();
    let time = Cell::Seconds(comparison.quantum_seconds);
    let rows = [
        Some(["This quantum solve".into(), shown(&cost.t_total), flops.into(), time]),
        classical("Classical IPM (exact)", Some(&comparison.exact_flops)),
        classical("Dequantised IPM (chebyshev)", comparison.chebyshev_flops.as_ref()),
        classical("Dequantised IPM (cg)", comparison.cg_flops.as_ref()),
        classical(
            "The set-up in each but exact",
            comparison.setup_flops.as_ref().filter(|flops| !flops.is_zero()),
        ),
    ];
    let columns = ["Method", "T gates", "Classical operations", "Time"];
    ReportTable::new(columns, rows.into_iter().flatten())
}

fn with_break_even(
    section: Section,
    quantum: &QuantumTime,
    methods: &[Rival],
    digits: Digits,
) -> Section {
    let row = |rival: &Rival| {
        let own = quantum.own_classical_seconds(rival.shares_setup);
        let speed =
            rival.break_even.map(|it| [shown(it.speedup), Cell::Seconds(it.t_gate_seconds)]);
        let [speedup, t_gate] = speed.unwrap_or([Cell::Missing, Cell::Missing]);
        let times = [rival.seconds, own].map(Cell::Seconds);
        [&[rival.method.to_string().into()], &times[..], &[speedup, t_gate]].concat()
    };
    let columns = [
        "Against",
        "Its time",
        "Quantum side's classical time",
        "Speed-up to break even",
        "T gate then",
    ];
    let apart = if methods.iter().any(|rival| rival.shares_setup) {
        " Where both sides need the set-up, it is left out of both."
    } else {
        ""
    };
    let section = section
        .paragraph(format!(
            "The quantum computer itself takes {}, which is {} for each logical T gate.{apart}",
            digits.of(Cell::Seconds(quantum.gate_seconds)),
            Cell::Seconds(quantum.t_gate_seconds)
        ))
        .with(ReportTable::new(columns, methods.iter().map(row)));
    let unbeaten = methods.iter().filter(|rival| rival.break_even.is_none());
    match Vec::from_iter(unbeaten.map(|rival| rival.method.to_string()))
        .join(", nor with ")
        .as_str()
    {
        "" => section,
        names => section.paragraph(format!(
            "No speed of the gates would break even with {names}: the quantum side's own classical \
             work already takes longer."
        )),
    }
}

fn with_crossover(section: Section, Crossover { n, methods, tried }: &Crossover) -> Section {
    let Some(last) = tried.last() else { return section };
    let largest = shown(last.n as f64);
    let verdict = match tried.iter().find(|timing| Some(timing.n) == *n) {
        Some(timing) => format!(
            "the quantum side is first faster than every method at n = {}, where it takes {}",
            shown(timing.n as f64),
            Digits::Two.of(Cell::Seconds(timing.quantum_seconds))
        ),
        None => format!("there is no crossover with the fastest method up to n = {largest}"),
    };
    let section = section.paragraph(format!(
        "Among powers of ten, with the same κ, ε and share of constraints, {verdict}."
    ));
    if methods.is_empty() {
        return section.with(plot(tried));
    }
    let row = |crossing: &Crossing| {
        let power = |exponent: f64| shown(format!("n^{exponent:.1}"));
        [
            crossing.method.to_string().into(),
            shown(crossing.n.map(|n| n as f64)),
            power(crossing.classical_exponent),
            power(crossing.gate_exponent),
            power(crossing.own_classical_exponent),
        ]
    };
    let columns =
        ["Against", "Crossover n", "Its time", "The gates' time", "Quantum side's classical time"];
    let reasons = methods.iter().filter_map(|Crossing { method, reason, .. }| {
        Some(format!(" Against {method} there is none: {}.", reason.as_ref()?))
    });
    section
        .with(ReportTable::new(columns, methods.iter().map(row)))
        .paragraph(format!(
            "Each crossover is interpolated, and the growth is that up to n = {largest}.{}",
            String::from_iter(reasons)
        ))
        .with(plot(tried))
}

/// The times against n. The set-up has a line of its own, since it would swamp those that share it.
fn plot(tried: &[Timing]) -> Plot {
    let of_method = |method: BackendName| {
        move |timing: &Timing| Some(timing.methods.iter().find(|it| it.method == method)?.seconds)
    };
    let whole = |time: fn(&Timing) -> f64| {
        move |timing: &Timing| timing.quantum.is_none().then(|| time(timing))
    };
    type Line<'a> = (&'a str, &'a dyn Fn(&Timing) -> Option<f64>);
    let lines: [Line; 8] = [
        ("quantum: gates", &|timing| Some(timing.quantum?.gate_seconds)),
        ("quantum: classical", &|timing| Some(timing.quantum?.own_classical_seconds(true))),
        ("exact", &of_method(BackendName::Exact)),
        ("chebyshev", &of_method(BackendName::Chebyshev)),
        ("cg", &of_method(BackendName::Cg)),
        ("shared set-up", &|timing| Some(timing.quantum?.setup_seconds).filter(|time| *time > 0.0)),
        // The earliest estimates have only the two totals.
        ("quantum", &whole(|timing| timing.quantum_seconds)),
        ("classical", &whole(|timing| timing.classical_seconds)),
    ];
    let mut plot = Plot::new("Time against size", Axis::log("n"), Axis::log("Seconds"));
    for (name, read) in lines {
        let points = Vec::from_iter(tried.iter().filter_map(|it| Some((it.n as f64, read(it)?))));
        if !points.is_empty() {
            plot = plot.line(name, points);
        }
    }
    plot
}

pub(super) fn phase_factor_section(
    estimate: &LogicalEstimate,
    platform: &Platform,
) -> Option<Section> {
    let (flops, degree) =
        (estimate.phase_factor_flops.as_ref()?, estimate.highest_degree.as_ref()?);
    let section = Section::new("Phase factors").paragraph(format!(
        "The polynomials reach degree {}. Finding their phases takes {} classical operations, or {}, \
         which count towards the quantum side's time against a classical computer.",
        digits(estimate).of(degree),
        digits(estimate).of(flops.to_f64()),
        digits(estimate).of(Cell::Seconds(flops.to_f64() / platform.classical_speed))
    ));
    Some(match *degree > MAX_DEGREE.into() {
        true => section.caution(format!(
            "qipm computes phases only up to degree {}. Past it, this assumes that the same \
             O(d log² d) algorithm goes on working in doubles, with unlimited memory.",
            shown(MAX_DEGREE)
        )),
        false => section,
    })
}

pub(super) fn bounds_section(bounds: &[BigOBound]) -> Section {
    let row = |bound: &BigOBound| {
        let side = if bound.quantum { "quantum" } else { "classical" };
        [shown(&bound.method), side.into(), shown(&bound.bound), shown(bound.value)]
    };
    Section::new("The paper's comparison")
        .with(ReportTable::new(["Method", "Computer", "Bound", "Value"], bounds.iter().map(row)))
        .paragraph(
            "These are big-O bounds for an SDP with m ≈ n², without constants or logarithms, and \
             with R, r, ρ, κ_A and ‖A‖_F set to 1. They are not counts.",
        )
}
