use super::*;
use crate::cost::Breakdown;
use crate::report::content::{Series, Stroke};
use crate::report::{Axis, Cell, Graph, Plot, ReportTable, Section, breakdown_tree};

const HOSTILE: &str = "=<script>\"&|*\\input{x}%\u{1b}\n";

/// A report with a user's name in every place that holds text.
fn document() -> Report {
    let name = || HOSTILE.to_owned();
    let leaf =
        Breakdown { name: name(), calls: 2u32.into(), t_total: 1u32.into(), ..Default::default() };
    let roots = [Breakdown { children: vec![leaf.clone()], ..leaf }];
    let plot = Plot::new(name(), Axis::log(name()), Axis::linear(name()));
    let section = Section::new(name())
        .paragraph(name())
        .caution(name())
        .with(ReportTable::new([name()], [[name().into()]]))
        .with(breakdown_tree(&roots))
        .with(Graph::of(&roots))
        .with(plot.line(name(), [(1.0, 2.0)]).line(name(), []));
    let figures = vec![(name(), name().into())];
    Report {
        title: name(),
        headline: name(),
        figures,
        sections: vec![section],
        command: "qipm".into(),
    }
}

#[test]
fn users_text_stays_text_in_every_format() {
    let cases = [
        (Format::Html, "&lt;script&gt;", "<script"),
        (Format::Notebook, "&amp;lt;script&amp;gt;", "<script"),
        (Format::Svg, "&lt;script&gt;", "<script"),
        (Format::Markdown, r"\<script\>", "&|"),
        (Format::Latex, r"\textbackslash{}input\{x\}\%", r"\input"),
        (Format::Graphviz, r#"\"&|*\\input"#, ">\""),
        (Format::Text, "<script>", "\u{1b}"),
    ];
    for (format, escaped, raw) in cases {
        let text = document().render(format);
        assert!(text.contains(escaped), "{format:?}: {text}");
        assert!(!text.contains(raw) && !text.contains('\u{1b}'), "{format:?}: {text}");
    }
}

#[test]
fn csv_keeps_every_digit_and_no_formula() {
    let count = Cell::Count("12345678901234567890123".parse().unwrap());
    let table = ReportTable::new(
        ["a", "b", "c", "d"],
        [["=1,2".into(), count, Cell::Real(-0.1), Cell::Missing]],
    );
    assert_eq!(table.csv(), "a,b,c,d\n\"'=1,2\",12345678901234567890123,-0.1,\n");
}

#[test]
fn awkward_series_are_still_plotted() {
    let series: [&[f64]; 6] = [
        &[],
        &[0.0],
        &[5.0, 5.0],
        &[f64::NAN, f64::INFINITY, -1.0],
        &[1e-200, 1e200],
        &[1e90, 2e90],
    ];
    for values in series {
        for axis in [Axis::log("x"), Axis::linear("x")] {
            let mut plot = Plot::new("t", axis.clone(), axis);
            plot.series.extend([Stroke::Solid, Stroke::Reference, Stroke::None].map(|stroke| {
                Series {
                    name: "s".into(),
                    points: values.iter().map(|&v| (v, v)).collect(),
                    band: values.iter().map(|&v| (v, [v / 2.0, v])).collect(),
                    stroke,
                }
            }));
            let svg = plot::svg(&[&plot]);
            assert!(svg.trim_end().ends_with("</svg>") && !svg.contains("NaN"), "{values:?}");
        }
    }
}
