//! The flags that choose an algorithm, shared by `solve`, `estimate` and `export`.

use super::qram::QramArgs;
use crate::circuit::Uncompute;
use crate::cli::choice::choice;
use crate::estimate::planner::Flag;
use crate::ipm::options::{
    Encoding, Method, Options, Preset, Readout, SearchDirection, Solver, Steps, Technique,
    Tomography,
};
use crate::routines::qram::{Angles, Model, Qram};

#[derive(clap::Args)]
#[command(next_help_heading = "Algorithm (a preset sets them all; a flag overrides it)")]
pub(super) struct AlgorithmArgs {
    /// The starting point for the flags below
    #[arg(long, default_value = "best", value_parser = choice::<Preset>())]
    preset: Preset,
    /// The interior point method
    #[arg(long, value_parser = choice::<Method>())]
    method: Option<Method>,
    /// The search direction
    #[arg(long, value_parser = choice::<SearchDirection>())]
    direction: Option<SearchDirection>,
    /// The length of a step
    #[arg(long, value_parser = choice::<Steps>())]
    steps: Option<Steps>,
    /// How a Newton direction is read out
    #[arg(long, value_parser = choice::<Readout>())]
    readout: Option<Readout>,
    /// The block-encoding of the Newton matrix
    #[arg(long, value_parser = choice::<Encoding>())]
    encoding: Option<Encoding>,
    /// The quantum linear solver
    #[arg(long, value_parser = choice::<Solver>())]
    solver: Option<Solver>,
    /// How a state becomes a vector
    #[arg(long, value_parser = choice::<Tomography>())]
    pub tomography: Option<Tomography>,
    /// How a temporary AND is undone [default: measured; for export, unitary]
    #[arg(long, value_parser = choice::<Uncompute>())]
    uncompute: Option<Uncompute>,
    #[command(flatten)]
    qram: QramArgs,
    /// Switch off some of the techniques of `best`
    #[arg(long, value_delimiter = ',', value_name = "TECHNIQUES", value_parser = choice::<Technique>())]
    without: Vec<Technique>,
}

impl AlgorithmArgs {
    pub fn resolve(&self) -> Options {
        self.over(Options::of(self.preset))
    }

    /// With the defaults that give a file of gates and no measurement.
    pub fn resolve_for_export(&self) -> Options {
        let qram = Qram { angles: Angles::Rotations, ..Qram::new(Model::Multiplexor) };
        let uncompute = Uncompute::Unitary;
        self.over(Options { qram, uncompute, ..Options::of(self.preset) })
    }

    /// With a QRAM that can be exported, the same flags count the circuit that they export.
    pub fn resolve_for_routine(&self) -> Options {
        let options = self.resolve();
        match options.qram.model {
            Model::Oracle => options,
            _ => Options { qram: self.resolve_for_export().qram, ..options },
        }
    }

    /// The options that no flag has set, which the planner may choose.
    pub fn open_flags(&self) -> Vec<Flag> {
        let flags = [
            (Flag::Qram, self.qram.qram.is_none()),
            (Flag::Angles, self.qram.angles.is_none()),
            (Flag::Uncompute, self.uncompute.is_none()),
            (Flag::Encoding, self.encoding.is_none()),
            (Flag::Solver, self.solver.is_none()),
            (Flag::Tomography, self.tomography.is_none()),
            (Flag::Readout, self.readout.is_none()),
        ];
        flags.into_iter().filter_map(|(flag, is_open)| is_open.then_some(flag)).collect()
    }

    fn over(&self, mut options: Options) -> Options {
        options.techniques.retain(|technique| !self.without.contains(technique));
        Options {
            method: self.method.unwrap_or(options.method),
            direction: self.direction.unwrap_or(options.direction),
            steps: self.steps.unwrap_or(options.steps),
            readout: self.readout.unwrap_or(options.readout),
            encoding: self.encoding.unwrap_or(options.encoding),
            is_encoding_open: options.is_encoding_open && self.encoding.is_none(),
            solver: self.solver.unwrap_or(options.solver),
            tomography: self.tomography.unwrap_or(options.tomography),
            uncompute: self.uncompute.unwrap_or(options.uncompute),
            qram: self.qram.over(options.qram),
            ..options
        }
    }
}
