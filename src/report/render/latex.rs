//! LaTeX to `\input` into a paper. It needs the `booktabs` and `tabularx` packages.

use super::printable;
use crate::report::{Cell, Report, ReportTable, SectionPart};

/// A column with a longer cell is set as a paragraph.
const UNBROKEN_WIDTH: usize = 36;

/// A table with more columns is set tightly, to fit the page.
const ROOMY_COLUMNS: usize = 3;

/// A tabular cannot break across pages, so a long one is set in pieces.
const ROWS_PER_PIECE: usize = 30;

const RAISED: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ᵀⁿʳᶜ", "0123456789-+Tnrc"];
const LOWERED: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₛ", "0123456789ijks"];

/// Each symbol is a character, followed by its command in mathematics mode.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon η\eta θ\theta κ\kappa
    ϰ\kappa λ\lambda µ\mu μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau φ\varphi ψ\psi ω\omega Δ\Delta
    Θ\Theta Σ\Sigma Ω\Omega ×\times ·\cdot •\bullet −- ≤\le ≥\ge ≈\approx ≠\ne ∝\propto ∞\infty
    √\surd ‖\| ⊗\otimes ⪰\succeq →\to ⌈\lceil ⌉\rceil ⟨\langle ⟩\rangle ±\pm †\dagger |\vert << >>";

pub(super) fn document(document: &Report) -> String {
    let command = printable(&document.command);
    let mut blocks = vec![
        format!("% Made by: {command}\n% Needs \\usepackage{{booktabs,tabularx}}"),
        format!("\\section*{{{}}}", escape(&document.title)),
        escape(&document.headline),
    ];
    for section in document.written_sections() {
        blocks.push(format!("\\subsection*{{{}}}", escape(&section.title)));
        blocks.extend(section.parts.iter().filter_map(|part| match part {
            SectionPart::Paragraph(text) => Some(escape(text)),
            SectionPart::Caution(text) => Some(format!("\\textbf{{Note:}} {}", escape(text))),
            SectionPart::Table(content) => Some(table(content)),
            SectionPart::Tree(tree) => Some(table(&tree.flattened("· "))),
            SectionPart::Plot(_) | SectionPart::Graph(_) => None,
        }));
    }
    blocks.join("\n\n") + "\n"
}

fn table(table: &ReportTable) -> String {
    let is_long = |column: usize| {
        let mut cells = table.rows.iter().filter_map(|row| row.get(column));
        cells.any(|cell| cell.to_string().chars().count() > UNBROKEN_WIDTH)
    };
    let kind = |(column, is_numeric)| match is_numeric {
        true => "r",
        false if is_long(column) => r">{\raggedright\arraybackslash}X",
        false => "l",
    };
    let kinds: String = table.numeric_columns().into_iter().enumerate().map(kind).collect();
    let (name, width) =
        if kinds.contains('X') { ("tabularx", r"{\linewidth}") } else { ("tabular", "") };
    let is_wide = table.columns.len() > ROOMY_COLUMNS;
    let size = if is_wide { r"\footnotesize\setlength{\tabcolsep}{2pt}" } else { r"\small" };
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let header = match table.columns.as_slice() {
        [] => String::new(),
        titles => line(titles.iter().map(|title| escape(title)).collect()) + "\\midrule\n",
    };
    let piece = |rows: &[Vec<_>]| {
        let escaped = |row: &Vec<Cell>| row.iter().map(|cell| escape(&cell.to_string())).collect();
        let body: String = rows.iter().map(escaped).map(line).collect();
        format!(
            "\\begin{{center}}{size}\n\\begin{{{name}}}{width}{{{kinds}}}\n\\toprule\n{header}{body}\
             \\bottomrule\n\\end{{{name}}}\n\\end{{center}}"
        )
    };
    table.rows.chunks(ROWS_PER_PIECE).map(piece).collect::<Vec<_>>().join("\n")
}

fn escape(text: &str) -> String {
    let characters: Vec<_> = printable(text).chars().collect();
    let are_raised =
        |&left: &char, &right: &char| [left, right].iter().all(|&c| RAISED[0].contains(c));
    let piece = |run: &[char]| match (translate(RAISED, run), translate(LOWERED, run)) {
        (Some(raised), _) => format!(r"\({{}}^{{{raised}}}\)"),
        (_, Some(lowered)) => format!(r"\({{}}_{lowered}\)"),
        _ => escape_character(run[0]),
    };
    // Two hyphens would merge into a dash.
    characters.chunk_by(are_raised).map(piece).collect::<String>().replace("--", "-{}-")
}

fn translate([from, to]: [&str; 2], run: &[char]) -> Option<String> {
    run.iter().map(|&c| to.chars().nth(from.chars().position(|known| known == c)?)).collect()
}

fn escape_character(c: char) -> String {
    match c {
        '\\' => r"\textbackslash{}".into(),
        '`' => r"\textasciigrave{}".into(),
        '~' | '^' => format!(r"\{c}{{}}"),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!(r"\{c}"),
        // At the start of a row, these would be taken for arguments of the line break.
        '[' | '*' => format!("{{{c}}}"),
        _ => match SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(c)) {
            Some(symbol) => format!(r"\({symbol}\)"),
            None => c.into(),
        },
    }
}
