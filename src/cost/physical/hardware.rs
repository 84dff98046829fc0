//! Physical qubits, and the codes that make logical qubits of them.

use std::ops::{Deref, RangeInclusive};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::PhysicalError;
use crate::choice::choice;
use crate::files::{self, FileError, ParseError};

/// Far above what any sensible machine needs: 10²⁰⁰ operations at a tenth of the threshold
/// take distance 400.
pub(super) const MAX_DISTANCE: u32 = 999;

const FILE_FORMAT: u32 = 1;

/// From a femtosecond to a quarter of an hour.
const TIMES_NS: RangeInclusive<f64> = 1e-6..=1e12;

const MIN_ERROR_RATE: f64 = 1e-30;

/// 15-to-1 distillation fails with probability 15p, so it needs p < 1/15; near that it hardly
/// ever succeeds.
const MAX_T_ERROR_RATE: f64 = 0.06;

/// Name, code, gate and measurement times in ns, and the error rates of Clifford and T gates.
type Preset = (&'static str, Code, Option<f64>, f64, f64, f64);

const PRESETS: [Preset; 6] = [
    ("qubit_gate_ns_e3", Code::Surface, Some(50.0), 100.0, 1e-3, 1e-3),
    ("qubit_gate_ns_e4", Code::Surface, Some(50.0), 100.0, 1e-4, 1e-4),
    ("qubit_gate_us_e3", Code::Surface, Some(1e5), 1e5, 1e-3, 1e-6),
    ("qubit_gate_us_e4", Code::Surface, Some(1e5), 1e5, 1e-4, 1e-6),
    ("qubit_maj_ns_e4", Code::MajoranaSurface, None, 100.0, 1e-4, 0.05),
    ("qubit_maj_ns_e6", Code::MajoranaSurface, None, 100.0, 1e-6, 0.01),
];

choice! {
    /// The error-correcting code that makes logical qubits of physical ones.
    pub enum Code {
        /// The surface code on qubits with gates.
        Surface = "surface",
        /// The surface code on qubits that have only measurements.
        MajoranaSurface = "majorana_surface",
        /// The Hastings-Haah code on qubits that have only measurements.
        Floquet = "floquet",
    }
}

/// The physical qubits of a machine, and its code. In JSON this is the form of a hardware file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct HardwareSpec {
    /// The version of the format of hardware files, which is 1.
    format: u32,
    /// The name that reports show.
    pub name: String,
    /// The error-correcting code.
    pub code: Code,
    /// The time of a two-qubit gate in nanoseconds. Only a code that uses gates has one.
    pub gate_time_ns: Option<f64>,
    /// The time of a measurement in nanoseconds.
    pub measurement_time_ns: f64,
    /// The worst error rate p among Clifford gates, measurements and idling.
    pub clifford_error_rate: f64,
    /// The error rate of a physical T gate.
    pub t_error_rate: f64,
    /// The threshold p* of the logical error rate a·(p/p*)^((d+1)/2), in place of the code's own.
    pub threshold: Option<f64>,
    /// The prefactor a of the logical error rate, in place of the code's own.
    pub prefactor: Option<f64>,
}

/// A machine whose parameters have been checked. It dereferences to its [`HardwareSpec`].
///
/// ```
/// use qipm::physical::{Hardware, HardwareSpec};
///
/// let mut spec = HardwareSpec::new("slow read-out");
/// spec.measurement_time_ns = 1000.0;
/// assert_eq!(Hardware::new(spec)?.name, "slow read-out");
/// # Ok::<(), qipm::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[cfg_attr(test, schemars(description = "The physical qubits of a machine, and its code."))]
#[serde(try_from = "HardwareSpec", into = "HardwareSpec")]
pub struct Hardware(HardwareSpec);

#[derive(Deserialize)]
struct Versioned {
    format: u32,
}

/// The odd distances from `least` on.
pub(super) fn distances(least: u32) -> impl Iterator<Item = u32> + Clone {
    (least..=MAX_DISTANCE).step_by(2)
}

impl Default for Hardware {
    fn default() -> Self {
        Self::from_preset(PRESETS[0])
    }
}

impl Deref for Hardware {
    type Target = HardwareSpec;

    fn deref(&self) -> &HardwareSpec {
        &self.0
    }
}

impl From<Hardware> for HardwareSpec {
    fn from(hardware: Hardware) -> Self {
        hardware.0
    }
}

impl TryFrom<HardwareSpec> for Hardware {
    type Error = PhysicalError;

    fn try_from(spec: HardwareSpec) -> Result<Self, PhysicalError> {
        Self::new(spec)
    }
}

impl Hardware {
    /// The name of the default machine.
    pub const DEFAULT_NAME: &str = PRESETS[0].0;

    /// The machine with these parameters, if each is in range and they fit together.
    pub fn new(spec: HardwareSpec) -> Result<Self, PhysicalError> {
        check_format(spec.format).and_then(|()| spec.check()).map_err(PhysicalError::Hardware)?;
        Ok(Self(spec))
    }

    /// The names of the built-in machines, which are those of Microsoft's resource estimator.
    pub fn names() -> impl Iterator<Item = &'static str> {
        PRESETS.into_iter().map(|(name, ..)| name)
    }

    /// The built-in machine with this name, in capitals or not.
    pub fn named(name: &str) -> Option<Self> {
        PRESETS
            .into_iter()
            .find(|preset| preset.0.eq_ignore_ascii_case(name))
            .map(Self::from_preset)
    }

    /// The built-in machine with this name, or else the one in the hardware file at this path.
    pub fn find(name_or_file: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = name_or_file.as_ref();
        if let Some(preset) = path.to_str().and_then(Self::named) {
            return Ok(preset);
        }
        if !path.exists() {
            let names = Self::names().collect::<Vec<_>>().join(", ");
            return Err(FileError::new(path, format!("neither a file nor one of {names}")));
        }
        Self::from_json(&files::read_text(path)?).map_err(|error| error.in_file(path))
    }

    /// Reads the text of a hardware file.
    pub fn from_json(text: &str) -> Result<Self, ParseError> {
        // The version comes first, because another format may have other fields.
        let Versioned { format } = files::parse_json(text)?;
        check_format(format).map_err(ParseError::new)?;
        Self::new(files::parse_json(text)?).map_err(ParseError::new)
    }

    fn from_preset(preset: Preset) -> Self {
        let (name, code, gate_time_ns, measurement_time_ns, clifford_error_rate, t_error_rate) =
            preset;
        Self(HardwareSpec {
            format: FILE_FORMAT,
            name: name.into(),
            code,
            gate_time_ns,
            measurement_time_ns,
            clifford_error_rate,
            t_error_rate,
            threshold: None,
            prefactor: None,
        })
    }
}

fn check_format(format: u32) -> Result<(), String> {
    match format {
        FILE_FORMAT => Ok(()),
        _ => Err(format!("this version reads hardware format {FILE_FORMAT}, not {format}")),
    }
}

impl HardwareSpec {
    /// The parameters of the default machine under another name. Change the fields that differ.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Hardware::default().0 }
    }

    fn check(&self) -> Result<(), String> {
        if self.gate_time_ns.is_some() != (self.code == Code::Surface) {
            return Err("gate_time_ns is needed for the code `surface`, and for no other".into());
        }
        let fields = [
            ("gate_time_ns", self.gate_time_ns, TIMES_NS),
            ("measurement_time_ns", Some(self.measurement_time_ns), TIMES_NS),
            ("clifford_error_rate", Some(self.clifford_error_rate), MIN_ERROR_RATE..=1.0),
            ("t_error_rate", Some(self.t_error_rate), MIN_ERROR_RATE..=MAX_T_ERROR_RATE),
            ("threshold", self.threshold, MIN_ERROR_RATE..=1.0),
            ("prefactor", self.prefactor, MIN_ERROR_RATE..=1.0),
        ];
        for (name, value, range) in fields {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (least, most) = range.into_inner();
                return Err(format!(
                    "{name} is {value:e}; it must lie between {least:e} and {most:e}"
                ));
            }
        }
        let (_, threshold) = self.fit();
        if self.clifford_error_rate >= threshold {
            return Err(format!("clifford_error_rate must be below the threshold, {threshold}"));
        }
        Ok(())
    }

    /// The prefactor and the threshold of the logical error rate.
    fn fit(&self) -> (f64, f64) {
        let (prefactor, threshold) = match self.code {
            Code::Surface => (0.03, 0.01),
            Code::MajoranaSurface => (0.08, 0.0015),
            Code::Floquet => (0.07, 0.01),
        };
        (self.prefactor.unwrap_or(prefactor), self.threshold.unwrap_or(threshold))
    }

    /// Of one patch in one logical cycle.
    pub(super) fn logical_error_rate(&self, distance: u32) -> f64 {
        let (prefactor, threshold) = self.fit();
        prefactor * (self.clifford_error_rate / threshold).powi(distance.div_ceil(2) as i32)
    }

    pub(super) fn patch_qubits(&self, distance: u32) -> u64 {
        let d = u64::from(distance);
        match self.code {
            Code::Surface | Code::MajoranaSurface => 2 * d * d,
            Code::Floquet => 4 * d * d + 8 * (d - 1),
        }
    }

    /// A logical cycle: `distance` rounds of syndrome measurement.
    pub(super) fn cycle_ns(&self, distance: u32) -> f64 {
        let (gates, measurements) = match self.code {
            Code::Surface => (4.0, 2.0),
            Code::MajoranaSurface => (0.0, 20.0),
            Code::Floquet => (0.0, 3.0),
        };
        let gate_time_ns = self.gate_time_ns.unwrap_or(0.0);
        (gates * gate_time_ns + measurements * self.measurement_time_ns) * f64::from(distance)
    }
}
