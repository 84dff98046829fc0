//! The flags that give matrices and say how to compile them, shared by `export` and `estimate`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use qipm::encoding::{Construction, Leaf, read_matrix, read_pauli_sum};
use qipm::job::Goal;
use qipm::{BlockEncoding, Choice};

use super::choice::choice;
use super::output::{Failure, Global, Outcome};

/// A formula gives these names a meaning of its own.
const RESERVED: [&str; 3] = ["I", "pi", "π"];

/// A value that may be meant for one matrix of a formula, as in `A=a.csv`.
#[derive(Clone, PartialEq)]
pub(super) struct Named<T> {
    name: Option<String>,
    value: T,
}

fn split(text: &str) -> Named<&str> {
    let is_name = |name: &str| {
        name.starts_with(|first: char| !first.is_ascii_digit())
            && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    match text.split_once('=').filter(|(name, _)| is_name(name)) {
        Some((name, value)) => Named { name: Some(name.into()), value },
        None => Named { name: None, value: text },
    }
}

fn named_path(text: &str) -> Result<Named<PathBuf>, String> {
    let Named { name, value } = split(text);
    match name {
        Some(name) if RESERVED.contains(&name.as_str()) => {
            Err(format!("the name `{name}` is taken"))
        }
        name => Ok(Named { name, value: value.into() }),
    }
}

pub(super) fn named_construction(text: &str) -> Result<Named<Construction>, String> {
    let Named { name, value } = split(text);
    let all = Vec::from_iter(Construction::ALL.iter().map(|it| it.name())).join(", ");
    Ok(Named { name, value: Construction::named(value).ok_or(format!("expected one of {all}"))? })
}

/// The help of `--construction`, with what each value means.
pub(super) fn construction_help() -> String {
    let each = Construction::ALL.iter().map(|it| format!("\n- {it}: {}", it.description()));
    format!(
        "How the matrices are encoded; NAME=CONSTRUCTION is for one matrix of a formula [default: \
         frobenius; svd under a Chebyshev series or exp; pauli for --pauli]\n{}",
        String::from_iter(each)
    )
}

#[derive(clap::Args, Default)]
pub(super) struct Compiler {
    /// How the matrices are encoded: frobenius, mu, sparse, pre-rotated, svd or pauli
    #[arg(long, aliases = ["normalisation", "normalization"], long_help = construction_help(), value_parser = named_construction)]
    pub construction: Vec<Named<Construction>>,
    /// Choose the open constructions, and where to amplify, for the least of this. Counts other
    /// than qubits are multiplied by α
    #[arg(long, alias = "minimise", value_name = "GOAL", value_parser = choice::<Goal>())]
    pub minimize: Option<Goal>,
}

impl Compiler {
    /// The construction that is given for the matrix of this name, or else for all.
    pub fn construction(&self, name: Option<&str>) -> Option<Construction> {
        let given = |name| self.construction.iter().rfind(|it| it.name.as_deref() == name);
        given(name).or(given(None)).map(|it| it.value)
    }

    /// Refuses a construction for a matrix that is not among the `names`.
    pub fn require_known(&self, is_known: impl Fn(&str) -> bool) -> Outcome {
        let mut names = self.construction.iter().filter_map(|it| it.name.as_deref());
        names.find(|name| !is_known(name)).map_or(Ok(()), |name| {
            Err(Failure::bad_input(format!(
                "--construction: no matrix of a formula is named `{name}`"
            )))
        })
    }

    /// Reads one matrix that is not part of a formula.
    pub fn matrix(&self, path: &Path, name: &str, global: &Global) -> Outcome<BlockEncoding> {
        self.require_known(|_| false)?;
        self.encode(File::Matrix(path).read(global)?, name, path.display())
    }

    fn encode(
        &self,
        mut leaf: Leaf,
        name: &str,
        source: impl std::fmt::Display,
    ) -> Outcome<BlockEncoding> {
        leaf.construction = self.construction(Some(name));
        let encoding =
            BlockEncoding::of(leaf.named(name)).map_err(|error| Failure::about(source, error))?;
        Ok(self.minimize.into_iter().try_fold(encoding, BlockEncoding::minimizing)?)
    }
}

#[derive(Clone, Copy)]
enum File<'a> {
    Matrix(&'a Path),
    Pauli(&'a Path),
}

impl<'a> File<'a> {
    fn path(self) -> &'a Path {
        let (Self::Matrix(path) | Self::Pauli(path)) = self;
        path
    }

    fn read(self, global: &Global) -> Outcome<Leaf> {
        Ok(match self {
            Self::Matrix(path) => global.read(read_matrix(path))?.into(),
            Self::Pauli(path) => global.read(read_pauli_sum(path))?.into(),
        })
    }

    /// Reads the only matrix of a circuit.
    fn alone(self, compiler: &Compiler, q: Option<f64>, global: &Global) -> Outcome<BlockEncoding> {
        compiler.require_known(|_| false)?;
        let mut leaf = self.read(global)?;
        leaf.q = q;
        compiler.encode(leaf, "A", self.path().display())
    }
}

/// The one matrix of a circuit.
#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(super) struct Operand {
    /// CSV or plain text, Matrix Market, or .npy; real or complex
    #[arg(long, value_name = "F")]
    matrix: Option<PathBuf>,
    /// A sum of Pauli strings in place of --matrix, with one term a line, such as `0.5 XIZ`
    #[arg(long, value_name = "F")]
    pauli: Option<PathBuf>,
}

impl Operand {
    fn file(&self) -> File<'_> {
        let matrix = self.matrix.as_deref().map(File::Matrix);
        matrix.or(self.pauli.as_deref().map(File::Pauli)).expect("clap requires one")
    }

    pub fn path(&self) -> &Path {
        self.file().path()
    }

    pub fn read(
        &self,
        compiler: &Compiler,
        q: Option<f64>,
        global: &Global,
    ) -> Outcome<BlockEncoding> {
        self.file().alone(compiler, q, global)
    }
}

/// The matrices of a formula.
#[derive(clap::Args, Default, PartialEq)]
pub(super) struct NamedFiles {
    /// A matrix or a vector: CSV or plain text, Matrix Market, or .npy; real or complex
    #[arg(long = "matrix", value_name = "NAME=F", value_parser = named_path)]
    matrices: Vec<Named<PathBuf>>,
    /// A sum of Pauli strings, with one term a line, such as `0.5 XIZ`
    #[arg(long = "pauli", value_name = "NAME=F", value_parser = named_path)]
    paulis: Vec<Named<PathBuf>>,
}

impl NamedFiles {
    fn files(&self) -> impl Iterator<Item = (Option<&str>, File<'_>)> {
        let matrices = self.matrices.iter().map(|it| (it.name.as_deref(), File::Matrix(&it.value)));
        matrices.chain(self.paulis.iter().map(|it| (it.name.as_deref(), File::Pauli(&it.value))))
    }

    pub fn paths(&self) -> Vec<&Path> {
        self.files().map(|(_, file)| file.path()).collect()
    }

    /// Reads the matrix of a circuit that has only one, if a file is given.
    pub fn only(&self, compiler: &Compiler, global: &Global) -> Outcome<Option<BlockEncoding>> {
        match Vec::from_iter(self.files())[..] {
            [] => compiler.require_known(|_| false).map(|()| None),
            [(_, file)] => file.alone(compiler, None, global).map(Some),
            _ => Err(Failure::bad_input("only a formula takes more than one --matrix or --pauli")),
        }
    }

    /// Reads the files and then the formula. A name that has no file stands for `shape`, if given.
    pub fn formula(
        &self,
        formula: &str,
        compiler: &Compiler,
        shape: Option<Leaf>,
        global: &Global,
    ) -> Outcome<BlockEncoding> {
        let mut unused = BTreeMap::new();
        for (name, file) in self.files() {
            let path = file.path().display();
            let name =
                name.ok_or_else(|| Failure::bad_input(format!("{path}: name it, as in A={path}")))?;
            if unused.insert(name, compiler.encode(file.read(global)?, name, &path)?).is_some() {
                return Err(Failure::bad_input(format!(
                    "{path}: another matrix is named `{name}` too"
                )));
            }
        }
        let (mut used, mut fault) = (Vec::new(), Ok(()));
        let encoding = BlockEncoding::parse(formula, |name| {
            used.push(name.to_owned());
            let by_shape =
                || compiler.encode(shape.clone()?, name, name).map_err(|it| fault = Err(it)).ok();
            unused.remove(name).or_else(by_shape)
        });
        let encoding = fault.and(encoding.map_err(|error| Failure::about("the formula", error)))?;
        compiler.require_known(|name| used.iter().any(|it| it == name))?;
        unused
            .keys()
            .for_each(|name| global.warn(format_args!("the formula does not use `{name}`")));
        Ok(encoding)
    }
}
