//! Tests that use the `qipm` command as users do. One binary, so that they link once.

mod bound;
mod circuit_jobs;
mod cones;
mod estimate;
mod export;
mod expressions;
mod imports;
mod in_memory;
mod layout;
mod lowering;
mod machines;
mod outputs;
mod planner;
mod problems;
mod qasm;
mod quantum;
mod readers;
mod refusals;
mod second_order;
mod signals;
mod simulate;
mod solve;
mod support;
mod tables;
mod verdicts;
