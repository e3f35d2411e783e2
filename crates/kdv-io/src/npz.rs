//! A solution as a NumPy archive. It is written uncompressed, and read either way.

use std::io::{self, Read, Seek, Write};

use kdv_core::internal::SolutionView;
use kdv_core::{Result, Solution};
use kdv_grid::require;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::archive::{Archive, Uncomplaining};
use crate::fault::{Fault, FaultKind};
use crate::header::{self, Frames, Header, Value};
use crate::npy;

pub(crate) fn write(solution: SolutionView<'_>, file: impl Write + Seek) -> Result<()> {
    let mut header = Header::of(solution);
    header.set("x", Value::Numbers(solution.grid().nodes().to_vec()));
    header.set("t", Value::Numbers(solution.times().to_vec()));

    let mut archive = ZipWriter::new(Uncomplaining::new(file));
    let options =
        SimpleFileOptions::default().compression_method(CompressionMethod::Stored).large_file(true);
    for (key, value) in &header.0 {
        archive.start_file(format!("{key}.npy"), options).map_err(io::Error::from)?;
        match value {
            Value::Count(count) => npy::write(&mut archive, "<i8", &[], [count.to_le_bytes()]),
            Value::Number(number) => npy::write(&mut archive, "<f8", &[], [number.to_le_bytes()]),
            Value::Numbers(numbers) => npy::write(
                &mut archive,
                "<f8",
                &[numbers.len()],
                numbers.iter().map(|x| x.to_le_bytes()),
            ),
            Value::Text(text) => {
                let characters = text.chars().map(|character| u32::from(character).to_le_bytes());
                npy::write(&mut archive, &format!("<U{}", text.chars().count()), &[], characters)
            }
        }?;
    }
    archive.start_file("u.npy", options).map_err(io::Error::from)?;
    let mut outcome = Ok(());
    let frames = solution.each_frame().map_while(|frame| frame.map_err(|e| outcome = Err(e)).ok());
    let values = frames.flat_map(|(_, u)| u).map(|u| u.to_le_bytes());
    npy::write(&mut archive, "<f8", solution.frames().shape(), values)?;
    outcome?;
    Ok(archive.finish().map_err(io::Error::from)?.outcome()?)
}

/// Reads a file of `size` bytes. Arrays that someone has added to it are left unread.
pub(crate) fn read(file: impl Read + Seek, size: u64, wanted: Frames) -> Result<Solution> {
    let mut archive = Archive::open(file, size)?;
    if !archive.has(header::VERSION_KEY) {
        let finding = "the archive has no `format_version`, so it is not a saved solution";
        return Err(Fault::new(FaultKind::NotASolution, finding).into());
    }
    let mut header = Header::default();
    for key in header::KEYS {
        if archive.has(key) {
            let value = archive.read(key, |array| {
                if array.is_text() {
                    array.text().map(Value::Text)
                } else {
                    array.numbers().map(Value::Numbers)
                }
            })?;
            header.set(key, value);
        }
    }
    let (points, frames) = (header.grid()?.points(), header.frames()?);
    for (name, shape) in [("t", &[frames][..]), ("u", &[frames, points])] {
        require!(
            archive.has(name) && archive.read(name, |array| Ok(array.shape == shape))?,
            "there is no array `{name}` of the shape {shape:?} that `frames` and `points` give; \
             save it again"
        );
    }
    let mut times = archive.read("t", |array| array.numbers())?;
    let values = match wanted {
        Frames::All => archive.read("u", |array| array.numbers())?,
        Frames::Last => {
            times = times.split_off(frames - 1);
            archive.last_row("u")?
        }
    };
    header.solution(times, values)
}

#[cfg(test)]
mod tests {
    use std::io::{Cursor, SeekFrom};

    use kdv_grid::Grid;
    use kdv_model::Equation;
    use ndarray::Array2;

    use super::*;

    struct Counting<'a>(Cursor<Vec<u8>>, &'a mut usize);

    impl Read for Counting<'_> {
        fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
            self.0.read(bytes).inspect(|count| *self.1 += count)
        }
    }

    impl Seek for Counting<'_> {
        fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
            self.0.seek(target)
        }
    }

    #[test]
    fn the_last_frame_is_found_without_reading_the_others() -> Result<()> {
        let frames = Array2::from_shape_fn((500, 256), |(frame, node)| (frame * node) as f64);
        let (grid, times) = (Grid::periodic(0.0, 1.0, 256)?, (0..500).map(f64::from).collect());
        let solution = Solution::from_frames(Equation::kdv(), grid, "", times, frames)?;
        let (mut file, mut bytes_read) = (Cursor::new(Vec::new()), 0);
        write(solution.view(), &mut file)?;
        let size = file.get_ref().len();
        let last = read(Counting(file, &mut bytes_read), size as u64, Frames::Last)?;
        assert_eq!((last.times(), last.last()), (&[499.0][..], solution.last()));
        assert!(bytes_read < size / 20, "{bytes_read} of {size} bytes");
        Ok(())
    }
}
