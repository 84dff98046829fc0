//! What release 0.1 made public is still there, and still behaves as its users' programs expect.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::ExitCode;

use clap::ValueEnum;
use num_complex::Complex64;
use qipm::{
    Backend, Builder, Cost, Count, Error, Preset, Problem, Qubit, Register, Routine, Settings,
    Solution, Status,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Compiles only if the type has these traits, and can be shared among threads.
macro_rules! has_traits {
    ($($type:ty: $($bound:path),*;)+) => {$(
        const _: fn() = || {
            fn require<T: Debug + Send + Sync + Unpin $(+ $bound)*>() {}
            require::<$type>();
        };
    )+};
}

has_traits! {
    Backend: Copy, Eq, Serialize, ValueEnum, UnwindSafe, RefUnwindSafe;
    Cost: Clone, PartialEq, UnwindSafe, RefUnwindSafe;
    Count: Clone, Ord, Display, UnwindSafe, RefUnwindSafe;
    Error: Clone, Eq, std::error::Error, UnwindSafe, RefUnwindSafe;
    Preset: Copy, Ord, Hash, Display, Serialize, DeserializeOwned, ValueEnum, UnwindSafe, RefUnwindSafe;
    Problem: UnwindSafe, RefUnwindSafe;
    Qubit: Copy, Eq, Into<Register>, UnwindSafe, RefUnwindSafe;
    Register: Copy, Eq, UnwindSafe, RefUnwindSafe;
    Routine: Clone;
    Settings: Clone, Default, UnwindSafe, RefUnwindSafe;
    Solution: Clone, UnwindSafe, RefUnwindSafe;
    Status: Copy, Eq, Display, Serialize, DeserializeOwned, UnwindSafe, RefUnwindSafe;
}

/// Compiles only if each function has this type.
macro_rules! has_types {
    ($($function:expr => $type:ty;)+) => {$(const _: $type = $function;)+};
}

type Fallible<T> = Result<T, Error>;

has_types! {
    qipm::run => fn() -> ExitCode;
    |path| Problem::read(path) => fn(&str) -> Fallible<Problem>;
    Problem::solve => fn(&Problem, &Settings) -> Fallible<Solution>;
    Settings::preset => fn(Settings, Preset) -> Settings;
    Settings::backend => fn(Settings, Backend) -> Settings;
    Settings::eps => fn(Settings, f64) -> Settings;
    Settings::seed => fn(Settings, u64) -> Settings;
    Solution::status => fn(&Solution) -> Status;
    Solution::objective => fn(&Solution) -> Option<f64>;
    Solution::dimacs => fn(&Solution) -> Option<[f64; 6]>;
    Solution::iterations => fn(&Solution) -> usize;
    Solution::cost => fn(&Solution) -> Option<Cost>;
    Solution::to_csdp => fn(&Solution) -> &str;
    Count::to_u128 => fn(&Count) -> Option<u128>;
    Count::to_f64 => fn(&Count) -> f64;
    Cost::qubits => fn(&Cost) -> Count;
    |cost| cost.gate_counts().collect() => fn(&Cost) -> Vec<(&str, Count)>;
    Cost::t_total => fn(&Cost) -> Count;
    Cost::t_depth => fn(&Cost) -> Count;
    Cost::qram_queries => fn(&Cost) -> Count;
    Cost::to_json => fn(&Cost) -> String;
    |name, write| Routine::build(name, write) => fn(&str, fn(&mut Builder)) -> Routine;
    Routine::adjoint => fn(&Routine) -> Routine;
    Routine::controlled => fn(&Routine) -> Routine;
    Routine::count => fn(&Routine, f64) -> Fallible<Cost>;
    Routine::to_qasm => fn(&Routine) -> Fallible<String>;
    Routine::simulate => fn(&Routine, u128) -> Fallible<Vec<Complex64>>;
    Register::at => fn(Register, u128) -> Qubit;
    Register::slice => fn(Register, Range<u128>) -> Register;
    |register| register.iter().collect() => fn(Register) -> Vec<Qubit>;
}

#[test]
fn every_method_of_the_builder_still_writes_its_gates() {
    let flip = Routine::build("flip", |c| {
        let wire = c.register("wire", 1);
        c.x(wire.at(0));
    });
    let routine = Routine::build("all", |c| {
        let (wires, spare) = (c.register("wires", 2), c.scratch("spare", 1));
        let [first, second] = [0, 1].map(|index| wires.at(index));
        c.conjugate(|c| c.h(first), |c| c.z(first));
        c.repeat(2, |c| c.t(first));
        c.s(first);
        c.when(first, 1, |c| c.call(&flip, [second.into()]));
        c.repeat(2, |c| c.cx(second, spare.at(0)));
        c.ry(0.0, first);
        c.rz(0.0, first);
    });
    assert!((routine.simulate(0).unwrap()[0b11] + 1.0).norm() < 1e-12);
}

#[test]
fn its_functions_fail_only_in_the_two_ways_that_it_knew() {
    assert!(matches!(Problem::read("no-such-file"), Err(Error::BadInput(_))));
    assert!(matches!(Problem::read("Cargo.toml"), Err(Error::BadInput(_))));
    let problem = Problem::read("examples/hyperbola.dat-s").unwrap();
    assert!(matches!(problem.solve(&Settings::default().eps(2.0)), Err(Error::BadInput(_))));
    let beyond_gates = Settings::default().preset(Preset::Paper).backend(Backend::Gate);
    let large = crate::jobs::random_problem(60);
    assert!(matches!(large.solve(&beyond_gates), Err(Error::OutOfReach(_))));
}

#[test]
fn its_choices_keep_their_names_on_a_command_line() {
    fn names<T: ValueEnum>() -> Vec<String> {
        let name = |value: &T| value.to_possible_value().unwrap().get_name().into();
        T::value_variants().iter().map(name).collect()
    }
    assert_eq!(names::<Preset>()[..2], ["best", "paper"]);
    assert_eq!(
        names::<Backend>()[..7],
        ["auto", "gate", "block", "model", "exact", "chebyshev", "cg"]
    );
}
