//! The text that Octave's `save` writes by default: each variable under lines such as `# name: x`.

use kdv_core::Result;

use super::arrays::{self, Variable};
use super::options::Options;
use super::table::Table;
use crate::fault::{Fault, push, room_for};

/// What comes between two variables.
const NEXT_NAME: &str = "\n# name: ";

pub(super) fn is_start(text: &str) -> bool {
    let comments = text.lines().take_while(|line| line.starts_with('#') || line.trim().is_empty());
    comments.filter(|line| line.starts_with("# name: ") || line.starts_with("# type: ")).count()
        >= 2
}

pub(super) fn table(text: &str, options: &Options) -> Result<Table> {
    let (mut variables, mut rest, mut line) = (Vec::new(), text, 1);
    while !rest.is_empty() {
        let text;
        (text, rest) = rest.split_at(rest.find(NEXT_NAME).map_or(rest.len(), |at| at + 1));
        if let Some(variable) = (Block { line, text }).variable(rest)? {
            push(&mut variables, variable)?;
        }
        line += text.lines().count();
    }
    arrays::table(&variables, options, Values::load)
}

/// The lines of one variable, and the number of the first.
#[derive(Clone, Copy)]
struct Block<'a> {
    line: usize,
    text: &'a str,
}

enum Values<'a> {
    Range {
        base: f64,
        step: f64,
    },
    /// The numbers of a block, after so many that give its shape.
    Listed(Block<'a>, usize),
}

impl<'a> Block<'a> {
    fn entry(self, key: &str) -> Option<&'a str> {
        let mut head = self.text.lines().map(str::trim).take_while(|line| is_head(line));
        head.find_map(|line| line.strip_prefix("# ")?.strip_prefix(key)?.strip_prefix(": "))
    }

    fn numbers(self) -> impl Iterator<Item = Result<f64, Fault>> {
        let lines = (self.line..).zip(self.text.lines()).filter(|(_, line)| !is_head(line.trim()));
        lines.flat_map(|(at, line)| {
            line.split_whitespace().map(move |word| {
                let finding = || format!("has `{word:.40}`, which is not a number; mend it");
                word.parse().map_err(|_| Fault::in_line(at, finding()))
            })
        })
    }

    /// The first `count` numbers.
    fn first(self, count: usize) -> Result<Vec<f64>, Fault> {
        let mut numbers = Vec::new();
        self.numbers().take(count).try_for_each(|number| push(&mut numbers, number?))?;
        if numbers.len() == count { Ok(numbers) } else { Err(self.cut_off()) }
    }

    /// The variable, if it is an array of numbers. The entries of a struct or a cell follow it in
    /// the `rest` of the file, as variables of their own.
    fn variable(self, rest: &str) -> Result<Option<Variable<Values<'a>>>> {
        let (Some(name), Some(kind)) = (self.entry("name"), self.entry("type")) else {
            return Ok(None);
        };
        let (name, kind) = (name.to_owned(), kind.trim_start_matches("global "));
        let side = |key| self.entry(key)?.parse::<usize>().ok();
        let sides = side("rows").zip(side("columns")).map(|(rows, columns)| vec![rows, columns]);
        if kind == "cell" && (Block { text: rest, ..self }).entry("type") == Some("scalar") {
            let cell = Variable::opaque(name, "is a cell of single numbers");
            return Ok(sides.map(|shape| Variable { shape, ..cell }).filter(|it| !it.is_small()));
        }
        if !kind.ends_with("range") && !kind.ends_with("matrix") {
            return Ok(None);
        }
        if ["complex", "sparse", "diagonal", "permutation"].iter().any(|word| kind.contains(word)) {
            let shape = sides.unwrap_or_default();
            return Ok(Some(Variable::unusable(name, shape, &format!("is a {kind}"))));
        }
        Ok(Some(if kind.ends_with("range") {
            let numbers = self.first(3)?;
            let (base, limit, step) = (numbers[0], numbers[1], numbers[2]);
            // The limit counts as reached up to rounding, as in Octave.
            let count = ((limit - base) / step * (1.0 + 4.0 * f64::EPSILON) + 1.0) as usize;
            let range = Variable::new(Some(name), vec![count], Values::Range { base, step });
            Variable { size: (count as u64).saturating_mul(8), ..range }
        } else if let Some(shape) = sides {
            Variable::new(Some(name), shape, Values::Listed(self, 0))
        } else {
            // The shape comes first, and then the values by columns.
            let rank = side("ndims").ok_or_else(|| self.cut_off())?;
            let shape = self.first(rank)?.into_iter().map(|side| side as usize).collect();
            let array = Variable::new(Some(name), shape, Values::Listed(self, rank));
            Variable { is_column_major: true, ..array }
        }))
    }

    fn cut_off(self) -> Fault {
        Fault::in_line(self.line, "starts an array that is cut off; save it again")
    }
}

impl Values<'_> {
    fn load(&self, shape: &[usize]) -> Result<Vec<f64>> {
        let count = shape.iter().fold(1_usize, |count, &side| count.saturating_mul(side));
        match *self {
            Self::Range { base, step } => {
                let mut values = room_for(count)?;
                values.extend((0..count).map(|j| base + j as f64 * step));
                Ok(values)
            }
            Self::Listed(block, rank) => {
                let mut values = Vec::new();
                block.numbers().skip(rank).try_for_each(|number| push(&mut values, number?))?;
                if values.len() == count { Ok(values) } else { Err(block.cut_off().into()) }
            }
        }
    }
}

fn is_head(line: &str) -> bool {
    line.is_empty() || line.starts_with('#')
}
