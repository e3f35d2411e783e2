//! Saved runs that other programs have touched, the memory that loading takes, and what saving
//! leaves on the disk.

use std::fs;
use std::path::{Path, PathBuf};

use kdv::io::{self, Stream};
use kdv::ndarray::{Array2, s};
use kdv::plot::{Figure, Style};
use kdv::prelude::*;

use crate::support::*;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("data").join(name)
}

fn named(scheme: &str) -> kdv::Result<Solution> {
    let grid = Grid::periodic(0.0, 1.0, 4)?;
    Solution::from_frames(Equation::kdv(), grid, scheme, vec![0.0], Array2::ones((1, 4)))
}

#[test]
fn a_run_that_was_resaved_still_loads() -> Outcome {
    let (folder, original) = (tempfile::tempdir()?, io::load(fixture("version_1.npz"))?);
    let csv = fs::read_to_string(fixture("version_1.csv"))?;
    let each_line = |change: fn(&str) -> String| csv.lines().map(change).collect::<String>();
    // A script moves only the numbers, and a spreadsheet the comments too.
    let reordered = |order: [usize; 3], moves_comments: bool| {
        let line = |line: &str| {
            let cells: Vec<&str> = line.split(',').chain(["", ""]).collect();
            let is_kept = line.starts_with('#') && !moves_comments;
            (if is_kept { line.into() } else { order.map(|at| cells[at]).join(",") }) + "\n"
        };
        csv.lines().map(line).collect::<String>()
    };
    let texts = [
        csv.replace('\n', "\r"),
        format!("sep=,\nRun 3\n# my note\n{}", csv.replacen("t,x,u", "T (s),x [m],u(x)", 1)),
        each_line(|line| format!("{}{line}\n", if line.starts_with('#') { "" } else { "a," })),
        csv.replacen('\n', "\ns,m,m\n", 1).replace(",-", ",−"),
        reordered([1, 2, 0], false),
        reordered([2, 0, 1], true),
        reordered([0, 2, 1], true),
        csv.replacen('\n', "\n# my note\n#another: one\n", 1) + "# the end\n",
        each_line(|line| format!("{line}{}\r\n", if line.starts_with('#') { ",," } else { "" })),
        each_line(|line| format!("\"{}\",,\n", line.replace(',', "\",\""))),
        format!("\u{feff}{csv}\n,,\n"),
        each_line(|line| match line.starts_with('#') {
            true => format!("{line};;\n"),
            false => line.replace(',', ";").replace('.', ",") + "\n",
        }),
    ];
    let mut paths = vec![fixture("resaved_compressed.npz"), fixture("resaved_fortran.npz")];
    let utf_16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let encoded: [Vec<u8>; 3] = [
        utf_16(&format!("\u{feff}{}", csv.replace('\n', "\r\n")), u16::to_le_bytes),
        utf_16(&format!("\u{feff}{}", csv.replace(',', "\t")), u16::to_be_bytes),
        utf_16(&csv, u16::to_le_bytes),
    ];
    for (number, text) in texts.map(String::into_bytes).iter().chain(&encoded).enumerate() {
        let path = folder.path().join(format!("{number}.csv"));
        fs::write(&path, text)?;
        assert_refused(io::Profile::read(&path), &["saved solution"]);
        paths.push(path);
    }
    for path in paths {
        let (whole, last) = (io::load(&path)?, io::load_last(&path)?);
        assert_eq!((whole.frames(), whole.times()), (original.frames(), original.times()));
        assert_eq!((whole.grid(), whole.scheme()), (original.grid(), original.scheme()));
        assert_eq!((last.times(), last.last(), last.steps()), (&[1.5][..], original.last(), 4));
    }
    Ok(())
}

#[test]
fn loading_takes_the_size_of_the_frames_that_are_kept() -> Outcome {
    let folder = tempfile::tempdir()?;
    let paths = ["run.npz", "run.csv", "run.kdv"].map(|name| folder.path().join(name));
    let time = Time::until(0.3).step(1e-3).frames(300);
    let solution = soliton_problem(512).solve_with(Etdrk4::new(), time, Stream::to(&paths[2]))?;
    io::save(&solution, &paths[0])?;
    io::save(&solution, &paths[1])?;
    let size = 8 * solution.frames().len() as u64;
    for path in paths {
        let whole = allocation_counter::measure(|| {
            assert_eq!(io::load(&path).unwrap().frames(), solution.frames());
        });
        let last = allocation_counter::measure(|| {
            assert_eq!(io::load_last(&path).unwrap().last(), solution.last());
        });
        assert!(whole.bytes_max < size + size / 20, "{path:?}: {whole:?}");
        assert!(last.bytes_max < size / 20, "{path:?}: {last:?}");
    }
    Ok(())
}

#[test]
fn zeros_that_a_power_cut_left_are_not_frames() -> Outcome {
    let folder = tempfile::tempdir()?;
    let (problem, record) = (soliton_problem(100), 808);
    for start in [0.0, -1.0] {
        let path = folder.path().join(format!("{start}.kdv"));
        let time = Time::between(start, start + 0.5).step(0.01).frames(5);
        let solution = problem.solve_with(Etdrk4::new(), time, Stream::to(&path))?;
        let bytes = fs::read(&path)?;
        let header = bytes.len() - 6 * record;
        let between_records = (1..6).map(|frames| header + frames * record);
        for lost_from in between_records.chain((1536..bytes.len() - record).step_by(512)) {
            let mut damaged = bytes.clone();
            damaged[lost_from..].fill(0);
            fs::write(&path, damaged)?;
            let frames = (lost_from - header) / record;
            assert_eq!(io::load(&path)?.frames(), solution.frames().slice(s![..frames, ..]));
            assert_eq!(io::load_last(&path)?.final_time(), solution.times()[frames - 1]);
        }
    }

    let path = folder.path().join("calm.kdv");
    let calm = Problem::new(Equation::kdv(), problem.grid(), vec![0.0; 100])?;
    calm.solve_with(
        Etdrk4::new(),
        Time::between(-1.0, 0.0).step(0.5).frames(2),
        Stream::to(&path),
    )?;
    assert_eq!(io::load(&path)?.times(), [-1.0, -0.5, 0.0]);
    Ok(())
}

#[cfg(unix)]
#[test]
fn saving_respects_links_and_read_only_files() -> Outcome {
    use std::os::unix::fs::{PermissionsExt, symlink};
    type Save = fn(&Path) -> Outcome;
    let saves: [Save; 2] =
        [|path| io::save(&named("")?, path), |path| Figure::new("x", "u").save(path)];
    for save in saves {
        let folder = tempfile::tempdir()?;
        let [link, target, circle] =
            ["a.csv", "b.csv", "c.csv"].map(|name| folder.path().join(name));
        symlink("b.csv", &link)?;
        save(&link)?;
        assert!(link.is_symlink() && fs::metadata(&target)?.len() > 0);

        fs::write(&target, "precious")?;
        fs::set_permissions(&target, fs::Permissions::from_mode(0o444))?;
        assert_refused(save(&link), &["a.csv", "read-only"]);
        assert_eq!(fs::read_to_string(&target)?, "precious");

        symlink("c.csv", &circle)?;
        assert_refused(save(&circle), &["c.csv", "loop"]);
        assert_eq!(fs::read_dir(&folder)?.count(), 3);
    }
    Ok(())
}

#[test]
fn no_cell_of_a_csv_is_a_formula() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("run.csv");
    for name in ["x,=1+1", "x; +1", "x\t@SUM(A1)", "x,\"=1\"", "a,-b,,", "%3D,%", "=1+1", "'a"] {
        io::save(&named(name)?, &path)?;
        let text = fs::read_to_string(&path)?;
        let mut cells = text.split([',', ';', '\t', '\n']);
        assert!(!cells.any(|cell| cell.trim().starts_with(['=', '+', '-', '@', '"'])), "{text}");
        assert_eq!(io::load(&path)?.scheme(), name);
    }
    for (label, cell) in [("=1+1", "'=1+1"), ("\t@a", "'\t@a"), ("'a", "''a"), ("a = 1", "a = 1")] {
        let csv = Figure::new("x", "u").curve(Style::Line, label, [(0.0, 1.0)]).to_csv();
        assert!(csv.ends_with(&format!("\n\"{cell}\",0.0,1.0,\n")), "{csv}");
    }
    Ok(())
}
