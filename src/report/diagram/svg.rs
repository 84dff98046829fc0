//! The picture as a standalone SVG document.

use super::layout::{Band, Placed, row};
use super::{Diagram, Symbol, characters};

/// The width and height of one cell of the grid. Monospace letters of 13 px are 7.8 px wide.
const CELL: (usize, usize) = (8, 16);
const PADDING: usize = 12;
const GATE_HEIGHT: usize = 22;
/// How far a box stays inside the rows that it takes.
const BOX_INSET: usize = 4;

const STYLE: &str = "text{font:13px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1b1f24}\
    .centred{text-anchor:middle}.wire{text-anchor:end}.number{font-size:10px;fill:#57606a}\
    path,circle,rect{stroke:#1b1f24;fill:none}.page{fill:#fff;stroke:none}\
    .gate{fill:#fff4d6}.box{fill:#dcebfa}.behind{stroke:#8c959f;stroke-dasharray:2 4}\
    .on{fill:#1b1f24}.off{fill:#fff}";

impl Diagram {
    /// The picture as an SVG document that needs no other file.
    pub fn svg(&self) -> String {
        let mut canvas = SvgCanvas { shapes: Vec::new(), left: self.margin(), top: 0 };
        for band in &self.bands {
            canvas.band(band, &self.wires);
            canvas.top += row(self.wires.len()) + 1;
        }
        let mut columns = self.bands.iter().map(|band| band.width).max().unwrap_or(0);
        if let Some(footnote) = &self.footnote {
            canvas.text("note", canvas.x(0), canvas.y(0), footnote);
            canvas.top += 2;
            columns = columns.max(characters(footnote));
        }
        let (width, height) = (canvas.x(columns) + PADDING, canvas.y(0) + PADDING - 2 * CELL.1);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>A quantum circuit</title>\n\
             <style>{STYLE}</style>\n<rect class=\"page\" width=\"100%\" height=\"100%\"/>\n{}\n\
             </svg>\n",
            canvas.shapes.join("\n")
        )
    }
}

struct SvgCanvas {
    shapes: Vec<String>,
    /// The cell at which the band being drawn starts.
    left: usize,
    top: usize,
}

impl SvgCanvas {
    /// The left edge of a column.
    fn x(&self, column: usize) -> usize {
        PADDING + (self.left + column) * CELL.0
    }

    /// The middle of a row.
    fn y(&self, row: usize) -> usize {
        PADDING + (self.top + row) * CELL.1
    }

    fn band(&mut self, band: &Band, wires: &[String]) {
        for (wire, name) in wires.iter().enumerate() {
            let (x, y) = (self.x(0), self.y(row(wire)));
            self.text("wire", x - CELL.0, y, name);
            self.shapes.push(format!(r#"<path d="M{x} {y}H{}"/>"#, self.x(band.width)));
        }
        for placed in &band.placed {
            match &placed.element.frame {
                Some(name) => self.frame(placed, name),
                None => self.gate(placed),
            }
        }
    }

    fn gate(&mut self, placed: &Placed) {
        let (left, width) = (self.x(placed.left), placed.width * CELL.0);
        let (x, (top, bottom)) = (left + width / 2, placed.element.rows().into_inner());
        if top < bottom {
            self.shapes.push(format!(r#"<path d="M{x} {}V{}"/>"#, self.y(top), self.y(bottom)));
        }
        for (wire, symbol) in &placed.element.pins {
            let y = self.y(row(*wire));
            let circle =
                |class, r| format!(r#"<circle class="{class}" cx="{x}" cy="{y}" r="{r}"/>"#);
            match symbol {
                Symbol::Control(value) => {
                    self.shapes.push(circle(if *value { "on" } else { "off" }, 4))
                }
                Symbol::Not => {
                    let cross = format!(r#"<path d="M{x} {y}m-7 0h14m-7 -7v14"/>"#);
                    self.shapes.push(circle("off", 7) + &cross);
                }
                Symbol::Swap => {
                    self.shapes.push(format!(r#"<path d="M{x} {y}m-5 -5l10 10m0 -10l-10 10"/>"#));
                }
                Symbol::Label(text) => {
                    self.rectangle("gate", left, y - GATE_HEIGHT / 2, width, GATE_HEIGHT);
                    self.text("centred", x, y, text);
                }
            }
        }
    }

    /// Draws a box. A wire that is no operand shows through the box, dashed.
    fn frame(&mut self, placed: &Placed, name: &str) {
        let Placed { element, .. } = placed;
        let (left, width) = (self.x(placed.left), placed.width * CELL.0);
        let (top, bottom) = element.rows().into_inner();
        let height = (bottom - top) * CELL.1 - 2 * BOX_INSET;
        self.rectangle("box", left, self.y(top) + BOX_INSET, width, height);
        let (first, last) = element.span();
        for wire in first..=last {
            let y = self.y(row(wire));
            match element.pins.iter().find(|(pin, _)| *pin == wire) {
                Some((_, Symbol::Label(number))) => {
                    self.text("number", left + BOX_INSET, y, number)
                }
                _ => self.shapes.push(format!(r#"<path class="behind" d="M{left} {y}h{width}"/>"#)),
            }
        }
        // The name stands on a row between wires, so that no dashed wire crosses the name.
        let between = top.midpoint(bottom) & !1;
        let numbers = element.label_width().unwrap_or(0) * CELL.0;
        self.text("centred", left + (width + numbers) / 2, self.y(between), name);
    }

    fn rectangle(&mut self, class: &str, x: usize, y: usize, width: usize, height: usize) {
        let size = format!(r#"width="{width}" height="{height}""#);
        self.shapes.push(format!(r#"<rect class="{class}" x="{x}" y="{y}" {size} rx="3"/>"#));
    }

    /// Writes text whose lower-case letters are centred on `y`.
    fn text(&mut self, class: &str, x: usize, y: usize, text: &str) {
        if !text.is_empty() {
            let (y, text) = (y + CELL.1 / 4, text.replace('&', "&amp;").replace('<', "&lt;"));
            self.shapes.push(format!(r#"<text class="{class}" x="{x}" y="{y}">{text}</text>"#));
        }
    }
}
