//! All that a file records besides its frames. The three formats share its keys.

use std::collections::BTreeMap;
use std::fmt::Display;

use kdv_core::internal::SolutionView;
use kdv_core::{Error, Result, Solution};
use kdv_grid::{Grid, InvalidInput, require};
use kdv_model::tables::key;
use kdv_model::{Coefficient, Equation, Term};
use ndarray::Array2;

use crate::functions;

/// The latest version. Every version up to it must stay readable. A run is written in the first
/// that can hold it, so that older programs open all that they can get right, and nothing else.
const FORMAT_VERSION: u64 = 2;

/// The entry that every saved solution has.
pub(crate) const VERSION_KEY: &str = "format_version";

/// The entries that a solution is made from.
pub(crate) const KEYS: [&str; 22] = [
    VERSION_KEY,
    "advection",
    "nonlinearity",
    "dispersion",
    "cubic",
    "fifth_order",
    "viscosity",
    "dispersion_relation",
    "damping",
    "rotation",
    "functions",
    "domain",
    "left",
    "right",
    "points",
    "periodic",
    "scheme",
    "frames",
    "steps",
    "stopped_early",
    "error_estimate",
    "integrator",
];

/// The version of the format that first had an entry for this `coefficient`.
fn first_version(coefficient: Coefficient) -> u64 {
    use Coefficient::{Advection, Cubic, Dispersion, FifthOrder, Nonlinearity, Viscosity};
    match coefficient {
        Advection | Nonlinearity | Cubic | Dispersion | FifthOrder | Viscosity => 1,
        _ => 2,
    }
}

/// The characters that text values may hold as `%` and two hexadecimal digits. `%` comes last, so
/// that undoing them in this order undoes nothing twice.
const ESCAPED: [char; 8] = ['\n', '\r', '=', '+', '-', '@', '"', '%'];

const NO_FUNCTIONS: &str = "none";

/// The domain of a run whose grid, of either kind, is a window on the whole line.
const LINE: &str = "line";

/// Which frames to load.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Frames {
    All,
    Last,
}

impl Frames {
    /// How many are kept of those `stored`.
    pub(crate) fn among(self, stored: usize) -> usize {
        if self == Self::All { stored } else { 1 }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Count(u64),
    Number(f64),
    Numbers(Vec<f64>),
    Text(String),
}

#[derive(Debug, Default)]
pub(crate) struct Header(pub(crate) BTreeMap<String, Value>);

impl Header {
    pub(crate) fn new(equation: &Equation, grid: Grid, is_on_line: bool, scheme: &str) -> Self {
        let mut header = Self::default();
        header.set(VERSION_KEY, Value::Count(1));
        header.set("equation", Value::Text(equation.to_string()));
        header.set_coefficients(equation, 1);
        if equation.extra_terms().any(|term| term == Term::DispersionRelation) {
            let frequencies = (0..=grid.points() / 2)
                .map(|mode| equation.dispersion_relation(grid.wavenumber(mode)));
            header.set("dispersion_relation", Value::Numbers(frequencies.collect()));
        }
        header.set("left", Value::Number(grid.left()));
        header.set("right", Value::Number(grid.right()));
        header.set("points", Value::Count(grid.points() as u64));
        header.set("periodic", Value::Count(grid.is_periodic().into()));
        header.set("scheme", Value::Text(scheme.into()));
        let is_new = |which| first_version(which) > 1 && equation.coefficient(which) != 0.0;
        if is_on_line {
            header.upgrade(equation, LINE);
        } else if Coefficient::ALL.into_iter().any(is_new) || !functions::names(equation).is_empty()
        {
            header.upgrade(equation, domain_of(grid));
        }
        header
    }

    /// Adds the coefficients that came with this `version`.
    fn set_coefficients(&mut self, equation: &Equation, version: u64) {
        for which in Coefficient::ALL.into_iter().filter(|&c| first_version(c) == version) {
            self.set(key(which), Value::Number(equation.coefficient(which)));
        }
    }

    /// Adds the entries of version 2, for a run on this kind of `domain`.
    fn upgrade(&mut self, equation: &Equation, domain: &str) {
        self.set(VERSION_KEY, Value::Count(2));
        self.set("domain", Value::Text(domain.into()));
        self.set_coefficients(equation, 2);
        // Never empty, so that a file which has lost the entry is known to be damaged.
        let names = Some(functions::names(equation)).filter(|names| !names.is_empty());
        self.set("functions", Value::Text(names.unwrap_or(NO_FUNCTIONS.into())));
    }

    pub(crate) fn of(view: SolutionView<'_>) -> Self {
        let solution = view.run();
        let mut header = Self::new(
            solution.equation(),
            solution.grid(),
            solution.is_on_line(),
            solution.scheme(),
        );
        header.set("frames", Value::Count(view.times().len() as u64));
        header.set("steps", Value::Count(solution.steps()));
        header.set("stopped_early", Value::Count(solution.stopped_early().into()));
        if let Some(estimate) = solution.error_estimate() {
            header.set("error_estimate", Value::Number(estimate));
        }
        if let Some(integrator) = solution.integrator() {
            header.set("integrator", Value::Text(integrator.into()));
        }
        header
    }

    pub(crate) fn set(&mut self, key: &str, value: Value) {
        self.0.insert(key.into(), value);
    }

    /// One line `# key: value` for each entry. Numbers have the digits that give back every bit.
    pub(crate) fn to_text(&self) -> String {
        let line = |(key, value): (&String, &Value)| {
            let text = match value {
                Value::Count(count) => count.to_string(),
                Value::Number(number) => format!("{number:?}"),
                Value::Numbers(numbers) => {
                    numbers.iter().map(|number| format!("{number:?}")).collect::<Vec<_>>().join(" ")
                }
                Value::Text(text) => escaped(text),
            };
            format!("# {key}: {text}\n")
        };
        self.0.iter().map(line).collect()
    }

    /// Takes in a line of [`Self::to_text`], and ignores any other.
    pub(crate) fn read_line(&mut self, line: &str) {
        if let Some((key, text)) = line.strip_prefix("# ").and_then(|line| line.split_once(':')) {
            let text = text.strip_prefix(' ').unwrap_or(text).trim_end_matches(['\r', '\n']);
            self.set(key, Value::Text(unescaped(text)));
        }
    }

    fn numbers(&self, key: &str) -> Result<Vec<f64>> {
        let numbers = self.0.get(key).and_then(|value| match value {
            Value::Count(count) => Some(vec![*count as f64]),
            Value::Number(number) => Some(vec![*number]),
            Value::Numbers(numbers) => Some(numbers.clone()),
            Value::Text(text) => text.split_whitespace().map(|word| word.parse().ok()).collect(),
        });
        numbers.ok_or_else(|| damaged(key))
    }

    pub(crate) fn number(&self, key: &str) -> Result<f64> {
        match self.numbers(key)?[..] {
            [number] if number.is_finite() => Ok(number),
            _ => Err(damaged(key)),
        }
    }

    fn text(&self, key: &str) -> Result<&str> {
        let Some(Value::Text(text)) = self.0.get(key) else { return Err(damaged(key)) };
        Ok(text)
    }

    fn count(&self, key: &str) -> Result<u64> {
        let number = self.number(key)?;
        if number >= 0.0 && number.fract() == 0.0 { Ok(number as u64) } else { Err(damaged(key)) }
    }

    /// The grid. Every reader asks for it first, so the version is checked here.
    pub(crate) fn grid(&self) -> Result<Grid> {
        let version = self.count(VERSION_KEY)?;
        require!(
            (1..=FORMAT_VERSION).contains(&version),
            "the file has format version {version}, and this kdv reads up to {FORMAT_VERSION}; \
             update kdv"
        );
        let new = if self.count("periodic")? == 1 { Grid::periodic } else { Grid::bounded };
        Ok(new(self.number("left")?, self.number("right")?, self.count("points")? as usize)?)
    }

    /// How many frames an `.npz` or a CSV holds.
    pub(crate) fn frames(&self) -> Result<usize> {
        let frames = usize::try_from(self.count("frames")?).ok();
        frames.filter(|&frames| frames > 0).ok_or_else(|| damaged("frames"))
    }

    /// The error for a file that holds another number of values than its header says.
    pub(crate) fn wrong_count(&self, found: impl Display) -> Error {
        let [frames, points] = ["frames", "points"].map(|key| self.count(key).unwrap_or_default());
        InvalidInput::new(format!(
            "the file should hold {frames} frames of {points} values, but has {found}; it is cut \
             off or damaged, so save it again"
        ))
        .into()
    }

    fn equation(&self, grid: Grid) -> Result<Equation> {
        let (mut equation, version) = (Equation::kdv(), self.count(VERSION_KEY)?);
        for which in Coefficient::ALL.into_iter().filter(|&c| first_version(c) <= version) {
            equation = equation.with_coefficient(which, self.number(key(which))?);
        }
        if version >= 2 {
            let domain = self.text("domain")?.trim();
            require!(
                domain == domain_of(grid) || domain == LINE,
                "the run is on a domain `{domain}`, which is not known for {grid}; update kdv"
            );
            equation = match self.text("functions")?.trim() {
                NO_FUNCTIONS => equation,
                "" => return Err(damaged("functions")),
                names => functions::with_lost(equation, names)?,
            };
        }
        if !self.0.contains_key("dispersion_relation") {
            return Ok(equation);
        }
        let frequencies = self.numbers("dispersion_relation")?;
        // NaN between and beyond the stored modes makes any other grid an error.
        Ok(equation.with_dispersion_relation(move |k| {
            let mode = k / grid.wavenumber(1);
            let is_stored = (mode - mode.round()).abs() < 1e-6;
            frequencies
                .get(mode.round() as usize)
                .filter(|_| is_stored)
                .copied()
                .unwrap_or(f64::NAN)
        }))
    }

    /// The solution that this header describes, with `values` holding one frame after another.
    pub(crate) fn solution(&self, times: Vec<f64>, values: Vec<f64>) -> Result<Solution> {
        let (grid, found) = (self.grid()?, values.len());
        let values = Array2::from_shape_vec((times.len(), grid.points()), values)
            .map_err(|_| self.wrong_count(found))?;
        let scheme = self.text("scheme")?;
        let estimate = self
            .0
            .contains_key("error_estimate")
            .then(|| self.number("error_estimate"))
            .transpose()?;
        let integrator = match self.0.get("integrator") {
            Some(Value::Text(name)) => Some(name.clone()),
            _ => None,
        };
        let solution = Solution::from_frames(self.equation(grid)?, grid, scheme, times, values)?;
        let is_on_line = self.text("domain").is_ok_and(|domain| domain.trim() == LINE);
        let solution = if is_on_line { solution.on_line() } else { solution };
        let stopped_early = self.count("stopped_early")? == 1;
        Ok(solution.with_record(self.count("steps")?, estimate, integrator, stopped_early))
    }
}

fn domain_of(grid: Grid) -> &'static str {
    if grid.is_periodic() { "periodic" } else { "interval" }
}

/// Text that stays on its line, and in which a spreadsheet finds no formula and no open quote.
fn escaped(text: &str) -> String {
    let (mut result, mut starts_cell) = (String::new(), false);
    for character in text.chars() {
        if matches!(character, '%' | '\n' | '\r') || starts_cell && ESCAPED.contains(&character) {
            result += &escape(character);
        } else {
            result.push(character);
        }
        starts_cell = matches!(character, ',' | ';' | '\t') || starts_cell && character == ' ';
    }
    result
}

fn unescaped(text: &str) -> String {
    let undo = |text: String, character| text.replace(&escape(character), &String::from(character));
    ESCAPED.into_iter().fold(text.into(), undo)
}

fn escape(character: char) -> String {
    format!("%{:02X}", u32::from(character))
}

fn damaged(key: &str) -> Error {
    InvalidInput::new(format!(
        "the entry `{key}` is missing or damaged; the file is cut off, or was not saved by kdv"
    ))
    .into()
}
