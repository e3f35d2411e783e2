//! A run as a header, and then one record for each frame.

use std::fs::File;
use std::io::{self, BufRead, Seek, SeekFrom, Write};
use std::path::PathBuf;

use kdv_core::disk::{create_folder_of, in_file};
use kdv_core::{Flow, Observer, Problem, Result, Snapshot, Solution, Time};
use kdv_grid::require;

use crate::fault::room_for;
use crate::header::{Frames, Header, Value};

const FIRST_LINE: &str = "kdv stream\n";

/// What a power cut loses starts at a multiple of this many bytes.
const SECTOR: u64 = 512;

const NO_FRAME: &str = "the stream ends before its first frame; run it again";

/// An observer that appends each frame to a file. With [`Time::discard_frames`] a run of any
/// length takes constant memory.
///
/// Each frame goes to the operating system at once, so if the program is killed,
/// [`load`](crate::load) reads the frames up to then. A stream never overwrites a file. `Auto`
/// shows its frames only once it has verified them, in a last pass.
///
/// ```
/// # use {kdv_io::Stream, kdv_schemes::*};
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("long.kdv");
/// let time = Time::until(1.0).step(1e-3).frames(500).discard_frames();
/// let ends = Preset::ZabuskyKruskal.problem().solve_with(
///     ExponentialAdams::new(6),
///     time,
///     Stream::to(&path),
/// )?;
/// assert_eq!(ends.times().len(), 2);
/// assert_eq!(kdv_io::load(&path)?.times().len(), 501);
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Stream {
    path: PathBuf,
    file: Option<File>,
    record: Vec<u8>,
}

impl Stream {
    /// A stream to a file that does not exist yet. It is created when the run starts.
    pub fn to(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), file: None, record: Vec::new() }
    }

    fn create(&self, header: &Header) -> Result<File> {
        create_folder_of(&self.path)?;
        let mut file = File::create_new(&self.path).map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => io::Error::new(
                cause.kind(),
                "the file exists; remove it, or stream to another name",
            ),
            _ => cause,
        })?;
        file.write_all(format!("{FIRST_LINE}{}\n", header.to_text()).as_bytes())?;
        Ok(file)
    }
}

impl Observer for Stream {
    fn start(&mut self, problem: &Problem, scheme: &str, time: &Time) -> Result<()> {
        let mut header =
            Header::new(problem.equation(), problem.grid(), problem.is_on_line(), scheme);
        header.set("end", Value::Number(time.end()));
        self.file = Some(self.create(&header).map_err(|error| in_file(error, &self.path))?);
        Ok(())
    }

    fn watches_steps(&self) -> bool {
        false
    }

    fn frame(&mut self, snapshot: Snapshot<'_>) -> Result<Flow> {
        self.record.clear();
        self.record.extend(
            [&snapshot.time()]
                .into_iter()
                .chain(snapshot.state())
                .flat_map(|value| value.to_le_bytes()),
        );
        if let Some(file) = &mut self.file {
            file.write_all(&self.record).map_err(|cause| in_file(cause.into(), &self.path))?;
        }
        Ok(Flow::Continue)
    }

    fn finish(&mut self) {
        self.file = None;
    }
}

pub(crate) fn is_start(bytes: &[u8]) -> bool {
    bytes.starts_with(FIRST_LINE.as_bytes())
}

/// Reads the whole frames of a stream of `size` bytes.
pub(crate) fn read(mut file: impl BufRead + Seek, size: u64, wanted: Frames) -> Result<Solution> {
    let (mut header, mut line) = (Header::default(), Vec::new());
    while line != b"\n" {
        line.clear();
        file.read_until(b'\n', &mut line)?;
        require!(line.ends_with(b"\n"), "{NO_FRAME}");
        header.read_line(&String::from_utf8_lossy(&line));
    }
    let points = header.grid()?.points();
    let records = Records { start: file.stream_position()?, size: 8 * (points as u64 + 1) };
    let stored = records.count(&mut file, size)?;
    require!(stored > 0, "{NO_FRAME}");

    let kept = wanted.among(stored as usize);
    let (mut times, mut values) = (room_for(kept)?, room_for(kept.saturating_mul(points))?);
    file.seek(SeekFrom::Start(records.offset(stored - kept as u64)))?;
    for _ in 0..kept {
        times.push(read_number(&mut file)?);
        for _ in 0..points {
            values.push(read_number(&mut file)?);
        }
    }
    let stopped_early = times.last() < Some(&header.number("end")?);
    header.set("steps", Value::Count(0));
    header.set("stopped_early", Value::Count(stopped_early.into()));
    header.solution(times, values)
}

struct Records {
    start: u64,
    size: u64,
}

impl Records {
    fn offset(&self, record: u64) -> u64 {
        self.start + record * self.size
    }

    /// How many are whole. A killed run leaves part of one, and a power cut can leave zeros.
    fn count(&self, file: &mut (impl BufRead + Seek), file_size: u64) -> io::Result<u64> {
        let present = file_size.saturating_sub(self.start) / self.size;
        let zeros = start_of_final_zeros(file, self.start, self.offset(present))?;
        let mut written = (zeros - self.start).div_ceil(self.size);
        if written == present {
            return Ok(present);
        }
        // A record of zeros is u = 0 at t = 0, which only a start or an earlier u = 0 leads to.
        if written + 1 == present {
            let previous = self.offset(written.saturating_sub(1));
            file.seek(SeekFrom::Start(previous))?;
            if written == 0 || zeros <= previous + 8 && read_number(file)? < 0.0 {
                return Ok(present);
            }
        }
        // The loss may have begun inside the record before.
        if zeros.next_multiple_of(SECTOR) < self.offset(written) {
            written -= 1;
        }
        Ok(written)
    }
}

/// Where the zero bytes before `end` begin, but no earlier than `start`.
fn start_of_final_zeros(
    file: &mut (impl BufRead + Seek),
    start: u64,
    mut end: u64,
) -> io::Result<u64> {
    let mut block = [0; 1 << 13];
    while end > start {
        let from = start.max(end.saturating_sub(block.len() as u64));
        let block = &mut block[..(end - from) as usize];
        file.seek(SeekFrom::Start(from))?;
        file.read_exact(block)?;
        if let Some(last) = block.iter().rposition(|&byte| byte != 0) {
            return Ok(from + last as u64 + 1);
        }
        end = from;
    }
    Ok(start)
}

fn read_number(file: &mut impl BufRead) -> io::Result<f64> {
    let mut bytes = [0; 8];
    file.read_exact(&mut bytes)?;
    Ok(f64::from_le_bytes(bytes))
}
