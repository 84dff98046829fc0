use super::*;

const LP: &str = "NAME;ROWS; N z; G r; L s; E t;COLUMNS; x z 1 r 2; x t 1; y z 3 s 1;\
    RHS; b r 4 s 5; b t 2;BOUNDS; UP b x 9;ENDATA";

/// [`LP`] with every `old` replaced.
fn edited(old: &str, new: &str) -> Result<Model, ParseError> {
    assert!(LP.contains(old), "{old}");
    parse(&LP.replace(old, new).replace(';', "\n"))
}

#[test]
fn other_spellings_give_the_same_problem_and_warn_only_of_what_could_be_data() {
    let plain = edited("NAME", "NAME").unwrap();
    let cases = [
        (" y z 3 s 1", " y z 3 s 1 $ last column", None),
        (" x t 1", " x t 1 $ t 5", None),
        (" G r", " G r $demand", None),
        ("RHS;", "RHS;  * in tonnes;# by hand;* b r 7;", None),
        (" UP b x 9", " UP x 9 $ no set; PL y 0", None),
        (" UP b x 9", " UP b x 9; UP b y 1D+30", None),
        ("BOUNDS", "RANGES; w r 1e30 s -Infinity;BOUNDS", None),
        (" s", " $s", None),
        (" y ", " #y ", Some("line 10: `#y` is read as a name")),
        (" b t 2", " b t 2;  * b r 7", Some("line 14: `* b r 7` is skipped as a comment")),
        (" x t 1", " x t 1 $u 5", Some("line 9: `$u 5` is skipped as a comment")),
        (" UP b x 9", " UP b x 1; UP b x 9", Some("line 16: `x` has this bound in place")),
        (" E t", " E t; N spare", Some("line 7: `spare` is an N row")),
        ("NAME", "* Maximize profit;NAME", Some("line 1: this comment speaks of maximising")),
        ("NAME", "* Maximize -profit;NAME;OBJSENSE MIN", None),
        ("NAME", "* Format:     Free MPS;NAME", Some("line 1: GLPK does not record")),
    ];
    for (old, new, warning) in cases {
        let model = edited(old, new).unwrap();
        assert_eq!(model.problem, plain.problem, "{new}");
        assert_eq!(model.warnings.len(), usize::from(warning.is_some()), "{new}");
        assert!(warning.is_none_or(|start| model.warnings[0].starts_with(start)), "{new}");
    }
    assert_eq!(edited(" b ", " *b* ").unwrap().problem, plain.problem);
}

#[test]
fn an_infinite_range_opens_one_side_of_an_equality() {
    for (range, relation) in [("1e20", " G t"), ("-inf", " L t")] {
        let ranged = edited("BOUNDS", &format!("RANGES; w t {range};BOUNDS"));
        assert_eq!(ranged.unwrap().problem, edited(" E t", relation).unwrap().problem);
    }
    let error = edited("s 5; b t 2", "s 1e30;RANGES; w s 1e30").unwrap_err();
    assert!(error.line == Some(14) && error.cause.contains("infinite right-hand side"), "{error}");
}

#[test]
fn a_column_that_only_a_bound_declares_is_a_column_of_zeros() {
    let model = edited("ENDATA", " UP b idle 7;ENDATA").unwrap();
    let declared = LP.replace("RHS", " idle z 0;RHS").replace("ENDATA", " UP b idle 7;ENDATA");
    assert_eq!(model.problem, parse(&declared.replace(';', "\n")).unwrap().problem);
    assert!(model.warnings[0].starts_with("line 16: `idle` is not in COLUMNS"));
}

#[test]
fn a_negative_upper_bound_is_doubted_only_without_a_lower_one() {
    assert!(edited("x 9", "x -9").unwrap().warnings[0].starts_with("line 15: `x` has a negative"));
    assert!(edited("x 9", "x -9; MI b x").unwrap().warnings.is_empty());
}
