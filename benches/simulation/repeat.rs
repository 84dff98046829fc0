//! Prints the least seconds in which one process simulates a circuit, over some runs.
//!
//! The peers are timed in this way. For a tiny circuit it matters, since a first run spends most of
//! its time on faulting in pages. Each run starts from the parsed file, and keeps nothing.

use std::error::Error;

use qipm::Circuit;
use qipm::job::simulate::{self, Precision, Request};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [file, precision, runs] = &arguments[..] else {
        return Err("usage: repeat_simulation FILE double|single RUNS".into());
    };
    let mut request = Request::new(Circuit::read(file)?);
    request.precision = if precision == "single" { Precision::Single } else { Precision::Double };
    request.timing = true;
    let mut least = f64::INFINITY;
    for _ in 0..runs.parse()? {
        least = least.min(simulate::run(request.clone(), &())?.seconds.ok_or("no time")?);
    }
    println!("{least}");
    Ok(())
}
