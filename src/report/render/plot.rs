//! Plots as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::printable;
use crate::report::content::{Series, superscript};
use crate::report::{Axis, Cell, Plot};

const WIDTH: u32 = 460;
const CHART_HEIGHT: u32 = 310;
const LEGEND_ROW: u32 = 20;

/// Longer series are drawn without markers.
const MAX_MARKERS: usize = 40;
const MAX_TICKS: usize = 7;

/// Values closer than this factor get a linear axis: powers of ten would give too few ticks.
const LEAST_LOGARITHMIC_SPAN: f64 = 20.0;

pub(super) const FONT: &str = "sans-serif";
pub(super) const INK: RGBColor = RGBColor(0x1f, 0x29, 0x33);
const GRID: RGBColor = RGBColor(0xe4, 0xe7, 0xeb);

/// The colours of the series, from Okabe and Ito's palette for colour-blind readers.
pub(super) const COLOURS: [RGBColor; 6] = [
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x5e, 0x00),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x56, 0xb4, 0xe9),
];

pub(super) type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// The SVG that `draw` makes on a white ground.
pub(super) fn picture(size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> String {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = canvas.fill(&WHITE).and_then(|()| draw(&canvas)).and_then(|()| canvas.present());
    drawn.expect("drawing into a string cannot fail");
    drop(canvas);
    svg
}

/// Draws the plots one below another.
pub(super) fn svg(plots: &[&Plot]) -> String {
    let height = |plot: &Plot| CHART_HEIGHT + LEGEND_ROW * legend(plot).len() as u32;
    picture((WIDTH, plots.iter().map(|plot| height(plot)).sum::<u32>().max(1)), |canvas| {
        let mut rest = canvas.clone();
        for plot in plots {
            let (chart, below) = rest.split_vertically(CHART_HEIGHT);
            let (key, below) = below.split_vertically(height(plot) - CHART_HEIGHT);
            draw_chart(&chart, plot)?;
            draw_legend(&key, plot)?;
            rest = below;
        }
        Ok(())
    })
}

fn legend(plot: &Plot) -> &[Series] {
    if plot.series.len() > 1 { &plot.series } else { &[] }
}

fn draw_chart(canvas: &Canvas, plot: &Plot) -> Drawn {
    let is_shown =
        |&(x, y): &(f64, f64)| Scale::can_show(&plot.x, x) && Scale::can_show(&plot.y, y);
    let shown = |series: &Series| series.points.iter().copied().filter(is_shown).collect();
    let lines: Vec<Vec<_>> = plot.series.iter().map(shown).collect();
    let x = Scale::new(&plot.x, lines.iter().flatten().map(|point| point.0));
    let y = Scale::new(&plot.y, lines.iter().flatten().map(|point| point.1));

    let mut chart = ChartBuilder::on(canvas)
        .caption(printable(&plot.title), (FONT, 18).into_font().color(&INK))
        .margin(8)
        .margin_right(if x.is_logarithmic { 20 } else { 34 })
        .x_label_area_size(44)
        .y_label_area_size(if y.is_logarithmic { 62 } else { 92 })
        .build_cartesian_2d(x.range.clone(), y.range.clone())?;
    chart
        .configure_mesh()
        .x_desc(printable(&plot.x.label))
        .y_desc(printable(&plot.y.label))
        .x_labels(x.ticks())
        .y_labels(y.ticks())
        .x_label_formatter(&|position| x.label(*position))
        .y_label_formatter(&|position| y.label(*position))
        .label_style((FONT, 16).into_font().color(&INK))
        .max_light_lines(0)
        .bold_line_style(GRID)
        .axis_style(INK.mix(0.5))
        .draw()?;
    for (line, colour) in lines.iter().zip(COLOURS.iter().cycle()) {
        let points = line.iter().map(|point| (x.position(point.0), y.position(point.1)));
        chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
        if line.len() <= MAX_MARKERS {
            chart.draw_series(points.map(|point| Circle::new(point, 3, colour.filled())))?;
        }
    }
    Ok(())
}

fn draw_legend(canvas: &Canvas, plot: &Plot) -> Drawn {
    let rows = (0..).step_by(LEGEND_ROW as usize);
    for ((series, colour), top) in legend(plot).iter().zip(COLOURS.iter().cycle()).zip(rows) {
        canvas.draw(&Rectangle::new([(70, top + 4), (90, top + 8)], colour.filled()))?;
        let font = (FONT, 16).into_font().color(&INK);
        canvas.draw(&Text::new(printable(&series.name), (98, top + 1), font))?;
    }
    Ok(())
}

/// Places values along an axis. Logarithms are taken here, since counts pass 10¹⁰⁰.
struct Scale {
    is_logarithmic: bool,
    range: Range<f64>,
}

impl Scale {
    fn can_show(axis: &Axis, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !axis.is_logarithmic)
    }

    fn new(axis: &Axis, values: impl Iterator<Item = f64> + Clone) -> Self {
        let least = values.clone().reduce(f64::min).unwrap_or(1.0);
        let most = values.reduce(f64::max).unwrap_or(1.0);
        if axis.is_logarithmic && most > LEAST_LOGARITHMIC_SPAN * least {
            return Self {
                is_logarithmic: true,
                range: least.log10().floor()..most.log10().ceil(),
            };
        }
        // Three digits must tell the ticks apart.
        let margin = 0.04 * (most - least).max(most.abs().max(least.abs()) / 2.0);
        let margin = if margin > 0.0 { margin } else { 1.0 };
        let start = if least >= 0.0 { (least - margin).max(0.0) } else { least - margin };
        Self { is_logarithmic: false, range: start..most + margin }
    }

    fn position(&self, value: f64) -> f64 {
        if self.is_logarithmic { value.log10() } else { value }
    }

    /// The number of ticks: few enough to fall on whole powers, or to leave long labels room.
    fn ticks(&self) -> usize {
        let powers = (self.range.end - self.range.start + 1.0) as usize;
        if self.is_logarithmic { powers.min(MAX_TICKS) } else { MAX_TICKS - 1 }
    }

    fn label(&self, position: f64) -> String {
        match self.is_logarithmic {
            true => format!("10{}", superscript(position.round() as i32)),
            false => Cell::Real(position).to_string().replace(' ', ""),
        }
    }
}
