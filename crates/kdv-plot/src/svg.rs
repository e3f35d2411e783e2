//! Lays a figure out as SVG.

use kdv_core::Result;

use crate::axis::Axis;
use crate::drawing::{Curve, Drawing, Style};
use crate::heat_map::{HeatMap, colour_bar};

/// The size of the axes. The origin of the drawing is their top left corner.
const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 420.0;

const FONT_SIZE: f64 = 13.0;
const LEGEND_ROW: f64 = 21.0;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, then two more.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#777777"];

type Pixel = (f64, f64);

pub(crate) fn draw(figure: &Drawing) -> Result<String> {
    let heat_map = figure.heat_map.as_ref();
    let points = || figure.curves.iter().flat_map(|curve| &curve.points);
    let (x, y) = if let Some(heat_map) = heat_map {
        (
            Axis::fit(&figure.x, heat_map.x.into_iter(), 0.0),
            Axis::fit(&figure.y, heat_map.y.into_iter(), 0.0),
        )
    } else {
        let has_markers = figure.curves.iter().any(|curve| has_markers(curve.style));
        let x = Axis::fit(
            &figure.x,
            points().map(|point| point.0),
            if has_markers { 0.04 } else { 0.0 },
        );
        (x, Axis::fit(&figure.y, points().map(|point| point.1), 0.05))
    };

    let mut canvas = Canvas { body: String::new(), x, y, has_heat_map: heat_map.is_some() };
    let left = canvas.axes(figure);
    canvas.body += "<g clip-path=\"url(#axes)\">\n";
    heat_map.map(|heat_map| canvas.heat_map(heat_map)).transpose()?;
    let pens = pens(&figure.curves);
    figure.curves.iter().zip(&pens).for_each(|(curve, pen)| canvas.curve(curve, pen));
    canvas.body += &format!(
        "</g>\n<rect width=\"{WIDTH}\" height=\"{HEIGHT}\" fill=\"none\" stroke=\"black\"/>\n"
    );
    let mut right = heat_map.map_or(Ok(WIDTH), |heat_map| canvas.colour_bar(heat_map))?;
    let labelled: Vec<_> =
        figure.curves.iter().zip(&pens).filter(|(curve, _)| !curve.label.is_empty()).collect();
    for column in labelled.chunks((HEIGHT / LEGEND_ROW) as usize) {
        right = canvas.legend(column, right);
    }
    let title_size = (FONT_SIZE * (WIDTH + 100.0) / text_width(&figure.title)).min(16.0);
    canvas.text(
        (WIDTH / 2.0, -16.0),
        "middle",
        &format!(" font-size=\"{title_size:.1}\""),
        &figure.title,
    );

    let (left, width, height) =
        (left.floor(), (right + 30.0 - left.floor()).ceil(), HEIGHT + 104.0);
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{left} -44 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" \
         font-size=\"{FONT_SIZE}\">\n<clipPath id=\"axes\"><rect width=\"{WIDTH}\" \
         height=\"{HEIGHT}\"/></clipPath>\n<rect x=\"{left}\" y=\"-44\" width=\"{width}\" \
         height=\"{height}\" fill=\"white\"/>\n{}</svg>\n",
        canvas.body
    ))
}

/// The colour of a curve, and its line's attributes.
struct Pen {
    colour: &'static str,
    line: String,
}

fn pens(curves: &[Curve]) -> Vec<Pen> {
    let (mut colours, mut guides) =
        (COLOURS.into_iter().cycle(), ["6 4", "9 3 2 3", "2 3"].into_iter().cycle());
    let pen = |curve: &Curve| {
        let (colour, width, dashes) = match curve.style {
            Style::Guide => (Some("black"), 1.2, guides.next()),
            Style::Ridge => (Some(COLOURS[0]), 1.0, None),
            Style::Dashed => (colours.next(), 1.8, Some("7 4")),
            Style::Line | Style::Points | Style::Marked => (colours.next(), 1.8, None),
        };
        let (colour, dashes) = (colour.unwrap_or("black"), dashes.unwrap_or("none"));
        let line = format!(
            "fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\" \
             stroke-dasharray=\"{dashes}\" stroke-linejoin=\"round\""
        );
        Pen { colour, line }
    };
    curves.iter().map(pen).collect()
}

fn has_markers(style: Style) -> bool {
    matches!(style, Style::Points | Style::Marked)
}

/// A generous guess, since an SVG viewer may use another font.
fn text_width(text: &str) -> f64 {
    0.6 * FONT_SIZE * text.chars().count() as f64
}

struct Canvas {
    body: String,
    x: Axis,
    y: Axis,
    has_heat_map: bool,
}

impl Canvas {
    fn pixel(&self, (x, y): (f64, f64)) -> Option<Pixel> {
        Some((WIDTH * self.x.position(x)?, HEIGHT * (1.0 - self.y.position(y)?)))
    }

    /// Draws the grid, the ticks and the labels, and returns the left edge of the figure.
    fn axes(&mut self, figure: &Drawing) -> f64 {
        for (position, label) in self.x.ticks() {
            let x = WIDTH * position;
            self.path(&[(x, 0.0), (x, HEIGHT)], "stroke=\"#e4e4e4\"");
            self.path(&[(x, HEIGHT), (x, HEIGHT + 5.0)], "stroke=\"black\"");
            self.text((x, HEIGHT + 21.0), "middle", "", &label);
        }
        for (position, _) in self.y.ticks() {
            self.path(
                &[(0.0, HEIGHT * (1.0 - position)), (WIDTH, HEIGHT * (1.0 - position))],
                "stroke=\"#e4e4e4\"",
            );
        }
        self.text((WIDTH / 2.0, HEIGHT + 46.0), "middle", " font-size=\"14\"", &figure.x.label);
        self.vertical_scale(self.y, &figure.y.label, 0.0, -1.0).min(-56.0)
    }

    /// Draws ticks and a label from `edge` outwards, which is left for a `side` of −1. Returns the
    /// far edge.
    fn vertical_scale(&mut self, axis: Axis, label: &str, edge: f64, side: f64) -> f64 {
        let mut widest: f64 = 0.0;
        for (position, text) in axis.ticks() {
            let y = HEIGHT * (1.0 - position);
            self.path(&[(edge, y), (edge + 5.0 * side, y)], "stroke=\"black\"");
            self.text(
                (edge + 9.0 * side, y + 4.5),
                if side < 0.0 { "end" } else { "start" },
                "",
                &text,
            );
            widest = widest.max(text_width(&text));
        }
        let centre = edge + side * (widest + 28.0);
        self.text(
            (-HEIGHT / 2.0, centre + 5.0),
            "middle",
            " font-size=\"14\" transform=\"rotate(-90)\"",
            label,
        );
        centre + 20.0 * side.min(0.0)
    }

    fn heat_map(&mut self, heat_map: &HeatMap) -> Result<()> {
        let image = heat_map.image()?;
        if let [Some(top_left), Some(bottom_right)] =
            [0, 1].map(|i| self.pixel((heat_map.x[i], heat_map.y[1 - i])))
        {
            self.image(top_left, bottom_right, &image);
        }
        Ok(())
    }

    fn colour_bar(&mut self, heat_map: &HeatMap) -> Result<f64> {
        self.image((WIDTH + 18.0, 0.0), (WIDTH + 36.0, HEIGHT), &colour_bar()?);
        Ok(self.vertical_scale(heat_map.scale(), &heat_map.label, WIDTH + 36.0, 1.0))
    }

    /// Draws one column of the legend beyond `left`, and returns its right edge.
    fn legend(&mut self, entries: &[(&Curve, &Pen)], left: f64) -> f64 {
        for (row, (curve, pen)) in entries.iter().enumerate() {
            let y = LEGEND_ROW * (row as f64 + 0.5);
            if curve.style != Style::Points {
                self.path(&[(left + 16.0, y), (left + 44.0, y)], &pen.line);
            }
            if has_markers(curve.style) {
                self.marker((left + 30.0, y), pen);
            }
            self.text((left + 51.0, y + 4.5), "start", "", &curve.label);
        }
        left + 36.0 + entries.iter().map(|(curve, _)| text_width(&curve.label)).fold(0.0, f64::max)
    }

    fn curve(&mut self, curve: &Curve, pen: &Pen) {
        let pixels: Vec<Option<Pixel>> =
            curve.points.iter().map(|&point| self.pixel(point)).collect();
        for piece in pixels.split(Option::is_none) {
            let piece: Vec<Pixel> = piece.iter().flatten().copied().collect();
            let line = thinned(&piece);
            if let (Style::Ridge, Some(first), Some(last)) =
                (curve.style, line.first(), line.last())
            {
                self.path(
                    &[&line[..], &[(last.0, HEIGHT), (first.0, HEIGHT)]].concat(),
                    "fill=\"white\"",
                );
            }
            if curve.style != Style::Points && line.len() > 1 {
                if self.has_heat_map {
                    // A dark line would vanish on the dark end of the colours.
                    self.path(&line, "fill=\"none\" stroke=\"white\" stroke-width=\"2.6\"");
                }
                self.path(&line, &pen.line);
            }
            if has_markers(curve.style) || piece.len() == 1 {
                piece.iter().for_each(|&pixel| self.marker(pixel, pen));
            }
        }
    }

    fn marker(&mut self, (x, y): Pixel, pen: &Pen) {
        self.body +=
            &format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"3.4\" fill=\"{}\"/>\n", pen.colour);
    }

    fn path(&mut self, pixels: &[Pixel], attributes: &str) {
        let points: Vec<String> = pixels.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
        self.body += &format!("<polyline points=\"{}\" {attributes}/>\n", points.join(" "));
    }

    fn image(&mut self, (left, top): Pixel, (right, bottom): Pixel, url: &str) {
        let (width, height) = (right - left, bottom - top);
        self.body += &format!(
            "<image x=\"{left:.2}\" y=\"{top:.2}\" width=\"{width:.2}\" height=\"{height:.2}\" \
             preserveAspectRatio=\"none\" href=\"{url}\"/>\n"
        );
    }

    fn text(&mut self, (x, y): Pixel, anchor: &str, attributes: &str, text: &str) {
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace(is_unprintable, " ");
        self.body += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\"{attributes}>{text}</text>\n"
        );
    }
}

/// Whether a character has no place in a label. XML forbids most of these, even as references.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}')
}

/// Keeps the first, lowest, highest and last point in each half pixel, which looks the same.
fn thinned(pixels: &[Pixel]) -> Vec<Pixel> {
    let columns = pixels.chunk_by(|a, b| (2.0 * a.0).floor() == (2.0 * b.0).floor());
    let kept = columns.flat_map(|column| {
        let by_height = |a: &usize, b: &usize| column[*a].1.total_cmp(&column[*b].1);
        let extremes = [(0..column.len()).min_by(by_height), (0..column.len()).max_by(by_height)];
        let mut kept: Vec<usize> =
            extremes.into_iter().flatten().chain([0, column.len() - 1]).collect();
        kept.sort_unstable();
        kept.dedup();
        kept.into_iter().map(|i| column[i])
    });
    kept.collect()
}
