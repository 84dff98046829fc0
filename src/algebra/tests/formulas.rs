//! Reading formulas.

use super::*;
use crate::error::Error;

fn matrices() -> [ComplexMatrix; 3] {
    let rng = &mut generator(4);
    [[2, 2], [2, 2], [2, 3]].map(|size| random_matrix(size, true, rng))
}

fn parse(formula: &str) -> Result<BlockEncoding, Error> {
    BlockEncoding::parse(formula, |name| {
        let matrix =
            matrices().into_iter().nth(["A", "B_2", "Ψ"].iter().position(|it| *it == name)?)?;
        BlockEncoding::of(Leaf::from(matrix).named(name)).ok()
    })
}

#[test]
fn a_formula_means_what_it_does_on_paper_and_is_displayed_as_one_that_reads_back() {
    let ([a, b, wide], i) = (matrices(), ComplexMatrix::identity(2, 2));
    let mut blocks = ComplexMatrix::zeros(4, 5);
    blocks.view_mut((0, 0), (2, 3)).copy_from(&wide);
    blocks.view_mut((0, 3), (2, 2)).copy_from(&-&i);
    blocks.view_mut((2, 3), (2, 2)).copy_from(&a);
    let gram = a.adjoint() * &a;
    for (formula, expected) in [
        ("A*B_2 + 2*A - B_2/4", &a * &b + a.scale(2.0) - b.scale(0.25)),
        ("-A^2 @ Ψ", -&a * &a * &wide),
        ("A**-1 * (1 - 2.5e-1j)", a.clone().try_inverse().unwrap() * c64(1.0, -0.25)),
        ("Ψ.T * A' * conj(B_2)", wide.transpose() * a.adjoint() * b.conjugate()),
        ("(2*I - A)*(I*pi/2)", (i.scale(2.0) - &a).scale(std::f64::consts::FRAC_PI_2)),
        ("kron(A, eye(2), Ψ)/sqrt(4)", a.kronecker(&i).kronecker(&wide).scale(0.5)),
        ("[Ψ, -I; 0, A]", blocks),
        ("sqrt(A'*A)^2", gram.clone()),
        ("power(A'*A, 0.5, 1e6)^2 * inv(A, 1e6)", a.adjoint()),
        (
            "pinv([I, I; eye(2), eye(2)])",
            ComplexMatrix::from_element(2, 2, 0.25.into()).kronecker(&i),
        ),
        ("chebyshev(A†·A, 1, 1, 1)", &gram + (&gram * &gram).scale(2.0)),
        (
            "exp(-2i*(A'*A)) - cos(A'*A, 2)",
            -parse("sin(2*(A'*A))").unwrap().matrix().unwrap() * Complex64::I,
        ),
        ("step(A'*A, -1, 0.5) * gaussian(eye(2), 2, 1) * exp(eye(2), 0)", i.clone()),
    ] {
        let encoding = parse(formula).unwrap();
        assert!((encoding.matrix().unwrap() - &expected).norm() < 1e-12, "{formula}");
        let again = parse(&encoding.to_string()).unwrap();
        assert!((again.matrix().unwrap() - &expected).norm() < 1e-12, "{encoding}");
    }
}

#[test]
fn a_fault_is_named_at_its_column() {
    // A caret stands before the place at fault.
    for (marked, cause) in [
        ("A + ^C", "no matrix is named `C`"),
        ("Ψ ^* A", "`Ψ`, which is 2 × 3, and `A`, which is 2 × 2, cannot be multiplied"),
        ("A ^+ 1", "only times `I`"),
        ("A ^B_2", "expected an operator"),
        ("^2A", "write a product with `*`"),
        ("(A + B_2^", "expected `)`, found the end"),
        ("A ^/ B_2", "a matrix has `inv`"),
        ("A + ^log(A)", "`log` is none of the functions"),
        ("^symkron(A)", "called as `symkron(A, B)`"),
        ("^kron(A, I)", "write `eye(N)`"),
        ("^[A, 0; 0, 0]", "needs a block that is not zero"),
        ("^[A; Ψ]", "block column 1 has 2 columns, but `Ψ` in it has 3"),
        ("0 ^* A", "not zero"),
        ("^exp(A)", "must be Hermitian"),
        ("^3", "expected a matrix"),
    ] {
        let Err(Error::Parse(fault)) = parse(&marked.replace('^', "")) else { panic!("{marked}") };
        let column = marked.chars().position(|letter| letter == '^').map(|at| at + 1);
        assert!(fault.column == column && fault.cause.contains(cause), "{marked}: {fault}");
    }
}

#[test]
fn a_formula_past_a_limit_is_refused_at_once() {
    for formula in [
        format!("{}A{}", "(".repeat(100_000), ")".repeat(100_000)),
        format!("{}A", "-".repeat(100_000)),
        "(A^100)^1000".into(),
        "A^1e300".into(),
        format!("kron(A{})", ", Ψ".repeat(200)),
        "kron(eye(1e18), eye(1e18), eye(1e18))".into(),
    ] {
        let message = parse(&formula).unwrap_err().to_string();
        assert!(
            ["limited", "at most", "between"].iter().any(|it| message.contains(it)),
            "{message}"
        );
    }
}

#[test]
fn no_sequence_of_words_makes_the_reader_or_the_compiler_panic() {
    let words = "A A B_2 Ψ I 0 2 1e300 1e-300 0.5 3i pi + - * * / ^ ' .T ( ) ) ) , , ; [ ] inv( pinv( sqrt( \
                 kron( symkron( eye( exp( sign( step( cos( gaussian( chebyshev( evolution( amplify( (A+A')";
    let (words, rng) = (Vec::from_iter(words.split(' ')), &mut generator(5));
    let leaves = ["A", "B_2", "Ψ"].map(|name| (name, parse(name).unwrap()));
    let mut compiled = 0;
    for _ in 0..60_000 {
        let length = rng.random_range(1..8);
        let formula = Vec::from_iter((0..length).map(|_| words[rng.random_range(0..words.len())]));
        let named = |name: &str| leaves.iter().find(|it| it.0 == name).map(|it| it.1.clone());
        let Ok(encoding) = BlockEncoding::parse(&formula.join(" "), named) else { continue };
        let options = options(QramModel::Multiplexor);
        if let Ok(design) = Design::new(&encoding, &options, 1e-3, &|| Ok(())) {
            let circuit = design.circuit(options.qram, Detail::Shape).unwrap();
            assert!(circuit.alpha.is_normal() && circuit.error().is_finite(), "{encoding}");
            compiled += 1;
        }
    }
    assert!(compiled > 100, "{compiled}");
}
