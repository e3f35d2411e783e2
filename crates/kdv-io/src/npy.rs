//! One NumPy array. `ndarray-npy` parses its header, but has no strings and trusts the sizes.

use std::io::{self, Read, Write};

use kdv_core::{Error, Result};
use kdv_grid::{InvalidInput, require};
use ndarray_npy::npy::header::{Header, Layout};

use crate::fault::room_for;

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// Elements are converted in blocks of this many bytes.
const BLOCK: usize = 1 << 13;

/// Writes an array of this NumPy type and shape, whose elements are little-endian `bytes`.
pub(crate) fn write<const N: usize>(
    file: &mut impl Write,
    element_type: &str,
    shape: &[usize],
    bytes: impl IntoIterator<Item = [u8; N]>,
) -> Result<()> {
    let type_descriptor = py_literal::Value::String(element_type.into());
    let mut file = io::BufWriter::with_capacity(1 << 16, file);
    Header { type_descriptor, layout: Layout::Standard, shape: shape.to_vec() }
        .write(&mut file)
        .map_err(io::Error::other)?;
    bytes.into_iter().try_for_each(|element| file.write_all(&element))?;
    Ok(file.flush()?)
}

/// An array whose header has been read.
pub(crate) struct Array<R> {
    file: R,
    element_type: String,
    pub(crate) shape: Vec<usize>,
    pub(crate) is_fortran: bool,
    /// The bytes after the header.
    size: u64,
}

impl<R: Read> Array<R> {
    /// Reads the header of a file of `size` bytes.
    pub(crate) fn open(mut file: R, size: u64) -> Result<Self> {
        let (header, length) = read_header(&mut file)?;
        let element_type = header.type_descriptor.as_string().map_or("record", String::as_str);
        Ok(Self {
            file,
            element_type: element_type.into(),
            shape: header.shape,
            is_fortran: header.layout.is_fortran(),
            size: size.saturating_sub(length),
        })
    }

    /// The `count` elements of this NumPy type that fill a file of `size` bytes, with no header.
    pub(crate) fn vector(file: R, element_type: String, count: usize, size: u64) -> Self {
        Self { file, element_type, shape: vec![count], is_fortran: false, size }
    }

    pub(crate) fn is_pickled(&self) -> bool {
        self.element_type == "|O"
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.element_type.get(..2), Some("<U" | "|S"))
    }

    pub(crate) fn text(self) -> Result<String> {
        let mut bytes = Vec::new();
        self.file.take(self.size.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
        let text = if self.element_type.starts_with("|S") {
            String::from_utf8(bytes).ok()
        } else {
            let codes = bytes.as_chunks().0.iter();
            codes.map(|&bytes| char::from_u32(u32::from_le_bytes(bytes))).collect()
        };
        Ok(text.ok_or_else(cut_off)?.trim_end_matches('\0').into())
    }

    /// All the numbers, with the last index running fastest if there are two.
    pub(crate) fn numbers(self) -> Result<Vec<f64>> {
        let count = self.count()?;
        let mut numbers = room_for(count)?;
        if let (&[rows, columns], true) = (&self.shape[..], self.is_fortran) {
            numbers.resize(count, 0.0);
            self.for_each(0, |i, number| numbers[i % rows * columns + i / rows] = number)?;
        } else {
            self.for_each(0, |_, number| numbers.push(number))?;
        }
        Ok(numbers)
    }

    /// The last row of a matrix that has one. `skip` may move on by some bytes, and says if it did.
    pub(crate) fn last_row(
        mut self,
        skip: impl FnOnce(&mut R, u64) -> io::Result<bool>,
    ) -> Result<Vec<f64>> {
        let (count, rows, is_fortran) = (self.count()?, self.shape[0], self.is_fortran);
        let (start, width) = (count - count / rows, self.element()?.0);
        let is_skipped = !is_fortran && skip(&mut self.file, (start * width) as u64)?;
        let mut row = room_for(count / rows)?;
        self.for_each(if is_skipped { start } else { 0 }, |i, number| {
            let is_last = if is_fortran { i % rows == rows - 1 } else { i >= start };
            row.extend(is_last.then_some(number));
        })?;
        Ok(row)
    }

    /// Shows each number from the index `start` on, in the order of the file.
    fn for_each(mut self, start: usize, mut take: impl FnMut(usize, f64)) -> Result<()> {
        let (count, (width, convert)) = (self.count()?, self.element()?);
        let is_big_endian = self.element_type.starts_with('>');
        let mut block = [0; BLOCK];
        for first in (start..count).step_by(BLOCK / width) {
            let block = &mut block[..BLOCK.min((count - first) * width)];
            self.file.read_exact(block).map_err(unreadable)?;
            for (i, element) in block.chunks_exact_mut(width).enumerate() {
                if is_big_endian {
                    element.reverse();
                }
                take(first + i, convert(element));
            }
        }
        // Reading to the end is also what makes an archive check its checksum.
        require!(
            self.file.read(&mut [0]).map_err(unreadable)? == 0,
            "more data follows the array; save one array in each .npy file"
        );
        Ok(())
    }

    /// How many numbers there are, if the file is large enough for them.
    pub(crate) fn count(&self) -> Result<usize> {
        let most = self.size / self.element()?.0 as u64;
        let count = self.shape.iter().try_fold(1_usize, |count, &length| count.checked_mul(length));
        Ok(count.filter(|&count| count as u64 <= most).ok_or_else(cut_off)?)
    }

    /// The width of an element, and its value from little-endian bytes.
    fn element(&self) -> Result<(usize, Convert)> {
        macro_rules! of {
            ($type:ty) => {
                (size_of::<$type>(), |bytes| {
                    <$type>::from_le_bytes(bytes.try_into().unwrap_or_default()) as f64
                })
            };
        }
        Ok(match self.element_type.get(1..).unwrap_or_default() {
            "f8" => of!(f64),
            "f4" => of!(f32),
            "i8" => of!(i64),
            "i4" => of!(i32),
            "i2" => of!(i16),
            "i1" => of!(i8),
            "u8" => of!(u64),
            "u4" => of!(u32),
            "u2" => of!(u16),
            "u1" | "b1" => of!(u8),
            _ => {
                let name = &self.element_type;
                let message = format!("the array has the type {name}; save it as float64");
                return Err(InvalidInput::new(message).into());
            }
        })
    }
}

type Convert = fn(&[u8]) -> f64;

/// The header, and its length in bytes.
fn read_header(file: &mut impl Read) -> Result<(Header, u64)> {
    let mut bytes = vec![0; 12];
    file.read_exact(&mut bytes).map_err(unreadable)?;
    let length = match bytes[6] {
        1 => 10 + u64::from(u16::from_le_bytes([bytes[8], bytes[9]])),
        _ => 12 + u64::from(u32::from_le_bytes([bytes[8], bytes[9], bytes[10], bytes[11]])),
    };
    require!(
        (12..=1024).contains(&length),
        "the array's header claims {length} bytes; save a plain float64 array"
    );
    file.take(length - 12).read_to_end(&mut bytes).map_err(unreadable)?;
    // The parser recurses into brackets, and a plain array has two.
    let brackets = bytes[10..].iter().filter(|byte| b"([{".contains(byte)).count();
    require!(brackets <= 4, "the array has a nested type; save a plain float64 array");
    // Python 2 wrote a shape as (8L,).
    for i in 13..bytes.len() {
        if bytes[i] == b'L' && bytes[i - 1].is_ascii_digit() {
            bytes[i] = b' ';
        }
    }
    let header = Header::from_reader(&mut &bytes[..]).map_err(|cause| {
        InvalidInput::new(format!("the array's header is damaged ({cause}); save it again"))
    })?;
    Ok((header, length))
}

/// A failure of the disk stays one; any other is the array's fault.
fn unreadable(cause: io::Error) -> Error {
    if cause.raw_os_error().is_some() || cause.kind() == io::ErrorKind::OutOfMemory {
        return cause.into();
    }
    InvalidInput::new(format!("the array is cut off or damaged ({cause}); save it again")).into()
}

fn cut_off() -> InvalidInput {
    InvalidInput::new("the array is cut off or damaged; save it again")
}
