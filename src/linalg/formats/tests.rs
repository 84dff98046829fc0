use num_complex::c64;

use super::*;
use crate::linalg::{ComplexMatrix, Matrix};

fn parse(bytes: &[u8]) -> Result<Matrix, ParseError> {
    super::parse(bytes, &mut Warnings::default())
}

fn npy(description: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {description}, }}\n");
    [npy::SIGNATURE, &[1, 0], &(header.len() as u16).to_le_bytes(), header.as_bytes(), data]
        .concat()
}

#[test]
fn every_way_of_saving_a_matrix_gives_the_same_one() {
    let expected = Matrix::from_row_slice(2, 3, &[1.5, 0.0, -2.0, 4.0, 0.25, 6.0]);
    let texts = [
        "1.5,0,-2\n4,0.25,6",
        "# comment\n 1.5  0 -2e0\n\n4 .25 +6\n",
        "\u{feff}sep=;\r\nMy matrix;;\r\n;;\r\n1,5;0;\u{2212}2;\r\n4;0,25;6;\r\n",
        "1,5\t0\t-2\n4\t0,25\t6",
        "\"1,5\",0,-2\n4,\"0,25\",6",
        ",0,1,2\n0,1.5,0,-2\n1,4,0.25,6",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,0,-2\n\"2\",4,0.25,6",
        "\"V1\" \"V2\" \"V3\"\n\"1\" 1.5 0 -2\n\"2\" 4 0.25 6",
        "% from a Matrix Market array\n1.5 0 -2\n4 .25 6",
        "%%Matrix Market matrix array real general\n2 3\n1.5\n4\n0\n.25\n-2\n6",
        "%MatrxMarket matrix array complex general (mine)\n2 3\n1.5 0\n4 0\n0 0\n.25 0\n-2 0\n6 0",
        "name,a,b,c\nfirst,1.5,0,-2\nsecond,4,0.25,6",
        "%%MatrixMarket matrix array real general\n% c\n2 3\n1.5\n4\n0\n.25\n-2\n6",
        "%%matrixmarket MATRIX coordinate real general\n2 3 5\n1 1 1.5\n1 3 -2\n2 1 4\n2 2 .25\n2 3 6",
    ];
    for text in texts {
        assert_eq!(parse(text.as_bytes()).as_ref(), Ok(&expected), "{text}");
    }
    let by_rows: Vec<_> = expected.transpose().iter().flat_map(|x| x.to_le_bytes()).collect();
    let by_columns: Vec<_> = expected.iter().flat_map(|&x| (x as f32).to_be_bytes()).collect();
    let c_order = npy("'<f8', 'fortran_order': False, 'shape': (2, 3)", &by_rows);
    let fortran_order = npy("'>f4', 'fortran_order': True, 'shape': (2, 3)", &by_columns);
    assert_eq!([parse(&c_order), parse(&fortran_order)], [Ok(expected.clone()), Ok(expected)]);
}

#[test]
fn every_format_holds_a_complex_matrix() {
    let read = |bytes: &[u8]| super::parse(bytes, &mut Warnings::default());
    let entries = [c64(1.5, 0.0), c64(2.0, -0.5), c64(2.0, 0.5), c64(-3.0, 0.0)];
    let expected = ComplexMatrix::from_row_slice(2, 2, &entries);
    let market = "%%MatrixMarket matrix";
    let texts = [
        " (1.5e+00+0.0e+00j)  (2.0e+00-5.0e-01j)\n (2.0e+00+5.0e-01j)  (-3.0e+00+0.0e+00j)",
        ",0,1\n0,(1.5+0j),(2-0.5j)\n1,(2+0.5j),(-3+0j)",
        "1.5,2-0.5i\n2+0.5i,-3",
        "1.5 + 0.0im\t2.0 - 0.5im\n2.0 + 0.5im\t-3.0 + 0.0im",
        "1,5;2-0,5i\n2+0,5i;-3",
        &format!("{market} array complex general\n2 2\n1.5 0\n2 .5\n2 -.5\n-3 0"),
        &format!("{market} array complex hermitian\n2 2\n1.5 0\n2 .5\n-3 0"),
        &format!("{market} coordinate complex hermitian\n2 2 3\n1 1 1.5 0\n1 2 2 -.5\n2 2 -3 0"),
    ];
    for text in texts {
        assert_eq!(read(text.as_bytes()).as_ref(), Ok(&expected), "{text}");
    }
    let bytes =
        Vec::from_iter(entries.iter().flat_map(|z| [z.re, z.im]).flat_map(f64::to_le_bytes));
    assert_eq!(read(&npy("'<c16', 'fortran_order': False, 'shape': (2, 2)", &bytes)), Ok(expected));

    let symmetric =
        read(format!("{market} array complex symmetric\n2 2\n0 0\n2 1\n0 0").as_bytes());
    assert_eq!(symmetric.unwrap()[(0, 1)], c64(2.0, 1.0));
    let fault = read(format!("{market} array complex hermitian\n1 1\n2 1").as_bytes()).unwrap_err();
    assert!(fault.to_string().starts_with("line 3: the banner says Hermitian"), "{fault}");
}

#[test]
fn a_stored_triangle_is_mirrored() {
    let read = |kind| parse(format!("%%MatrixMarket matrix {kind}").as_bytes()).unwrap();
    assert_eq!(read("array real symmetric\n2 2\n1\n2\n3").as_slice(), [1., 2., 2., 3.]);
    assert_eq!(read("array real skew-symmetric\n2 2\n2").as_slice(), [0., 2., -2., 0.]);
    assert_eq!(read("coordinate pattern symmetric\n2 2 1\n2 1").as_slice(), [0., 1., 1., 0.]);
}

#[test]
fn what_could_have_been_data_is_named_in_a_warning_and_nothing_else_is() {
    let repeated = "%%MatrixMarket matrix coordinate unsigned-integer general\n1 1 2\n1 1 3\n1 1 4";
    let cases: &[(&str, &[f64], Option<&str>)] = &[
        ("l.5\n2\n4", &[2., 4.], Some("line 1: `l.5` is skipped as a heading")),
        ("pi\n2\n4", &[2., 4.], Some("line 1: `pi` is skipped as a heading")),
        ("\u{2013}1,\u{2013}3\n2,4", &[2., 4.], Some("line 1: `\u{2013}1,\u{2013}3` is skipped")),
        ("i,2\ni,4", &[2., 4.], Some("line 1: `i` is skipped as a label")),
        ("O,2,4", &[2., 4.], Some("line 1: `O` is skipped as a label")),
        ("a,2\n~3,4", &[2., 4.], Some("line 2: `~3` is skipped as a label")),
        (",a\n1.5,2\n2.5,4", &[2., 4.], Some("line 2: `1.5` is skipped as a label")),
        (",2\n,4", &[2., 4.], Some("line 1: an empty cell is skipped")),
        ("a,b\n2,\n4,", &[2., 4.], Some("line 1: `a,b` is skipped")),
        (",a,b\n0,2,\n1,4,", &[2., 4.], Some("line 2: an empty last cell")),
        ("2,3,\n4,5,", &[2., 4., 3., 5.], Some("line 1: an empty last cell")),
        ("2,3\n,\n4,5", &[2., 4., 3., 5.], Some("line 2: a row of empty cells")),
        ("2\n\n4", &[2., 4.], Some("line 2: a blank line")),
        ("\n2\n4", &[2., 4.], Some("line 1: a blank line")),
        ("0\n2.0\n4.0", &[0., 2., 4.], Some("line 1: this row is read as data")),
        ("0,1\n2,3\n4,5", &[0., 2., 4., 1., 3., 5.], Some("line 1: this row is read as data")),
        ("0,2.0\n1,4.0", &[0., 1., 2., 4.], Some("line 1: the first column is read as data")),
        ("2 2 1\n1 2 7", &[2., 1., 2., 2., 1., 7.], Some("line 1: `2 2 1` is read as a row")),
        (repeated, &[7.], Some("line 4: the entry (1, 1) is given again")),
        ("2\n4\n\n\n", &[2., 4.], None),
        (",0\n0,2\n1,4", &[2., 4.], None),
        ("0,1\n1,0", &[0., 1., 1., 0.], None),
        ("My matrix\n\nrow,x1,x2\nfirst,2,3\n\nsecond,4,5", &[2., 4., 3., 5.], None),
    ];
    for &(text, by_columns, warning) in cases {
        let mut warnings = Warnings::default();
        let matrix = super::parse::<f64>(text.as_bytes(), &mut warnings).unwrap();
        let messages = warnings.into_messages();
        assert_eq!(matrix.as_slice(), by_columns, "{text}");
        match warning {
            Some(start) => assert!(messages.iter().any(|m| m.starts_with(start)), "{text}"),
            None => assert!(messages.is_empty(), "{messages:?}"),
        }
    }
}

#[test]
fn a_heading_beyond_the_last_number_makes_no_column_an_index() {
    for text in [",,note\n1,2,", ",,,note\n1,2,"] {
        assert_eq!(parse(text.as_bytes()), Ok(Matrix::from_row_slice(1, 2, &[1.0, 2.0])));
    }
}

#[test]
fn doubtful_files_are_refused_with_the_cause() {
    let market = "%%MatrixMarket matrix coordinate";
    let texts = [
        ("1,2\n3", "line 2: this row has 1"),
        ("1,\n3,4", "line 1: a cell is empty"),
        ("1,,2\n3,4,5", "empty"),
        ("nan\n1", "not a finite"),
        ("NA\n1", "`NA`"),
        ("1\n#DIV/0!\n2", "#DIV/0!"),
        ("1,234\t5\n6\t7", "ambiguous"),
        ("1.000,5;2\n3;4", "ambiguous"),
        ("0,1\n0.5,1.5\n2.5,3.5", "column numbers"),
        ("\u{ff11}\n2", "line 1: expected a number"),
        ("\"\"\n2", "empty"),
        (&format!("title\n{market} real general\n2 2 1\n1 1 1"), "line 1: expected `%%"),
        (&format!("{market} real symmetric\n2 2 2\n1 2 1\n2 1 1"), "line 4: this entry is given"),
        ("%%Matrix Market matrix coordinate real generl\n1 1 1\n1 1 1", "`generl`"),
        ("1e200", "scale it"),
        ("title", "no numbers"),
        ("1,2\n3,4+i", "line 2: these data must be real"),
        (&format!("{market} complex general\n1 1 1\n1 1 1 2"), "complex"),
        (&format!("{market} real general\n99999 99999 0"), "limit"),
        (&format!("{market} real general\n2 2 1\n0 1 1"), "line 3: the index is outside"),
        (&format!("{market} real general\n2 2 2\n1 1 1"), "ends before"),
    ];
    let arrays = [
        ("'<f8', 'fortran_order': False, 'shape': (2,)", "cut short"),
        ("'<c8', 'fortran_order': False, 'shape': (1,)", "complex"),
        ("'<f8', 'fortran_order': False, 'shape': (99999, 99999)", "limit"),
        ("'<f8', 'fortran_order': False, 'shape': (99999999999, 99999999999)", "damaged"),
        ("[('a', '<f8')], 'fortran_order': False, 'shape': (1,)", "real numbers"),
    ];
    let texts = texts.into_iter().map(|(text, cause)| (text.as_bytes().to_vec(), cause));
    for (bytes, cause) in texts.chain(arrays.map(|(header, cause)| (npy(header, &[1; 8]), cause))) {
        let message = parse(&bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn a_fault_in_one_cell_is_placed_at_its_column() {
    let market = "%%MatrixMarket matrix coordinate";
    // A caret stands before the cell at fault.
    let texts = [
        "é,1,2\nö,3, ^4x",
        "1,^,2\n3,4,5",
        "1,2,3\n4,^,",
        "1 2\n3 4 ^5",
        "1;\"^2,5,\"",
        "1.5;^2,5",
        "%%MatrixMarket matrix array ^Quaternion general",
        &format!("{market} real general\n2 2 1\n1 ^3 1"),
        &format!("{market} real general\n2 2 1\n1 1 1 ^1"),
        &format!("{market} complex general\n1 1 1\n1 1 1 ^2"),
    ];
    for marked in texts {
        let before: Vec<_> = marked.split('^').next().unwrap().split('\n').collect();
        let place = (Some(before.len()), Some(before[before.len() - 1].chars().count() + 1));
        let error = parse(marked.replace('^', "").as_bytes()).unwrap_err();
        assert_eq!((error.line, error.column), place, "{marked}: {error}");
    }
}
