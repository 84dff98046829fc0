//! A routine of your own, counted, exported and simulated: Grover's search for one item.
//!
//!     cargo run --release --example grover

use std::f64::consts::FRAC_PI_4;

use qipm::{Builder, Error, Register, Routine};

fn grover(qubits: u128, item: u128) -> Routine {
    let spread = |c: &mut Builder, index: Register| index.iter().for_each(|qubit| c.h(qubit));
    let round = Routine::build("round", |c| {
        let index = c.register("index", qubits);
        let minus = c.scratch("minus", 1).at(0);
        let prepare_minus = |c: &mut Builder| {
            c.x(minus);
            c.h(minus);
        };
        c.conjugate(prepare_minus, |c| {
            c.when(index, item, |c| c.x(minus));
            c.conjugate(|c| spread(c, index), |c| c.when(index, 0, |c| c.x(minus)));
        });
    });
    Routine::build("grover", |c| {
        let index = c.register("index", qubits);
        spread(c, index);
        let rounds = FRAC_PI_4 * (qubits as f64 / 2.0).exp2();
        c.repeat(rounds as u128, |c| c.call(&round, [index]));
    })
}

fn main() -> Result<(), Error> {
    let small = grover(4, 11);
    println!("{}", small.to_qasm()?);
    println!("item 11 is found with probability {:.3}", small.simulate(0)?[11].norm_sqr());
    println!("among 2^128 items it takes {} T gates", grover(128, 11).count(1e-3)?.t_total());
    Ok(())
}
