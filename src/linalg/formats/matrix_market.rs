//! The Matrix Market exchange format, dense (`array`) and sparse (`coordinate`).

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::{NOT_REAL, check_size};
use crate::files::{
    ParseError, SourceLine, Warnings, parse_count, parse_real, quoted, source_lines,
};
use crate::linalg::Number;

const EXPECTED_BANNER: &str = "expected `%%MatrixMarket matrix array|coordinate FIELD SYMMETRY`";

/// What the first line says of the entries.
struct Banner {
    is_sparse: bool,
    /// The count of numbers in an entry's value. A `pattern` has none, and `complex` has two.
    value_fields: usize,
    /// The factor from an entry to its mirror image, if only one triangle is stored.
    mirror: Option<f64>,
    /// Whether the mirror image is also conjugated.
    is_hermitian: bool,
}

/// Whether the line is meant as the banner: it has the banner's first word, or its last three.
pub(super) fn is_banner(line: &str) -> bool {
    // Any banner has this letter and no row of numbers does, which saves the work below.
    if !line.contains(['a', 'A']) {
        return false;
    }
    let lowered = line.to_ascii_lowercase();
    lowered.contains("%matrixmarket")
        || lowered.replace([' ', '-', '_'], "").starts_with("%%matrixmarket")
        || Banner::parse(SourceLine { text: line, number: 1 }).is_ok()
}

/// Whether a table is what a `coordinate` file leaves when it loses its banner.
pub(super) fn lists_coordinates<T: Number>(table: &DMatrix<T>) -> bool {
    let is_index = |column: usize| {
        let mut indices = (1..table.nrows()).map(|row| table[(row, column)].real());
        indices
            .all(|index| index.fract() == 0.0 && (1.0..=table[(0, column)].real()).contains(&index))
    };
    let entries = table.nrows() - 1;
    table.ncols() == 3
        && entries > 0
        && table[(0, 2)] == T::from_real(entries as f64)
        && is_index(0)
        && is_index(1)
}

pub(super) fn parse<T: Number>(
    text: &str,
    warnings: &mut Warnings,
) -> Result<DMatrix<T>, ParseError> {
    let mut lines = source_lines(text);
    let mut last_line = lines.next().unwrap_or_default();
    let banner = Banner::parse(last_line)?;
    let mut lines = lines.filter(|line| !line.text.trim_start().starts_with('%'));
    let mut fields = |count: usize| {
        let ended = || last_line.error("the file ends before its last entry");
        let line = lines.next().ok_or_else(ended)?;
        last_line = line;
        let fields: Vec<_> = line.text.split_whitespace().collect();
        let wrong = || format!("expected {count} number(s), found {}", quoted(line.text));
        if fields.len() == count {
            Ok((line, fields))
        } else {
            Err(line.error_of_length(&fields, count, wrong()))
        }
    };

    let (line, sizes) = fields(2 + usize::from(banner.is_sparse))?;
    let size = |index: usize| parse_count(sizes[index], "a size", line);
    let (rows, columns) = (size(0)?, size(1)?);
    check_size(rows, columns).map_err(|cause| line.error(cause))?;
    if banner.mirror.is_some() && rows != columns {
        return Err(line.error("a symmetric matrix must be square"));
    }
    // NaN marks the entries that are not given yet.
    let mut matrix = DMatrix::from_element(rows, columns, T::from_real(f64::NAN));
    if banner.is_sparse {
        for _ in 0..size(2)? {
            let (line, entry) = fields(2 + banner.value_fields)?;
            let index = |word, size| match parse_count(word, "an index", line)? {
                index if (1..=size).contains(&index) => Ok(index - 1),
                _ => {
                    Err(line.error_at(word, "the index is outside the matrix (indices start at 1)"))
                }
            };
            let position = (index(entry[0], rows)?, index(entry[1], columns)?);
            let stored = banner.add(&mut matrix, position, value(&entry[2..], line)?);
            if stored.map_err(|cause| line.error(cause))? {
                let subject = format_args!("the entry ({}, {})", entry[0], entry[1]);
                warnings.add(line.number, subject, "is given again, and its values are added");
            }
        }
    } else {
        for column in 0..columns {
            let first_row = banner.mirror.map_or(0, |mirror| column + usize::from(mirror < 0.0));
            for row in first_row..rows {
                let (line, entry) = fields(banner.value_fields)?;
                let stored = banner.add(&mut matrix, (row, column), value(&entry, line)?);
                stored.map_err(|cause| line.error(cause))?;
            }
        }
    }
    if let Some(line) = lines.next() {
        return Err(line.error("there are more entries than the header announces"));
    }
    let given = |i, j| Some(matrix[(i, j)]).filter(|&value| is_given(value));
    let mirrored = |i, j| {
        let image = banner.mirror.and_then(|mirror| Some(given(j, i)?.scale(mirror)))?;
        Some(if banner.is_hermitian { image.conjugate() } else { image })
    };
    Ok(DMatrix::from_fn(rows, columns, |i, j| given(i, j).or(mirrored(i, j)).unwrap_or(T::zero())))
}

fn is_given<T: Number>(value: T) -> bool {
    !value.real().is_nan()
}

fn value<T: Number>(fields: &[&str], line: SourceLine) -> Result<T, ParseError> {
    match fields {
        [] => Ok(T::one()),
        [real, imaginary] => {
            let value = Complex64::new(parse_real(real, line)?, parse_real(imaginary, line)?);
            T::exactly(value).ok_or_else(|| line.error_at(imaginary, NOT_REAL))
        }
        [real, ..] => parse_real(real, line).map(T::from_real),
    }
}

impl Banner {
    fn parse(line: SourceLine) -> Result<Self, ParseError> {
        let line = SourceLine { text: &line.text.to_ascii_lowercase(), ..line };
        let mut words = line.text.split_whitespace();
        let format = words.find(|word| matches!(*word, "coordinate" | "array"));
        let (Some(format), Some(field), Some(symmetry)) = (format, words.next(), words.next())
        else {
            return Err(line.error(EXPECTED_BANNER));
        };
        let is_sparse = format == "coordinate";
        let unsupported =
            |word| Err(line.error_at(word, format!("{} matrices are not supported", quoted(word))));
        let value_fields = match field {
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            "pattern" if is_sparse => 0,
            _ => return unsupported(field),
        };
        let mirror = match symmetry {
            "general" => None,
            "symmetric" | "hermitian" => Some(1.0),
            "skew-symmetric" => Some(-1.0),
            _ => return unsupported(symmetry),
        };
        Ok(Self { is_sparse, value_fields, mirror, is_hermitian: symmetry == "hermitian" })
    }

    /// Adds to an entry, as SciPy does, and returns whether it was given before.
    fn add<T: Number>(
        &self,
        matrix: &mut DMatrix<T>,
        (i, j): (usize, usize),
        value: T,
    ) -> Result<bool, &str> {
        let earlier = matrix[(i, j)];
        if self.mirror.is_some() && i != j && is_given(matrix[(j, i)]) {
            return Err("this entry is given in both triangles, but the banner says only one");
        }
        if self.is_hermitian && i == j && value.imaginary() != 0.0 {
            return Err("the banner says Hermitian, but this diagonal entry is not real");
        }
        matrix[(i, j)] = if is_given(earlier) { earlier + value } else { value };
        Ok(is_given(earlier))
    }
}
