//! The format of a file, from its first bytes.

use super::mat;
use crate::fault::{Fault, FaultKind};
use crate::{npy, stream};

/// This many bytes tell the format. A MAT file needs the most.
pub(super) const START: usize = mat::HEADER;

const UNPACK: &str = "unpack it first";
const FROM_PANDAS: &str = "read it with pandas, and write x and u with `to_csv`";

/// The first bytes of each format that is not read, its name, and a way to convert it.
const FOREIGN: [(&[u8], &str, &str); 16] = [
    (
        b"\x89HDF",
        "HDF5 or NetCDF-4",
        "read x and u with h5py or xarray and save them with `numpy.savez`, or save them from \
         MATLAB with -v7",
    ),
    (b"CDF", "NetCDF-3", "read x and u with xarray, and save them with `numpy.savez`"),
    (
        b"\xd0\xcf\x11\xe0",
        "an .xls workbook or another old Office file",
        "export the columns x and u as CSV",
    ),
    (b"Octave-1-", "Octave's binary format", "load it in Octave, and save it with -v7"),
    (b"RDX", "R's own format", "load it in R, and write x and u with `write.csv`"),
    (b"X\n\0\0\0", "R's own format", "load it in R, and write x and u with `write.csv`"),
    (b"PAR1", "Parquet", FROM_PANDAS),
    (b"ARROW1", "Feather", FROM_PANDAS),
    (b"SQLite format", "an SQLite database", FROM_PANDAS),
    (b"\x80\x04\x95", "a Python pickle", "save x and u with `numpy.savez`"),
    (b"\x80\x05\x95", "a Python pickle", "save x and u with `numpy.savez`"),
    (b"\x1f\x8b", "packed with gzip", UNPACK),
    (b"BZh", "packed with bzip2", UNPACK),
    (b"\xfd7zXZ", "packed with xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "packed with Zstandard", UNPACK),
    (b"7z\xbc\xaf", "packed with 7-Zip", UNPACK),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Text,
    Npy,
    Npz,
    Mat,
}

impl Format {
    /// The format of a file that starts with these `bytes`. One that is not read is refused by
    /// name.
    pub(super) fn of(bytes: &[u8]) -> Result<Self, Fault> {
        let start = &bytes[..bytes.len().min(START)];
        let refusal = |name: &str, remedy: &str| {
            Err(Fault::malformed(format!("this is {name}, and is not read; {remedy}")))
        };
        // A title may start with "CDF", but holds no control characters.
        let is_binary = start.iter().any(|it| it.is_ascii_control() && !it.is_ascii_whitespace());
        let foreign = FOREIGN.iter().find(|(magic, ..)| is_binary && start.starts_with(magic));
        match (start, mat::version(start), foreign) {
            _ if start.starts_with(npy::MAGIC) => Ok(Self::Npy),
            ([b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..], ..) => Ok(Self::Npz),
            _ if stream::is_start(start) => Err(saved_solution()),
            (_, Some(mat::Version::Five), _) => Ok(Self::Mat),
            (_, Some(mat::Version::Four), _) => refusal(
                "a MAT file of version 4",
                "load it in MATLAB or Octave and save it with -v7, or use SciPy's `loadmat` and \
                 `savemat`",
            ),
            (_, Some(mat::Version::Hdf5), _) => {
                refusal("a MAT file of version 7.3", "load it in MATLAB, and save it with -v7")
            }
            (.., Some((_, name, remedy))) => refusal(name, remedy),
            _ => Ok(Self::Text),
        }
    }
}

pub(super) fn saved_solution() -> Fault {
    Fault::new(FaultKind::SavedSolution, "this is a saved solution, not a profile")
}
