use std::io::{self, Write};
use std::path::Path;

use kdv_core::{Result, disk};
use kdv_grid::check::Short;
use kdv_grid::{InvalidInput, require};
use resvg::{tiny_skia, usvg};

use crate::axis::AxisOptions;
use crate::drawing::{Curve, Drawing, Style};
use crate::heat_map::HeatMap;
use crate::{font, svg};

/// A PNG has this many pixels for each unit of the SVG.
const PNG_SCALE: f32 = 1.5;

/// One pair of axes, with curves over an optional heat map.
///
/// ```
/// # use kdv_plot::{Figure, Style};
/// let errors = [(0.1, 1e-4), (0.01, 1e-10), (0.001, 1e-16)];
/// let figure =
///     Figure::new("step", "error").log_x().log_y().curve(Style::Marked, "order 6", errors);
/// assert!(figure.to_svg()?.contains("10⁻¹⁶"));
/// # Ok::<(), kdv_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    drawing: Drawing,
}

impl Figure {
    /// Empty axes with these labels.
    pub fn new(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        let axis = |label| AxisOptions { label, log: false, range: None };
        let drawing = Drawing {
            title: String::new(),
            x: axis(x_label.into()),
            y: axis(y_label.into()),
            curves: Vec::new(),
            heat_map: None,
        };
        Self { drawing }
    }

    /// Sets the title.
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.drawing.title = title.into();
        self
    }

    /// Replaces the labels of the axes.
    pub fn labels(mut self, x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        (self.drawing.x.label, self.drawing.y.label) = (x_label.into(), y_label.into());
        self
    }

    /// Makes the horizontal axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.drawing.x.log = true;
        self
    }

    /// Makes the vertical axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.drawing.y.log = true;
        self
    }

    /// Fixes the range of the horizontal axis, which otherwise fits the data.
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.drawing.x.range = Some([low, high]);
        self
    }

    /// Fixes the range of the vertical axis.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.drawing.y.range = Some([low, high]);
        self
    }

    /// Adds a curve through `points` (x, y). An empty `label` keeps it out of the legend.
    ///
    /// A point that is not finite, or not positive on a logarithmic axis, leaves a gap.
    pub fn curve(
        mut self,
        style: Style,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.drawing.curves.push(Curve {
            style,
            label: label.into(),
            points: points.into_iter().collect(),
        });
        self
    }

    /// Puts a heat map behind the curves. It needs linear axes.
    pub fn heat_map(mut self, heat_map: HeatMap) -> Self {
        self.drawing.heat_map = Some(heat_map);
        self
    }

    /// The points of all curves as CSV, with the columns `curve`, `x` and `y`; then those of the
    /// heat map, which fill a fourth column, `value`.
    ///
    /// A label that a spreadsheet would run as a formula gets a `'` in front, as does one that
    /// starts with `'`. To get any label back, remove one leading `'`.
    pub fn to_csv(&self) -> String {
        let mut csv = String::from("curve,x,y,value\n");
        for curve in &self.drawing.curves {
            let label = without_formula(&curve.label).replace('"', "\"\"");
            csv.extend(curve.points.iter().map(|(x, y)| format!("\"{label}\",{x:?},{y:?},\n")));
        }
        csv.extend(
            self.drawing
                .heat_map
                .iter()
                .flat_map(HeatMap::cells)
                .map(|[x, y, value]| format!(",{x:?},{y:?},{value:?}\n")),
        );
        csv
    }

    /// The figure as SVG, in which all labels are text.
    pub fn to_svg(&self) -> Result<String> {
        for (name, axis) in [("x", &self.drawing.x), ("y", &self.drawing.y)] {
            require!(
                !axis.log || self.drawing.heat_map.is_none(),
                "a heat map cannot have a logarithmic {name} axis; remove log_{name}()"
            );
            if let Some([low, high]) = axis.range {
                require!(
                    low < high && (high - low).is_finite() && (low > 0.0 || !axis.log),
                    "the {name} axis cannot run from {} to {}; give finite increasing limits, \
                     positive on a logarithmic axis",
                    Short(low),
                    Short(high)
                );
            }
        }
        svg::draw(&self.drawing)
    }

    /// The figure as the bytes of a PNG file. A character that DejaVu Sans lacks is drawn as a box;
    /// an SVG leaves the font to its viewer.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        Ok(self.render(PNG_SCALE)?.encode_png().map_err(io::Error::other)?)
    }

    /// The figure with this many pixels for each unit of the SVG.
    pub(crate) fn render(&self, scale: f32) -> Result<tiny_skia::Pixmap> {
        let font = usvg::FontdbResolver::new(font::database);
        let resolvers = usvg::Resolvers { font: &font, ..Default::default() };
        let tree = usvg::Tree::from_str(&self.to_svg()?, &usvg::Options::default(), &resolvers)
            .map_err(io::Error::other)?;
        let size = tree.size().to_int_size().scale_by(scale);
        let pixmap = size.and_then(|size| tiny_skia::Pixmap::new(size.width(), size.height()));
        let mut pixmap = pixmap.ok_or_else(|| {
            InvalidInput::new("the figure is too large to draw; shorten its labels")
        })?;
        resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixmap.as_mut());
        Ok(pixmap)
    }

    /// What the figure shows, for the Python package to draw on other axes.
    #[doc(hidden)]
    pub fn into_drawing(self) -> Drawing {
        self.drawing
    }

    /// Saves the figure as `.png` or `.svg`, or its numbers as `.csv`, creating any missing
    /// folders. A failure leaves an older file of that name whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let bytes = match disk::extension(path).as_str() {
            "png" => self.to_png()?,
            "svg" => self.to_svg()?.into_bytes(),
            "csv" => self.to_csv().into_bytes(),
            _ => {
                let message = format!(
                    "a figure cannot be saved as {}; end the name in .png, .svg or .csv",
                    path.display()
                );
                return Err(InvalidInput::new(message).into());
            }
        };
        disk::replace(path, |file| Ok(file.write_all(&bytes)?))
    }
}

fn without_formula(label: &str) -> String {
    let is_live = label.trim_start().starts_with(['=', '+', '-', '@']) || label.starts_with('\'');
    if is_live { format!("'{label}") } else { label.into() }
}
