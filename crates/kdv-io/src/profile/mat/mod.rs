//! MATLAB's version 5 format, which `save` writes unless it is given `-v4` or `-v7.3`.
//!
//! The arrays are listed from their headers, and only those chosen as x and u are unpacked.

mod element;
mod listing;

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};

use flate2::bufread::ZlibDecoder;
use kdv_core::Result;
use kdv_grid::require;

use super::arrays::{self, Variable};
use super::options::Options;
use super::table::Table;
use crate::fault::room_for;
use element::{Element, MATRIX, TAG, damaged, unreadable, word};
use listing::{Listing, MOST_ENTRIES, Place, Storage, count};

pub(super) const HEADER: usize = 128;

/// The type of a variable that is packed.
const COMPRESSED: u32 = 15;

/// Deflate cannot shrink data further than this, so a variable that claims more is damaged.
const BEST_COMPRESSION: u64 = 1032;

/// A struct must be unpacked to be searched. This many bytes take some seconds, and are allowed
/// whatever the size limit, since they are not kept.
const MOST_SEARCHED: u64 = 1 << 32;

pub(super) enum Version {
    Four,
    Five,
    Hdf5,
}

/// The version of the MAT file that has this `start`, if it is one.
pub(super) fn version(start: &[u8]) -> Option<Version> {
    // Version 4 has no signature. It starts with a type of four digits, the rows, the columns,
    // whether the array is complex, and its name.
    let is_four = |is_little_endian| {
        let words = start.as_chunks().0.iter().map(|&bytes| word(bytes, is_little_endian));
        let words: Vec<u32> = words.take(5).collect();
        matches!(words[..], [kind @ ..5000, _, _, 0 | 1, 2..=64] if kind % 1000 < 60 && kind % 10 < 3)
            && start.get(20).is_some_and(u8::is_ascii_alphabetic)
    };
    let has_title = start.iter().take(4).all(u8::is_ascii_graphic);
    match start.get(HEADER - 4..HEADER) {
        Some(b"\0\x01IM" | b"\x01\0MI") if has_title => Some(Version::Five),
        Some(b"\0\x02IM" | b"\x02\0MI") if has_title => Some(Version::Hdf5),
        _ => (is_four(true) || is_four(false)).then_some(Version::Four),
    }
}

/// Reads x and u from a file of version 5 that has `size` bytes.
pub(super) fn table(
    mut source: impl BufRead + Seek,
    size: u64,
    options: &Options,
) -> Result<Table> {
    let mut header = [0; HEADER];
    source.read_exact(&mut header).map_err(unreadable)?;
    let mut file = File { source, size, is_little_endian: header.ends_with(b"IM") };
    let variables = file.variables(options)?;
    arrays::table(&variables, options, |place, shape| file.values(place, shape))
}

struct File<R> {
    source: R,
    size: u64,
    is_little_endian: bool,
}

impl<R: BufRead + Seek> File<R> {
    fn variables(&mut self, options: &Options) -> Result<Vec<Variable<Place>>> {
        let (mut listing, mut position, mut searched) = (Listing::default(), HEADER as u64, 0);
        while !self.is_padding(position)? {
            let (mut element, next) = self.open(position)?;
            listing.add(&mut element, position)?;
            (position, searched) = (next, searched + element.position);
            if searched > MOST_SEARCHED {
                options.check_size(searched)?;
            }
            require!(
                listing.variables.len() <= 2 * MOST_ENTRIES,
                "there are more than {MOST_ENTRIES} variables; save x and u alone"
            );
        }
        Ok(listing.variables)
    }

    /// Whether there is nothing but zeros from this `position` on.
    fn is_padding(&mut self, position: u64) -> Result<bool> {
        self.source.seek(SeekFrom::Start(position))?;
        let other = self.source.by_ref().bytes().find(|byte| !matches!(byte, Ok(0)));
        Ok(other.transpose()?.is_none())
    }

    /// The variable at this `position`, and the position of the next.
    fn open(&mut self, position: u64) -> Result<(Element<'_>, u64)> {
        let mut tag = [[0; 4]; 2];
        self.source.seek(SeekFrom::Start(position))?;
        self.source.read_exact(tag.as_flattened_mut()).map_err(unreadable)?;
        let [kind, size] = tag.map(|bytes| word(bytes, self.is_little_endian));
        let (size, source) = (u64::from(size), &mut self.source);
        let next = position + TAG + size;
        let (bytes, most): (Box<dyn Read>, _) = match kind {
            _ if next > self.size => return Err(damaged()),
            MATRIX => {
                source.seek(SeekFrom::Start(position))?;
                (Box::new(source.take(TAG + size)), TAG + size)
            }
            COMPRESSED => {
                let unpacked = ZlibDecoder::new(source.take(size)).take(TAG + (1 << u32::BITS));
                (Box::new(BufReader::new(unpacked)), size * BEST_COMPRESSION)
            }
            _ => return Err(damaged()),
        };
        Ok((Element::new(bytes, most, self.is_little_endian), next))
    }

    /// The values of an array, by columns.
    fn values(&mut self, place: &Place, shape: &[usize]) -> Result<Vec<f64>> {
        let (mut element, _) = self.open(place.variable)?;
        [element.next, element.end] = place.values;
        let values = match (place.storage, shape) {
            (Storage::Full, _) => element.numbers(count(shape) as u64)?,
            (storage, &[rows, columns]) => sparse(&mut element, storage, rows, columns)?,
            _ => return Err(damaged()),
        };
        element.finish()?;
        if values.len() == count(shape) { Ok(values) } else { Err(damaged()) }
    }
}

/// Fills in a matrix that is stored as the rows of its entries, the first entry of each column, and
/// the entries.
fn sparse(
    element: &mut Element<'_>,
    storage: Storage,
    rows: usize,
    columns: usize,
) -> Result<Vec<f64>> {
    let (row_of, starts) = (element.numbers(u64::MAX)?, element.numbers(u64::MAX)?);
    // MATLAB gives logical entries the wrong type, but they are all 1.
    let entries = (storage == Storage::Sparse).then(|| element.numbers(u64::MAX)).transpose()?;
    if starts.len() != columns + 1 || !starts.is_sorted() {
        return Err(damaged());
    }
    let mut values = room_for(rows * columns)?;
    values.resize(rows * columns, 0.0);
    for (column, values) in values.chunks_mut(rows.max(1)).enumerate() {
        for at in starts[column] as usize..starts[column + 1] as usize {
            let value = row_of.get(at).and_then(|&row| values.get_mut(row as usize));
            let entry = entries.as_ref().map_or(Some(&1.0), |entries| entries.get(at));
            *value.ok_or_else(damaged)? = *entry.ok_or_else(damaged)?;
        }
    }
    Ok(values)
}
