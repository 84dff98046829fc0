//! Code that stands outside the library, and so can use only what the library makes public.

// Compiling the command here shows that it needs nothing private.
#[path = "../../src/cli/mod.rs"]
#[expect(dead_code, reason = "the command is compiled, and only its own unit tests are run")]
mod cli;

// These are the examples as release 0.1 had them, and are never edited.
#[path = "examples-0.1/grover.rs"]
#[expect(dead_code, reason = "its `main` is private, so it can be compiled but not called")]
#[rustfmt::skip]
mod grover_0_1;
#[path = "examples-0.1/solve.rs"]
#[expect(dead_code, reason = "its `main` is private, so it can be compiled but not called")]
#[rustfmt::skip]
mod solve_0_1;

mod documents;
mod features;
mod jobs;
mod release_0_1;
