//! x and u from NumPy's files. Of an archive, only the arrays that are chosen are unpacked.

use std::io::{Read, Seek};

use kdv_core::{Error, Result};
use kdv_grid::require;

use super::arrays::{self, Variable};
use super::format::saved_solution;
use super::options::Options;
use super::table::Table;
use crate::archive::Archive;
use crate::fault::Fault;
use crate::{header, npy};

pub(super) fn table_of_npy(bytes: &[u8], options: &Options) -> Result<Table> {
    let open = || npy::Array::open(bytes, bytes.len() as u64);
    let array = open()?;
    array.count()?;
    arrays::table(&[Variable::new(None, array.shape, ())], options, |(), _| open()?.numbers())
}

/// Reads an archive of `size` bytes.
pub(super) fn table_of_npz(file: impl Read + Seek, size: u64, options: &Options) -> Result<Table> {
    let mut archive = Archive::open(file, size)
        .and_then(|archive| {
            require!(!archive.entries().is_empty(), "it holds no NumPy array");
            Ok(archive)
        })
        .map_err(|cause| {
            Fault::malformed(format!(
                "{cause}; if this is a spreadsheet, export the columns x and u as CSV"
            ))
        })?;
    if archive.has(header::VERSION_KEY) && archive.has("scheme") {
        return Err(saved_solution().into());
    }
    let mut variables = Vec::new();
    for (name, size) in archive.entries().to_vec() {
        let header = archive.read(&name, |array| Ok((array.is_pickled(), array.shape)));
        variables.push(match header {
            Ok((true, _)) => Variable::opaque(name, "holds pickled Python objects"),
            Ok((_, shape)) => Variable { size, ..Variable::new(Some(name.clone()), shape, name) },
            Err(Error::Invalid(cause)) => {
                let data = Err(Fault::malformed(cause.to_string()));
                Variable { data, ..Variable::opaque(name, "") }
            }
            Err(error) => return Err(error),
        });
    }
    arrays::table(&variables, options, |name, _| archive.read(name, |array| array.numbers()))
}
