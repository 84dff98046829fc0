//! The picture in box-drawing characters.

use super::layout::{Band, Placed, row};
use super::{Diagram, Symbol};

impl Diagram {
    /// The picture as lines of box-drawing characters.
    pub fn text(&self) -> String {
        let bands = self.bands.iter().map(|band| self.band_text(band));
        let footnote = self.footnote.iter().map(|footnote| format!("{footnote}\n"));
        bands.chain(footnote).collect::<Vec<_>>().join("\n")
    }

    fn band_text(&self, band: &Band) -> String {
        let background = |row: usize| vec![if row % 2 == 1 { '─' } else { ' ' }; band.width];
        let mut grid = TextGrid((0..row(self.wires.len())).map(background).collect());
        for placed in &band.placed {
            match &placed.element.frame {
                Some(name) => grid.frame(placed, name),
                None => grid.gate(placed),
            }
        }
        let width = self.margin() - 1;
        let line = |(row, cells): (usize, &Vec<char>)| {
            let name = if row % 2 == 1 { &self.wires[row / 2] } else { "" };
            format!("{name:>width$} {}", String::from_iter(cells)).trim_end().to_owned() + "\n"
        };
        let lines: String = grid.0.iter().enumerate().map(line).collect();
        lines.trim_matches('\n').to_owned() + "\n"
    }
}

struct TextGrid(Vec<Vec<char>>);

impl TextGrid {
    fn write(&mut self, row: usize, left: usize, text: &str) {
        self.0[row][left..].iter_mut().zip(text.chars()).for_each(|(cell, c)| *cell = c);
    }

    fn gate(&mut self, placed: &Placed) {
        let centre = placed.centre();
        for row in placed.element.rows() {
            self.write(row, centre, if row % 2 == 1 { "┼" } else { "│" });
        }
        for (wire, symbol) in &placed.element.pins {
            match symbol {
                Symbol::Control(true) => self.write(row(*wire), centre, "●"),
                Symbol::Control(false) => self.write(row(*wire), centre, "○"),
                Symbol::Not => self.write(row(*wire), centre, "⊕"),
                Symbol::Swap => self.write(row(*wire), centre, "×"),
                Symbol::Label(text) => self.write(row(*wire), placed.left, &format!("┤{text}├")),
            }
        }
    }

    /// Draws a box. A wire that is no operand passes behind the box, and does not join its sides.
    fn frame(&mut self, placed: &Placed, name: &str) {
        let (left, inside) = (placed.left, placed.width - 2);
        let (top, bottom) = placed.element.rows().into_inner();
        self.write(top, left, &format!("┌{:─<inside$}┐", ""));
        (top + 1..bottom).for_each(|row| self.write(row, left, &format!("│{:inside$}│", "")));
        self.write(bottom, left, &format!("└{:─<inside$}┘", ""));
        for (wire, symbol) in &placed.element.pins {
            if let Symbol::Label(number) = symbol {
                self.write(row(*wire), left, &format!("┤{number:inside$}├"));
            }
        }
        let numbers = placed.element.label_width().unwrap_or(0);
        self.write(top.midpoint(bottom), left + numbers + 2, name);
    }
}
