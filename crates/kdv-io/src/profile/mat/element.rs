//! One variable of a MAT file, as a sequence of tagged parts that is unpacked as it is read.

use std::io::{self, Read};

use kdv_core::{Error, Result};

use crate::fault::Fault;
use crate::npy;

/// The bytes of a tag. Parts are padded to a multiple of it.
pub(super) const TAG: u64 = 8;

/// The type of a part that is an array, and has parts of its own.
pub(super) const MATRIX: u32 = 14;

/// No shape or list of names is longer than this many bytes.
const LONGEST_LABEL: u64 = 1 << 16;

pub(super) struct Element<'a> {
    bytes: Box<dyn Read + 'a>,
    is_little_endian: bool,
    /// The bytes that have been read or skipped.
    pub(super) position: u64,
    /// Where the next part starts.
    pub(super) next: u64,
    /// Where the array that is being read ends.
    pub(super) end: u64,
}

impl<'a> Element<'a> {
    /// An element of at most `size` bytes.
    pub(super) fn new(bytes: Box<dyn Read + 'a>, size: u64, is_little_endian: bool) -> Self {
        Self { bytes, is_little_endian, position: 0, next: 0, end: size }
    }

    /// Shows the parts of the next array to `read`, unless it has none, and then moves past it.
    pub(super) fn within<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let (MATRIX, size) = self.tag()? else { return Err(damaged()) };
        let outside = (self.next, self.end);
        (self.next, self.end) = (self.position, self.position + size);
        let outcome = (size > 0).then(|| read(self)).transpose();
        (self.next, self.end) = outside;
        outcome
    }

    /// The next part as flags, a shape or a length.
    pub(super) fn counts(&mut self) -> Result<Vec<usize>> {
        Ok(self.numbers(LONGEST_LABEL / TAG)?.into_iter().map(|count| count as usize).collect())
    }

    /// The next part as the bytes of one name or several.
    pub(super) fn names(&mut self) -> Result<Vec<u8>> {
        let (_, size @ ..=LONGEST_LABEL) = self.tag()? else { return Err(damaged()) };
        let mut names = vec![0; size as usize];
        self.fill(&mut names)?;
        Ok(names)
    }

    /// The next part as numbers, of which there may be so many at `most`.
    pub(super) fn numbers(&mut self, most: u64) -> Result<Vec<f64>> {
        let (kind, size) = self.tag()?;
        let (letter, width) = match kind {
            1 => ('i', 1),
            2 => ('u', 1),
            3 => ('i', 2),
            4 => ('u', 2),
            5 => ('i', 4),
            6 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => return Err(damaged()),
        };
        if size / width > most {
            return Err(damaged());
        }
        let order = if self.is_little_endian { '<' } else { '>' };
        let (element_type, count) = (format!("{order}{letter}{width}"), (size / width) as usize);
        self.position += size;
        let array = npy::Array::vector(self.bytes.by_ref().take(size), element_type, count, size);
        array.numbers().map_err(|error| match error {
            Error::Invalid(_) => damaged(),
            other => other,
        })
    }

    /// Reads to the end, which makes a packed element check its checksum.
    pub(super) fn finish(mut self) -> Result<()> {
        io::copy(&mut self.bytes, &mut io::sink()).map(|_| ()).map_err(unreadable)
    }

    /// Moves into the next part, and gives its type and its size.
    fn tag(&mut self) -> Result<(u32, u64)> {
        let gap = self.next.checked_sub(self.position).ok_or_else(damaged)?;
        let skipped = io::copy(&mut self.bytes.by_ref().take(gap), &mut io::sink());
        self.position += skipped.map_err(unreadable)?;
        let word = self.word()?;
        // A part of up to four bytes has its size in the upper half of its type.
        let (kind, size) =
            if word >> 16 > 0 { (word & 0xffff, word >> 16) } else { (word, self.word()?) };
        let end = self.position + u64::from(size);
        if end > self.end || word >> 16 > 4 {
            return Err(damaged());
        }
        self.next += (end - self.next).next_multiple_of(TAG);
        Ok((kind, size.into()))
    }

    fn word(&mut self) -> Result<u32> {
        let mut bytes = [0; 4];
        self.fill(&mut bytes)?;
        Ok(word(bytes, self.is_little_endian))
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.position += bytes.len() as u64;
        self.bytes.read_exact(bytes).map_err(unreadable)
    }
}

pub(super) fn word(bytes: [u8; 4], is_little_endian: bool) -> u32 {
    if is_little_endian { u32::from_le_bytes(bytes) } else { u32::from_be_bytes(bytes) }
}

/// A failure of the disk stays one; any other is the file's fault.
pub(super) fn unreadable(cause: io::Error) -> Error {
    if cause.raw_os_error().is_some() { cause.into() } else { damaged() }
}

pub(super) fn damaged() -> Error {
    Fault::malformed("the MAT file is cut off or damaged; save it again, with -v7").into()
}
