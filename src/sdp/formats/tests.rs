use super::solution::parse_point;
use super::*;
use crate::linalg::{BlockMatrix, Vector};
use crate::sdp::{PairFamily, Point, generate};

const SDPA: &str = "2;2;2 -1;1 2;0 1 1 2 -1;1 1 1 1 1;1 2 1 1 3;2 1 2 2 1";
const CBF: &str = "VER;3;OBJSENSE;MIN;VAR;2 1;L+ 2;CON;1 1;L= 1;ACOORD;2;0 0 1;0 1 1";
const MPS: &str = "NAME;ROWS; N z; L r;COLUMNS; x z 1 r 2;RHS; b r 4;BOUNDS; UP b x 1;ENDATA";

fn parsed(lines: &str, extension: &str) -> Result<Model, ParseError> {
    parse(&lines.replace(';', "\n"), extension)
}

#[test]
fn dense_and_sparse_sdpa_give_one_problem_under_any_extension() {
    let braces =
        "2;2;(2, -1) = blocks;{1, 2};{{0,-1},{-1,0}} {0};{{1,0},{0,0}} {3};{{0,0},{0,1}} {0}";
    let bare = "2;2;2 -1;1 2;0 -1 -1 0 0;1 0 0 0 3;0 0 0 1 0";
    for (text, extension) in [(braces, "dat-s"), (braces, "mps"), (bare, "dat"), (SDPA, "dat")] {
        assert_eq!(parsed(text, extension), parsed(SDPA, "dat-s"), "{text}");
    }
}

#[test]
fn sdpa_that_could_be_sparse_or_dense_is_read_with_a_warning() {
    let both = "1;1;-5;1;0 1 2 2 7;1 1 2 2 1";
    let sparse = parsed(both, "dat").unwrap();
    assert_eq!(sparse.problem, parsed(both, "dat-s").unwrap().problem);
    assert!(sparse.warnings[0].starts_with("line 5: the matrices are read as sparse"));

    let dense = parsed("1;1;-5;1;0 1 2 2 7;1 1 2 9 1", "dat").unwrap();
    let braced = parsed("1;1;-5;1;{0 1 2 2 7};{1 1 2 9 1}", "dat").unwrap();
    assert!(dense.problem == braced.problem && braced.warnings.is_empty());
    assert!(dense.warnings[0].starts_with("line 6: this is no sparse entry"));
}

#[test]
fn an_sdpa_comment_is_skipped_in_silence_only_if_it_is_prose() {
    for section in ["*INTEGERS*", "* Integer variables;* 2", "** integer: 1, 2", "*RANK-1;*1"] {
        let error = parsed(&format!("{SDPA};{section}"), "dat-s").unwrap_err();
        assert!(error.line == Some(9) && error.cause.contains("not supported"), "{section}");
    }
    assert_eq!(parsed(&format!("* integer data;{SDPA} * last"), "dat-s"), parsed(SDPA, "dat-s"));
    let cut = parsed(&format!("{SDPA}.#INF"), "dat-s").unwrap();
    assert!(cut.warnings[0].starts_with("line 8: `#INF` touches a number"));
}

#[test]
fn cbf_version_4_is_read_as_version_3() {
    assert_eq!(parsed(&CBF.replace("VER;3", "VER;4"), "").unwrap(), parsed(CBF, "").unwrap());
}

#[test]
fn fixed_mps_may_have_spaces_in_names() {
    let fixed = "NAME;ROWS; N  the cost; L  a row;COLUMNS;\
        \x20   x         the cost  1              a row     2;RHS;\
        \x20             a row     4;BOUNDS; UP           x         1;ENDATA";
    assert_eq!(parsed(fixed, "txt").unwrap().problem, parsed(MPS, "txt").unwrap().problem);
}

#[test]
fn faults_are_named_with_their_line() {
    let cases = [
        (SDPA, "2 -1", "2 0", 3, "size 0"),
        (SDPA, "2 -1", "9000 -1", 3, "limit"),
        (SDPA, "2;2;", "99999999999999999999;2;", 1, "limit"),
        (SDPA, ";1 2;", ";1,5 2;", 4, "follows"),
        (SDPA, "1 1 3", "1 1 3,5", 7, "has 6"),
        (SDPA, "1 1 3", "1 1 nan", 7, "not a finite"),
        (SDPA, "1 1 3", "1 1 3;1 2 1 1 4", 8, "line 7"),
        (SDPA, "2 1 2 2", "3 1 2 2", 8, "outside"),
        (SDPA, "1 1 3", "1 1 3;*INTEGER", 8, "integer"),
        (CBF, "L+ 2", "EXP 2", 7, "exponential"),
        (CBF, "L+ 2", "ONENORM 2", 7, "`ONENORM` is not supported"),
        (CBF, "VER;3", "VER;5", 2, "version 5"),
        (CBF, "L+ 2", "L+ 3", 7, "add up"),
        (CBF, "CON;", "INT;1;0;CON;", 9, "integer"),
        (CBF, "0 1 1", "0 2 1", 14, "not declared"),
        (CBF, "0 1 1", "0 0 1", 14, "line 13"),
        (CBF, ";0 1 1", "", 13, "ends inside"),
        (MPS, " x z", " m 'MARKER' 'INTORG'; x z", 6, "integer"),
        (MPS, "UP b x 1", "BV b x", 10, "integer"),
        (MPS, "UP b x 1", "UP b x -inf", 10, "finite"),
        (MPS, "b r 4", "b q 4", 8, "not declared"),
        (MPS, "ENDATA", "QUADOBJ; x x 1;ENDATA", 11, "quadratic"),
        (MPS, ";ENDATA", "", 10, "cut short"),
    ];
    for (text, good, bad, line, cause) in cases {
        let error = parsed(&text.replacen(good, bad, 1), "dat-s").unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(cause), "{bad}: {error}");
    }
}

#[test]
fn a_fault_in_one_word_is_placed_at_its_column() {
    // A caret stands before the word at fault.
    let cases = [
        (SDPA, "2;2;", " ^30000;2;"),
        (SDPA, "2;2;", "2;  ^0;"),
        (SDPA, "2 -1", "(2, ^0)"),
        (SDPA, ";1 2;", ";1 2 ^3;"),
        (SDPA, "1 1 3", "1 ^2 3"),
        (SDPA, "1 1 3", "1 1 ^1e99 * large"),
        (SDPA, "1 1 3", "1 1 3,^5"),
        (SDPA, "1 1 3", "1 1 3;1 2 1 1 ^4"),
        (SDPA, "1 1 3", "1 1 3;*^INTEGER"),
        (SDPA, "0 1 1 2 -1", "{{0, -1}, {^x"),
        (CBF, "VER;3", "VER; ^5"),
        (CBF, "MIN", "  ^LEAST"),
        (CBF, "L+ 2", " ^EXP 2"),
        (CBF, "L+ 2", "L+ ^3"),
        (CBF, "0 1 1", " ^1 1 1"),
        (CBF, "0 1 1", "0 ^2 1"),
        (CBF, "0 1 1", "0 1 1 ^1"),
        (CBF, "0 1 1", "0 1 1;PSDVAR;1;2;FCOORD;1;0 0 ^2 1 1"),
        (CBF, "0 1 1", "0 1 1;PSDVAR;1;2;FCOORD;1;0 0 1 ^2 1"),
        (MPS, " L r", " ^K r"),
        (MPS, " L r", " L r; L ^r"),
        (MPS, "z 1 r 2", "z 1 ^q 2"),
        (MPS, "z 1 r 2", "z 1 r ^two"),
        (MPS, "UP b x 1", "^BV b x"),
        (MPS, "UP b x 1", "UP b x ^-inf"),
        (MPS, "UP b x 1", "UP b x 1; LO ^other x 0"),
        (MPS, "NAME", "NAME;OBJNAME ^cost"),
    ];
    for (text, good, bad) in cases {
        let marked = text.replacen(good, bad, 1);
        let before: Vec<_> = marked.split('^').next().unwrap().split(';').collect();
        let place = (Some(before.len()), Some(before[before.len() - 1].len() + 1));
        let error = parsed(&marked.replace('^', ""), "dat-s").unwrap_err();
        assert_eq!((error.line, error.column), place, "{bad}: {error}");
    }
    let problem = parsed(SDPA, "dat-s").unwrap().problem;
    for (text, column) in [("1 x", 3), ("1 2 3", 5), ("1 2\n1 7 1 1 1", 3)] {
        assert_eq!(parse_point(text, &problem).unwrap_err().column, Some(column), "{text}");
    }
}

#[test]
fn no_change_of_one_word_makes_a_reader_or_presolve_panic() {
    let words = [
        "", "0", "-1", "1", "3", "1e60", "1e-300", "x", "é", ";", "{", "FR", "Q", "RHS", "$", "*",
        "#",
    ];
    for text in [SDPA, CBF, MPS] {
        let parts: Vec<_> = text.split_inclusive([' ', ';']).collect();
        let mut presolved = 0;
        for (index, part) in parts.iter().enumerate() {
            let separator = part.trim_start_matches(|c| c != ' ' && c != ';');
            for word in words {
                let (before, after) = (parts[..index].concat(), parts[index + 1..].concat());
                match parsed(&format!("{before}{word}{separator}{after}"), "") {
                    Ok(model) => {
                        drop(crate::sdp::presolve(&model.problem));
                        presolved += 1;
                    }
                    Err(error) => assert!(!error.cause.is_empty()),
                }
            }
        }
        assert!(presolved >= parts.len(), "only {presolved} changes of {text} reached presolve");
    }
}

#[test]
fn written_problems_and_points_read_back_exactly() {
    for family in [PairFamily::Maxcut, PairFamily::Theta, PairFamily::Random, PairFamily::Lp] {
        let problem = generate(family, 5, None, 1).unwrap();
        let model = parse(&sdpa_text(&problem, "title"), "dat-s").unwrap();
        assert_eq!(model.problem, problem);
        let y = Vector::from_fn(problem.a.len(), |row, _| 1e-9 / (row + 3) as f64);
        let s = problem.apply_transpose(&y);
        let point = Point { x: BlockMatrix::identity(&problem.structure), y, s };
        assert_eq!(parse_point(&model.declared_point(&point).csdp_text(None), &problem), Ok(point));
    }
}
