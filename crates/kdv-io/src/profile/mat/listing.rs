//! The names and shapes of the arrays in a MAT file, with those inside structs and cells.

use kdv_core::Result;

use super::element::{Element, damaged};
use crate::fault::Fault;
use crate::profile::arrays::Variable;
use crate::profile::options;

/// The classes of arrays.
const CELL: usize = 1;
const STRUCT: usize = 2;
const OBJECT: usize = 3;
const TEXT: usize = 4;
const SPARSE: usize = 5;
const DOUBLE: usize = 6;
const UINT64: usize = 15;
const OPAQUE: usize = 17;

/// The flags beside the class.
const LOGICAL: usize = 0x200;
const COMPLEX: usize = 0x800;

/// Structs and cells are searched to this depth, which keeps the stack small.
const DEEPEST: usize = 16;

/// Their entries are searched up to this number, since a small packed file can hold billions.
pub(super) const MOST_ENTRIES: usize = 1 << 16;

/// Where the values of an array are.
pub(super) struct Place {
    /// The start of its variable in the file.
    pub(super) variable: u64,
    /// The start and the end of its values in that variable, once unpacked.
    pub(super) values: [u64; 2],
    pub(super) storage: Storage,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Full,
    Sparse,
    SparseLogical,
}

#[derive(Default)]
pub(super) struct Listing {
    pub(super) variables: Vec<Variable<Place>>,
    /// The entries of structs and cells so far.
    entries: usize,
    /// The start of the current variable in the file.
    variable: u64,
}

impl Listing {
    /// Adds the variable that starts at this `position` of the file.
    pub(super) fn add(&mut self, element: &mut Element<'_>, position: u64) -> Result<()> {
        self.variable = position;
        element.within(|element| self.array(element, None, 0)).map(|_| ())
    }

    /// Adds an array. Inside a struct or a cell it has no name of its own, but a `path`.
    fn array(
        &mut self,
        element: &mut Element<'_>,
        path: Option<String>,
        depth: usize,
    ) -> Result<()> {
        let flags = *element.counts()?.first().ok_or_else(damaged)?;
        let class = flags & 0xff;
        let shape = if class == OPAQUE { Vec::new() } else { element.counts()? };
        let name = path.unwrap_or(text(&element.names()?));
        let variable = match class {
            // MATLAB keeps the contents of strings and objects in an array without a name.
            _ if name.is_empty() => return Ok(()),
            SPARSE..=UINT64 if flags & COMPLEX != 0 => {
                Variable::unusable(name, shape, "is complex")
            }
            SPARSE..=UINT64 => {
                let storage = match (class, flags & LOGICAL) {
                    (DOUBLE.., _) => Storage::Full,
                    (_, 0) => Storage::Sparse,
                    _ => Storage::SparseLogical,
                };
                let values = [element.next, element.end];
                let stored = element.end.saturating_sub(element.next);
                let size = stored.max((count(&shape) as u64).saturating_mul(8));
                let place = Place { variable: self.variable, values, storage };
                Variable { is_column_major: true, size, ..Variable::new(Some(name), shape, place) }
            }
            CELL | STRUCT | OBJECT => {
                let before = self.variables.len();
                match self.contents(element, class, &name, &shape, depth) {
                    Ok(true) if self.variables.len() > before => return Ok(()),
                    Ok(true) => {
                        let what = "is a struct or cell that holds no vector of numbers";
                        Variable { shape, ..Variable::opaque(name, what) }
                    }
                    Ok(false) => Variable::opaque(name, "is a struct or cell too large to search"),
                    // The other variables do not depend on this one.
                    Err(error) if depth == 0 && Fault::of(&error).is_some() => {
                        self.variables.truncate(before);
                        Variable::opaque(name, "is a struct or cell that is damaged")
                    }
                    Err(error) => return Err(error),
                }
            }
            OPAQUE => {
                let [_, class] = [element.names()?, element.names()?];
                Variable::opaque(name, &format!("is an object of the class {}", text(&class)))
            }
            TEXT => Variable::unusable(name, Vec::new(), "is text"),
            _ => Variable::unusable(name, Vec::new(), "is a function, or another kind of object"),
        };
        if depth == 0 || !variable.is_small() {
            self.variables.push(Variable { is_nested: depth > 0, ..variable });
        }
        Ok(())
    }

    /// Adds the entries of a struct or a cell, and says whether they were few enough.
    fn contents(
        &mut self,
        element: &mut Element<'_>,
        class: usize,
        name: &str,
        shape: &[usize],
        depth: usize,
    ) -> Result<bool> {
        if class == OBJECT {
            element.names()?;
        }
        let fields = if class == CELL {
            vec![String::new()]
        } else {
            let width = *element.counts()?.first().ok_or_else(damaged)?;
            element.names()?.chunks(width.max(1)).map(text).collect()
        };
        let entries = count(shape).saturating_mul(fields.len());
        if depth == DEEPEST || entries > MOST_ENTRIES - self.entries {
            return Ok(false);
        }
        self.entries += entries;
        for entry in 0..entries {
            let (number, field) = (entry / fields.len() + 1, &fields[entry % fields.len()]);
            let path = match class {
                CELL => format!("{name}{{{number}}}"),
                _ if entries == fields.len() => format!("{name}.{field}"),
                _ => format!("{name}({number}).{field}"),
            };
            element.within(|element| self.array(element, Some(path), depth + 1))?;
        }
        Ok(true)
    }
}

pub(super) fn count(shape: &[usize]) -> usize {
    shape.iter().fold(1, |count, &side| count.saturating_mul(side))
}

/// A name, which may be padded with zeros.
fn text(bytes: &[u8]) -> String {
    let name = bytes.split(|&byte| byte == 0).next().unwrap_or_default();
    options::name(&String::from_utf8_lossy(name)).to_string()
}
