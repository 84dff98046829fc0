//! The job `estimate`, and the reports of its documents.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use qipm::algorithm::Preset;
use qipm::job::estimate::{
    self as estimating, Case, Estimate, Lists, Member, Platform, ProblemClass, Quantity, Request,
    RoutineSource, SizesSource, Source,
};
use qipm::job::export::Kind;
use qipm::job::solve::Trace;
use qipm::physical::LogicalCounts;
use qipm::report::{self, Report};
use qipm::{Choice, Document, Error, Problem};

use crate::algorithm::{GivenHardware, algorithm, function, json_of_mapping};
use crate::error::{InputError, OrRaise};
use crate::files::format_named;
use crate::job::Call;
use crate::keywords::{Keywords, Value};
use crate::worker::compute;

/// A problem or a trace that a [`Member`] can borrow. One in memory comes after its name.
enum GivenMember {
    File(PathBuf),
    Problem(String, Arc<Problem>),
    Trace(String, Trace),
}

impl Value for GivenMember {
    fn read(name: &str, value: &Bound<PyAny>) -> PyResult<Self> {
        let Ok((own_name, content)) = value.extract::<(String, Bound<PyAny>)>() else {
            return PathBuf::read(name, value).map(Self::File);
        };
        Ok(match content.extract::<String>() {
            Ok(lines) => Self::Trace(own_name, Trace::from_json_lines(&lines).or_raise()?),
            Err(_) => Self::Problem(own_name, Value::read(name, &content)?),
        })
    }
}

impl GivenMember {
    fn member(&self) -> Member<'_> {
        match self {
            Self::File(path) => Member::File(path.clone()),
            Self::Problem(name, problem) => Member::Problem(name.clone(), problem),
            Self::Trace(name, trace) => Member::Trace(name.clone(), trace),
        }
    }
}

/// What an estimate is made from, before any of it is borrowed.
enum GivenSource {
    Members(Vec<GivenMember>),
    Trace(PathBuf),
    Owned(Box<Source<'static>>, Option<String>),
}

impl GivenSource {
    /// The source, and the words for an estimate of it.
    fn take(keywords: &Keywords) -> PyResult<(Self, &'static str)> {
        let owned = |source, name| Self::Owned(Box::new(source), name);
        let members = keywords.list("problems")?;
        Ok(if !members.is_empty() {
            (Self::Members(members), "an estimate of a problem or a solve")
        } else if let Some(path) = keywords.take("trace")? {
            (Self::Trace(path), "an estimate of a trace")
        } else if let Some(counts) = keywords.object("counts")? {
            let (counts, name) = match json_of_mapping(&counts)? {
                Some(text) => (LogicalCounts::from_json(&text).or_raise()?, None),
                None => {
                    let path = PathBuf::read("counts", &counts)?;
                    let counts = LogicalCounts::read(&path).map_err(Error::Read).or_raise()?;
                    (counts, Some(path.display().to_string()))
                }
            };
            (owned(Source::Counts(counts), name), "an estimate from counts")
        } else if let Some(kind) = keywords.choice("routine")? {
            (owned(Source::Routine(routine(kind, keywords)?), None), "an estimate of a routine")
        } else {
            (owned(Source::Sizes(sizes(keywords)?), None), "an estimate from sizes")
        })
    }

    fn is_bound(&self) -> bool {
        let Self::Owned(source, _) = self else { return false };
        matches!(&**source, Source::Sizes(sizes) if sizes.case == Some(Case::Bound))
    }
}

fn problem_class(keywords: &Keywords) -> PyResult<ProblemClass> {
    Ok(if keywords.take("lp")? == Some(true) { ProblemClass::Lp } else { ProblemClass::Sdp })
}

fn sizes(keywords: &Keywords) -> PyResult<SizesSource> {
    let mut source = SizesSource::sweep(keywords.list("n")?, keywords.list("kappa")?);
    source.cone = problem_class(keywords)?;
    let cones = keywords.take::<String>("cones")?.map(|text| text.parse());
    let refusal = |cause| InputError::new_err(format!("`cones`: {cause}"));
    source.cones = cones.transpose().map_err(refusal)?;
    source.m = keywords.list("m")?;
    source.case = keywords.choice("case")?;
    for &quantity in Quantity::ALL {
        source.given.extend(keywords.take::<f64>(quantity.name())?.map(|value| (quantity, value)));
    }
    Ok(source)
}

fn routine(kind: Kind, keywords: &Keywords) -> PyResult<RoutineSource> {
    let mut source = RoutineSource::new(kind, keywords.take("n")?.unwrap_or(0));
    source.cone = problem_class(keywords)?;
    source.m = keywords.take("m")?;
    source.kappa = keywords.take("kappa")?;
    source.alpha_ratio = keywords.take("alpha_ratio")?;
    source.norm_exponent = keywords.take("norm_exponent")?;
    source.word_bits = keywords.take("word_bits")?;
    source.construction = keywords.choice("construction")?;
    source.exponent = keywords.take("exponent")?;
    source.terms = keywords.take("terms")?;
    source.gates = keywords.choice("gates")?;
    keywords.set("complex", &mut source.complex)?;
    source.sparsity = keywords.take("sparsity")?;
    source.function = function(keywords)?;
    source.time = keywords.take("time")?;
    source.matrix = keywords.take("matrix")?;
    Ok(source)
}

fn platform(keywords: &Keywords) -> PyResult<Platform> {
    let mut platform = Platform::default();
    keywords.set_choice("storage", &mut platform.storage)?;
    keywords.set("error_budget", &mut platform.error_budget)?;
    keywords.set_choice("protect", &mut platform.protect)?;
    keywords.set("machines", &mut platform.machines)?;
    keywords.set("qram_latency", &mut platform.qram_latency)?;
    keywords.set("qram_write_time", &mut platform.qram_write_time)?;
    platform.reaction_time = keywords.take("reaction_time")?;
    keywords.set("classical_speed", &mut platform.classical_speed)?;
    Ok(platform)
}

fn lists(keywords: &Keywords, source: &GivenSource) -> PyResult<Lists> {
    let (mut lists, usual) = (Lists::default(), Platform::default());
    lists.preset = keywords.choices("preset")?;
    lists.qram = keywords.choices("qram")?;
    lists.hardware =
        keywords.list("hardware")?.into_iter().map(|GivenHardware(it, _)| it).collect();
    lists.architecture = keywords.choices("architecture")?;
    // A sweep's document names the one value of each list that was not given, too.
    let preset = if source.is_bound() { Preset::Paper } else { Preset::Best };
    lists.preset.extend(lists.preset.is_empty().then_some(preset));
    lists.hardware.extend(lists.hardware.is_empty().then_some(usual.hardware));
    lists.architecture.extend(lists.architecture.is_empty().then_some(usual.architecture));
    Ok(lists)
}

/// The name of a problem whose solve fell short, and the reason.
type Shortfall = (Option<String>, String);

/// Returns the document and its shortfalls.
#[pyfunction]
pub fn estimate<'py>(
    keywords: &Bound<'py, PyDict>,
    observer: &Bound<'py, PyAny>,
) -> PyResult<(String, Vec<Shortfall>)> {
    let call = Call::new(keywords, observer)?;
    let keywords = &call.keywords;
    let (given, taker) = GivenSource::take(keywords)?;
    let (lists, platform) = (lists(keywords, &given)?, platform(keywords)?);
    let (mut algorithm, minimize) = (algorithm(keywords)?, keywords.choice("minimize")?);
    (algorithm.preset, algorithm.qram) = (lists.preset[0], lists.qram.first().copied());
    let (eps, seeds) = (keywords.list("eps")?, keywords.take("seeds")?);

    call.run(taker, move |relay, envelope| {
        let trace;
        let (source, name) = match &given {
            GivenSource::Members(all) => {
                (Source::Members(all.iter().map(GivenMember::member).collect()), None)
            }
            GivenSource::Trace(path) => {
                trace = Trace::read(path)?;
                (Source::Trace(&trace), Some(path.display().to_string()))
            }
            GivenSource::Owned(source, name) => ((**source).clone(), name.clone()),
        };
        let mut request = Request::new(source);
        (request.name, request.eps, request.lists) = (name, eps, lists);
        (request.algorithm, request.minimize, request.platform) = (algorithm, minimize, platform);
        (request.seed, request.seeds) = (envelope.seed, seeds.unwrap_or(request.seeds));
        request.shows_counts = false;
        let estimate = estimating::run(request, relay)?;
        let shortfalls = estimate.shortfalls().into_iter();
        let shortfalls = shortfalls.map(|(name, why)| (name.map(Into::into), why.into())).collect();
        Ok((envelope.json(estimate), shortfalls))
    })
}

fn of_document(
    py: Python,
    json: String,
    write: impl FnOnce(&Estimate) -> String + Send + 'static,
) -> PyResult<String> {
    compute(py, move || Ok(write(&Document::<Estimate>::from_json(&json)?.body)))
}

#[pyfunction]
pub fn report_estimate(py: Python, json: String, format: &str) -> PyResult<String> {
    let format = format_named(format)?;
    of_document(py, json, move |estimate| Report::of_estimate(estimate).render(format))
}

#[pyfunction]
pub fn estimate_csv(py: Python, json: String) -> PyResult<String> {
    of_document(py, json, report::estimate_csv)
}

#[pyfunction]
pub fn estimate_columns(py: Python, json: String) -> PyResult<String> {
    of_document(py, json, report::estimate_columns)
}
