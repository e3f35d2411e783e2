//! What other programs write, and the questions that the reader asks about it.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use kdv::io::{Fault, FaultKind, Profile, ProfileReader, RightEnd};
use kdv::ndarray::{Array1, array};
use kdv::prelude::*;
use proptest::prelude::*;

use crate::support::*;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("data/profiles").join(name)
}

/// The files that NumPy, pandas, SciPy, R and Octave wrote.
fn fixtures() -> Vec<PathBuf> {
    let paths = fs::read_dir(fixture("")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.file_stem().unwrap() != "make").collect();
    paths.sort();
    paths
}

fn fault(reader: ProfileReader, contents: impl AsRef<[u8]>) -> Fault {
    let error = reader.read_from(contents.as_ref()).expect_err("a refusal");
    assert!(
        matches!(&error, kdv::Error::File { cause, .. } if cause.kind() == ErrorKind::InvalidData)
    );
    Fault::of(&error).expect("a fault").clone()
}

fn notes(reader: ProfileReader, text: &str) -> String {
    reader.read_from(text.as_bytes()).unwrap().notes().join("\n")
}

#[test]
fn what_other_programs_wrote_is_read() -> Outcome {
    let u = array![0.5, 1.25, -2.0, 0.001, 3.0, 0.75, -0.5, -1.5];
    assert_eq!(fixtures().len(), 33);
    for path in fixtures() {
        let (name, mut reader) = (path.display().to_string(), ProfileReader::new());
        if name.contains("_alone.") {
            assert_eq!(fault(reader, fs::read(&path)?).kind(), FaultKind::DomainNeeded, "{name}");
            reader = reader.domain(-1.0, 1.0);
        }
        let profile = reader.read(&path)?;
        assert_eq!(profile.grid(), Grid::periodic(-1.0, 1.0, 8)?, "{name}");
        assert_close(
            &profile.values(),
            &u,
            if name.contains("single") { 1e-10 } else { 0.0 },
            name,
        );
    }
    Ok(())
}

#[test]
fn columns_are_chosen_by_name_or_asked_for() -> Outcome {
    let (reader, text) = (ProfileReader::new(), "x,u0,u_x\n0,1,10\n1,2,20\n2,3,30\n3,4,40\n");
    let asked = fault(reader, text);
    assert_eq!((asked.kind(), asked.columns()[1].as_str()), (FaultKind::ColumnsUnclear, "u0"));
    assert!(asked.to_string().contains("u_column()") && !asked.finding().contains("()"));
    for name in ["u0", "U0", "2"] {
        assert_eq!(
            reader.u_column(name).read_from(text.as_bytes())?.values(),
            array![1., 2., 3., 4.]
        );
    }
    let other = reader.x_column("u_x").u_column("x").read_from(text.as_bytes())?;
    assert_eq!((other.grid().right(), other.values()[3]), (50.0, 3.0));
    assert!(fault(reader.u_column("eta"), text).finding().contains("`eta`"));

    let counts = reader.u_column("counts").read(fixture("scipy_plain.mat"))?;
    assert_eq!(counts.values(), Array1::range(0.0, 8.0, 1.0));
    assert_refused(
        reader.u_column("phase").read(fixture("octave_v7.mat")),
        &["`phase` is complex"],
    );
    assert_refused(
        reader.u_column("modes").read(fixture("numpy_compressed.npz")),
        &["`modes`", "<c16"],
    );
    Ok(())
}

#[test]
fn every_guess_is_in_the_notes() {
    let (reader, alone) = (ProfileReader::new(), ProfileReader::new().domain(0.0, 4.0));
    for (reader, text, note) in [
        (reader, "t,eta\n0,0.5\n0.05,1\n0.1,0.7\n0.15,0.2\n", "`t` was read as x, and `eta` as u"),
        (reader, "# x y type\n0 0.5  i\n1 1  i\n2 0.7  i\n3 0.2  i\n", "`y` as u"),
        (reader, "0,1,2,3\n0.5,1,0.7,0.2\n", "from rows"),
        (reader, "0 1\n2.09 2\n4.19 3\n", "x is rounded"),
        (reader, "0\n1\n2\n3\n0.5\n1\n0.7\n0.2\n", "the first 4 values were read as x"),
        (alone, "0\n0.5\n1.0\n0.7\n0.2\n", "line 1 was taken for a header"),
        (alone, "0,5\n1,25\n-2\n0,001\n", "decimal marks"),
        (alone, "0.5\n1\n0.7\n0.2\nOverflow\n", "line 5 is not a row"),
        (alone, "Overflow\n0.5\n1\n0.7\n0.2\n", "`Overflow` was read as u"),
        (alone, "0.5\n1\n0.7\n0.2\n", "line 4 was kept as a node"),
    ] {
        assert!(notes(reader, text).contains(note), "{text:?}: {}", notes(reader, text));
    }
    assert_eq!(notes(reader, "x,u\n-1,0.5\n-0.5,1\n0,0.7\n0.5,0.2\n"), "");
}

#[test]
fn each_question_has_an_option_that_answers_it() -> Outcome {
    let (reader, alone) = (ProfileReader::new(), ProfileReader::new().domain(0.0, 4.0));
    let (series, counted) = ("0\n0.5\n1.5\n0.7\n0.2\n", "4\n0.5\n1.5\n0.7\n0.2\n");
    let flat: String = (0..12).map(|j| format!("{j} {}\n", u8::from(j == 3))).collect();
    let indexed = "0,0.5\n1,1.5\n2,0.7\n3,0.2\n";
    let wide = reader.domain(0.0, 9.0);
    for (reader, text, kind, line, answer, points) in [
        (reader, ",eta\n0,0.5\n1,1.0\n2,0.7\n3,0.2\n", FaultKind::DomainNeeded, None, alone, 4),
        (alone, series, FaultKind::HeaderUnclear, Some(1), alone.header(true), 4),
        (alone, series, FaultKind::HeaderUnclear, Some(1), alone.header(false), 5),
        (alone, counted, FaultKind::HeaderUnclear, Some(1), alone.header(true), 4),
        (
            reader,
            &flat,
            FaultKind::RightEndUnclear,
            Some(12),
            reader.right_end(RightEnd::Repeated),
            11,
        ),
        (wide, indexed, FaultKind::DomainMismatch, None, wide.u_column("2"), 4),
        (reader.size_limit(9), indexed, FaultKind::TooLarge, None, reader, 4),
    ] {
        let asked = fault(reader, text);
        assert_eq!((asked.kind(), asked.line()), (kind, line), "{text:?}");
        assert_eq!(answer.read_from(text.as_bytes())?.grid().points(), points, "{text:?}");
    }
    assert!(matches!(reader.read_bytes(b"hello"), Err(kdv::Error::Invalid(_))));
    Ok(())
}

#[test]
fn a_damaged_row_is_never_taken_for_a_title_or_a_number() {
    for separator in [",", ";", "\t", " "] {
        for damage in
            ["Indeterminate", "Overflow", "-1.#IND00", "1.#INF00", "1.#QNAN0", "NA", "1+2i"]
        {
            for row in [0, 2, 4] {
                let cell = |j| if j == row { damage.into() } else { format!("0.{}5", j * j) };
                let rows: String = (0..5).map(|j| format!("{j}{separator}{}\n", cell(j))).collect();
                for (header, line) in
                    [(String::new(), row + 1), (format!("x{separator}u\n"), row + 2)]
                {
                    let text = header + &rows;
                    assert_eq!(fault(ProfileReader::new(), &text).line(), Some(line), "{text:?}");
                }
            }
        }
    }
    let mathematica = ProfileReader::new().read_bytes(b"0.\t1.5*^-7\n1.\t1.\n2.\t0.7\n");
    assert_eq!(mathematica.unwrap().values()[0], 1.5e-7);
}

#[test]
fn other_kinds_of_file_are_named() -> Outcome {
    for name in ["../version_1.csv", "../version_1.npz", "../version_1.kdv"] {
        let kind = fault(ProfileReader::new(), fs::read(fixture(name))?).kind();
        assert_eq!(kind, FaultKind::SavedSolution);
    }
    let error = kdv::io::load(fixture("numpy_compressed.npz")).unwrap_err();
    assert_eq!(Fault::of(&error).map(Fault::kind), Some(FaultKind::NotASolution));

    let mut hdf5 = format!("{:<124}\0\x02IM", "MATLAB 7.3 MAT-file").into_bytes();
    hdf5.resize(512, 0);
    assert!(fault(ProfileReader::new(), hdf5).finding().contains("version 7.3"));

    let version_4 = |bytes: fn(u32) -> [u8; 4], kind| {
        [[kind, 1, 3, 0, 2].map(bytes).as_flattened(), b"u\0", &[0; 24]].concat()
    };
    for (start, parts) in [
        (version_4(u32::to_le_bytes, 0), ["MAT file of version 4", "-v7"]),
        (version_4(u32::to_be_bytes, 1000), ["MAT file of version 4", "-v7"]),
        (b"CDF\x01\0\0\0\0".into(), ["NetCDF-3", "xarray"]),
        (b"\x89HDF\r\n\x1a\n".into(), ["NetCDF-4", "xarray"]),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(), [".xls", "CSV"]),
        (b"PAR1\x15\x04".into(), ["Parquet", "to_csv"]),
        (b"\x1f\x8b\x08".into(), ["gzip", "unpack"]),
    ] {
        // The format is the reason to give, even if the file is too large as well.
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, &start)?;
        assert_refused(ProfileReader::new().size_limit(1).read(&file), &parts);
        assert_refused(ProfileReader::new().read_bytes(&start), &parts);
    }
    ProfileReader::new().read_bytes(b"CDF of the waves\n0.0,1\n0.5,2\n1.0,4\n")?;
    Ok(())
}

#[test]
fn the_size_limit_holds_for_what_a_file_unpacks_to() -> Outcome {
    let range = "# name: u\n# type: range\n# base, limit, increment\n0 1e12 1\n";
    assert_eq!(fault(ProfileReader::new(), range).kind(), FaultKind::TooLarge);
    for name in ["../zeros_compressed.npz", "../zeros_compressed.mat"] {
        let bytes = fs::read(fixture(name))?;
        let used = allocation_counter::measure(|| {
            let kind = fault(ProfileReader::new().size_limit(100_000), &bytes).kind();
            assert_eq!(kind, FaultKind::TooLarge);
        });
        assert!(used.bytes_max < 200_000);
    }
    Ok(())
}

#[test]
fn python_2_shapes_are_read() -> Outcome {
    let mut bytes = fs::read(fixture("../columns.npy"))?;
    let shape = bytes.windows(11).position(|text| text == b"(4, 2), }  ").unwrap();
    bytes[shape..shape + 11].copy_from_slice(b"(4L, 2L), }");
    assert_eq!(ProfileReader::new().read_bytes(&bytes)?, Profile::read(fixture("../columns.npy"))?);
    Ok(())
}

#[test]
fn arrays_are_judged_as_columns_are() -> Outcome {
    let x = Array1::linspace(-20.0, 20.0, 65);
    let u = x.mapv(|x| sech2(x + 5.0));
    let text: String = x.iter().zip(&u).map(|(x, u)| format!("{x},{u}\n")).collect();
    let reader = ProfileReader::new();
    for profile in [reader.read_arrays(Some(&x), &u)?, reader.read_from(text.as_bytes())?] {
        assert_eq!(profile.grid(), Grid::periodic(-20.0, 20.0, 64)?);
    }
    assert_refused(reader.read_arrays(Some(&x), &array![1.0, 2.0, 3.0]), &["65 values", "3"]);
    Ok(())
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn damage_causes_no_panic_and_no_large_allocation(
        file in prop::sample::select(fixtures()),
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
        cut in any::<Option<prop::sample::Index>>(),
    ) {
        let mut bytes = fs::read(file)?;
        changes.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(2 * bytes.len())));
        let used = allocation_counter::measure(|| {
            let outcome = ProfileReader::new().read_from(&bytes[..]);
            assert!(outcome.err().is_none_or(|error| Fault::of(&error).is_some()));
        });
        prop_assert!(used.bytes_max < 2 << 20);
    }
}
