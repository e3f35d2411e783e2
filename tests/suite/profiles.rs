use std::f64::consts::{PI, TAU};

use kdv::io::{Fault, FaultKind, Profile, ProfileReader, RightEnd};
use kdv::ndarray::array;
use kdv::prelude::*;

use crate::support::*;

fn read(text: impl AsRef<[u8]>) -> kdv::Result<Profile> {
    ProfileReader::new().read_bytes(text.as_ref())
}

const CLEAN: &str = "x,u\n-1.0,0.5\n-0.5,1.25\n0.0,-2.0\n0.5,0.001\n";

#[test]
fn files_as_people_save_them_equal_the_clean_one() -> Outcome {
    let clean = read(CLEAN)?;
    assert_eq!(
        (clean.grid(), clean.values()),
        (Grid::periodic(-1.0, 1.0, 4)?, array![0.5, 1.25, -2.0, 0.001].view())
    );
    let decimal_commas = |separator| CLEAN.replace(',', separator).replace('.', ",");
    let texts = [
        CLEAN.replace("x,u\n", ""),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ";"),
        decimal_commas(";"),
        decimal_commas("\t"),
        decimal_commas(" "),
        format!("sep=;\n{}", decimal_commas(";")),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",,\n\n,,,\n"),
        CLEAN.replace('-', "−"),
        CLEAN.trim_end().into(),
        format!("\u{feff}{CLEAN}"),
        format!(
            "Tank 2, 14 May 2024\n\n# gauge 7\n{}end of data\n",
            CLEAN.replace("x,u", "x (m),u [cm]").replace("1.25", "1.25 # crest")
        ),
        "position,height\nm,cm\n-1,.5\n-.5,+1.25\n% halfway\n0,-2\n.5,1e-3\n".into(),
        " -1.0D+00  5.0D-01\n -5.0d-01  1.25D+00\n  0.0-100 -2.0D+00\n  5.0D-01  1.0-003\n".into(),
        "\"x\",\"u\"\n\"-1\",\"0,5\"\n\"-0,5\",\"1,25\"\n\"0\",\"-2\"\n\"0,5\",\"0,001\"\n".into(),
        "x,u,remark\n-,-,\n-1,0.5,checked\n-0.5,1.25,\n0,-2,\"a, b\"\n0.5,0.001,\n".into(),
        "# x and u\nRun 3\n-1 0.5\n-0.5 1.25\n0 -2\n0.5 0.001\n".into(),
        CLEAN.replace("x,u", "2024 survey of the tank"),
        "eta,x,\n0.5,-1,0\n1.25,-0.5,1\n-2,0,2\n0.001,0.5,3\n".into(),
        "u,x\n0.5,-1\n1.25,-0.5\n-2,0\n0.001,0.5\n".into(),
        ",x,u\n0,-1,0.5\n1,-0.5,1.25\n2,0,-2\n3,0.5,0.001\n".into(),
        "# t (s) x (m) u (m)\n7 -1 0.5\n7 -0.5 1.25\n7 0 -2\n7 0.5 0.001\n".into(),
    ];
    let same =
        |profile: Profile| (profile.grid(), profile.values()) == (clean.grid(), clean.values());
    for text in &texts {
        assert!(same(read(text).unwrap_or_else(|error| panic!("{text:?}: {error}"))), "{text:?}");
    }
    for (bom, encode) in [
        ("\u{feff}", u16::to_le_bytes as fn(u16) -> [u8; 2]),
        ("\u{feff}", u16::to_be_bytes),
        ("", u16::to_le_bytes),
        ("", u16::to_be_bytes),
    ] {
        assert_eq!(
            read(format!("{bom}{CLEAN}").encode_utf16().flat_map(encode).collect::<Vec<u8>>())?,
            clean
        );
    }
    assert_eq!(read([b"H\xf6he in \xb5m\n", CLEAN.as_bytes()].concat())?, clean);
    assert_eq!(read("0.5,0.001\n0,-2\n-0.5,1.25\n-1,0.5\n")?.values(), clean.values());

    let alone = ProfileReader::new().domain(-1.0, 1.0);
    for text in [
        "u\n0.5\n1.25\n-2\n0.001\n",
        "0,5\n1,25\n-2\n0,001\n",
        "0,5\n1,25\n-2,0\n0,001\n",
        ",u\n0,0.5\n1,1.25\n2,-2\n3,0.001\n",
        CLEAN,
    ] {
        assert!(same(alone.read_bytes(text.as_bytes())?), "{text:?}");
    }
    Ok(())
}

#[test]
fn arrays_that_numpy_wrote() -> Outcome {
    let path = |name: &str| format!("{}/data/{name}.npy", env!("CARGO_MANIFEST_DIR"));
    let clean = read(CLEAN)?;
    assert_eq!(
        (Profile::read(path("columns"))?, Profile::read(path("rows_fortran"))?),
        (clean.clone(), clean.clone())
    );
    assert_close(
        &ProfileReader::new().domain(-1.0, 1.0).read(path("single_big_endian"))?.values(),
        &clean.values(),
        1e-10,
        "f4",
    );
    assert_refused(
        Profile::read(path("single_big_endian")),
        &["single_big_endian.npy", "give the domain"],
    );
    assert_refused(Profile::read(path("complex")), &["<c16", "float64"]);
    Ok(())
}

type Datum = fn(f64) -> f64;
type Print = fn(f64) -> String;

#[test]
fn rounded_nodes_and_a_repeated_end_give_the_exact_grid() -> Outcome {
    let prints: [Print; 5] = [
        |x| format!("{x:?}"),
        |x| format!("{x:.3}"),
        |x| format!("{x:.4e}"),
        |x| format!("{x:.8}"),
        |x| format!("{:?}", f64::from(x as f32)),
    ];
    let data: [(f64, f64, Datum); 6] = [
        (0.0, TAU, f64::sin),
        (-PI, PI, f64::cos),
        (0.0, 2.0, |x| (PI * x).cos()),
        (-30.0, 30.0, |x| 3.0 * sech2(0.5 * x)),
        (-30.0, 30.0, |x| (3e4 * sech2(0.5 * x - 1.0)).round()),
        (-12.5, 7.0, |x| (TAU * x / 19.5).sin().exp()),
    ];
    for ((left, right, datum), print) in
        data.into_iter().flat_map(|datum| prints.map(|print| (datum, print)))
    {
        for (points, repeated) in
            [(64, false), (64, true), (101, false), (101, true), (256, false), (256, true)]
        {
            let grid = Grid::periodic(left, right, points)?;
            let rows = (0..points + usize::from(repeated))
                .map(|j| format!("{},{:?}\n", print(grid.node(j)), datum(grid.node(j))));
            let profile = read(rows.collect::<String>())?;
            assert_eq!(
                (profile.grid(), profile.dropped_right_end()),
                (grid, repeated),
                "{}",
                print(grid.node(1))
            );
            assert_eq!(profile.values(), grid.sample(datum));
            assert_eq!(profile.notes().iter().any(|note| note.contains("was dropped")), repeated);
        }
    }
    Ok(())
}

#[test]
fn exactly_even_nodes_are_taken_at_their_word() -> Outcome {
    for points in 3..400 {
        let rows: String =
            (0..points).map(|j| format!("{:.1},{j}\n", 0.1 * f64::from(j))).collect();
        let profile =
            ProfileReader::new().right_end(RightEnd::Excluded).read_bytes(rows.as_bytes())?;
        assert_eq!(profile.grid().right(), f64::from(points) / 10.0);
    }
    Ok(())
}

#[test]
fn tails_and_chance_digits_do_not_decide_the_right_end() -> Outcome {
    let single: Print = |x| format!("{}", x as f32);
    let cases: [(f64, f64, Print, Datum); 6] = [
        (-20.0, 20.0, |x| format!("{x:.18e}"), |x| sech2(x + 5.0)),
        (-4.0, 4.0, |x| format!("{x:.18e}"), |x| sech2(4.0 * x + 8.0) + sech2(2.0 * x - 1.5)),
        (-35.893_606_1, 35.893_606_1, |x| format!("{x:.18e}"), |x| (-x * x / 13.0).exp()),
        (-12.206_887_2, 12.206_887_2, |x| format!("{x:.5}"), |x| (-x * x).exp()),
        (0.0, TAU, single, |x| f64::from((x - 3.0).abs() < 1.0)),
        (-10.0, 10.0, |x| format!("{x:.2}"), |x| (0.2 * PI * x).cos()),
    ];
    for (left, right, print, datum) in cases {
        for (points, repeated) in [(64, false), (64, true), (200, false), (200, true)] {
            let grid = Grid::periodic(left, right, points)?;
            let nodes = (0..points + usize::from(repeated)).map(|j| grid.node(j));
            let rows = nodes.map(|x| format!("{} {}\n", print(x), print(datum(x))));
            let found = read(rows.collect::<String>())?.grid();
            assert_eq!(found.points(), points, "{grid}");
            assert!((found.length() - grid.length()).abs() < 2e-5, "{found}");
        }
    }
    Ok(())
}

#[test]
fn equal_ends_are_not_always_a_repeat() -> Outcome {
    let cell_centres: String = (0..32)
        .map(|j| (f64::from(j) + 0.5) / 32.0)
        .map(|x| format!("{x},{}\n", (TAU * x).cos()))
        .collect();
    assert_eq!(read(cell_centres)?.grid().points(), 32);

    // Dropping the last row gives a round length, and keeping it a centred domain.
    let rows =
        (0..301).map(|j| format!("{:.2},{}\n", 0.04 * f64::from(j) - 6.02, u8::from(j == 9)));
    assert_refused(read(rows.collect::<String>()), &["line 301", "right_end()"]);

    let (flat, alone) =
        (b"0\n0\n0\n0\n0\n1\n3\n1\n0\n0\n0\n0\n0\n", ProfileReader::new().domain(0.0, 1.0));
    assert_refused(alone.read_bytes(flat), &["line 13", "right_end()"]);
    assert_eq!(
        [RightEnd::Excluded, RightEnd::Repeated].map(|end| alone
            .right_end(end)
            .read_bytes(flat)
            .unwrap()
            .grid()
            .points()),
        [13, 12]
    );
    Ok(())
}

#[test]
fn faults_are_named_with_their_line() {
    let cases: [(&str, &[&str]); 19] = [
        ("x,u\nabout 0,1\n1,2\n2,3\n3,4\n", &["line 2", "about 0"]),
        ("x,u\n(2),1\n(1),2\n0,3\n1,4\n2,5\n", &["line 3", "(1)"]),
        ("０ 1.5\n1 2\n2 3\n3 4\n", &["line 1", "not a number"]),
        ("x,u\n0,\n1,\n2,\n", &["line 2", "no value for u"]),
        ("x,u\n0,1\n1,2\n2,3\n4,4\n5,5\n6,7\n", &["line 5", "not evenly spaced"]),
        ("0,1\n0.1,2\n0.1,2\n0.2,3\n0.3,4\n", &["line 3", "not evenly spaced"]),
        ("0,1\n0.1001,2\n0.2102,3\n0.3003,4\n0.4004,6\n", &["not evenly spaced"]),
        ("x,u\n0,1\n1,NaN\n2,3\n", &["line 3", "NaN"]),
        ("x,u\n0,1\n1,1e999\n2,3\n", &["line 3", "inf"]),
        ("x,u\n0,1\n1,\n2,3\n3,4\n", &["line 3", "no value for u"]),
        ("x,u\n0,oops\n1,2\n2,3\n3,4\n", &["line 2", "`oops`"]),
        ("x,u\n0,1\n1,2\n2,3\n3,#N/A\n", &["line 5", "#N/A"]),
        ("x,u\n0,1\n1,2\n2,3\n3\n", &["line 5", "no value for u"]),
        ("x,u\n0,1\n1,2,9\n2,3\n3,4\n4,5\n", &["line 3", "3 fields"]),
        ("0;0,5\n1;1.234\n2;0,25\n3;0,75\n", &["line 2", "1.234", "decimal mark"]),
        ("0,1,2\n1,2,3\n2,3,4\n", &["3 columns", "u_column()"]),
        ("x,u\n0,1\n", &["1 rows", "at least 3"]),
        ("hello\n", &["no row of numbers"]),
        ("PK\x03\x04", &["spreadsheet"]),
    ];
    cases.into_iter().for_each(|(text, parts)| assert_refused(read(text), parts));

    let alone = ProfileReader::new().domain(0.0, 4.0);
    assert_refused(alone.read_bytes(b"0,5\n1,25\n2,5\n3,75\n"), &["commas could"]);
    assert_refused(alone.read_bytes(b"u\nabout 0.5\n1\n2\n3\n"), &["line 2", "about 0.5"]);
    assert_refused(alone.read_bytes(b"u\n1\n#N/A\n2\n3\n"), &["line 3", "#N/A"]);
    assert_refused(alone.read_bytes(b"u\n1\n\"\"\n2\n3\n"), &["line 3", "no value"]);
    assert_refused(alone.read_bytes(CLEAN.as_bytes()), &["does not cover the domain [0, 4)"]);
    assert!(alone.read_bytes(b"1\n\n2\n3\n").unwrap().notes()[0].contains("line 2"));
}

/// Twelve rows on [0, 6), where `label` is that of one `row`, and is in one `column`.
fn labelled(separator: &str, column: usize, row: usize, label: &str) -> String {
    let line = |x: String, u: String, label: &str| {
        let mut fields = vec![x, u];
        fields.insert(column, label.into());
        fields.join(separator) + "\n"
    };
    let rows = (0..12).map(|j| {
        let label = if j == row { label } else { "inner" };
        line(format!("{:.1}", 0.5 * j as f64), format!("0.{j}5"), label)
    });
    line("x".into(), "u".into(), "label") + &rows.collect::<String>()
}

#[test]
fn no_label_loses_its_row() -> Outcome {
    let always = ["Gauge#1", "http://a.org/b#c", "5\"", "\"", "\"a\nb\"", "\"#1\"", "\"a, b # c\""];
    let between_delimiters =
        ["Gauge #1", "right wall", "at 50 % wet", "see // below", "5\" pipe", ""];
    let hard = ["#1", "% wet", "Smith, J.", "a;b", "a b c", "\"a\n7\"", "\"open", "50 %", "1 2"];
    let labels = always.iter().chain(&between_delimiters).chain(&hard);
    for (separator, label) in labels.flat_map(|it| [",", ";", "\t", " "].map(|s| (s, it))) {
        for (column, row) in (0..3).flat_map(|column| [0, 5, 11].map(|row| (column, row))) {
            let text = labelled(separator, column, row, label);
            let must_read = always.contains(label)
                || separator != " " && column == 0 && between_delimiters.contains(label);
            let reader = ProfileReader::new().right_end(RightEnd::Excluded);
            match reader.read_from(text.as_bytes()) {
                // This is the usual form of a comment.
                Ok(profile) if *label == "% wet" && column == 0 => {
                    let line = format!("line {} looks like a row", row + 2);
                    assert!(separator == " " || profile.notes().concat().contains(&line), "{text}");
                }
                Ok(profile) => assert_eq!(profile.grid(), Grid::periodic(0.0, 6.0, 12)?, "{text}"),
                Err(error) => {
                    let line = Fault::of(&error).and_then(Fault::line).unwrap_or_default();
                    assert!(!must_read && (row + 2..=row + 3).contains(&line), "{text}{error}");
                }
            }
        }
    }
    Ok(())
}

#[test]
fn rows_that_are_unlike_the_others_are_kept_or_named() -> Outcome {
    let points = |text: String| read(text).map(|profile| profile.grid().points());
    let rows = |row: fn(u32) -> String| (0..9).map(row).collect::<String>();
    assert_eq!(
        points(
            rows(|j| format!("Gauge #{j},{j},{j}.5\n")).replace("Gauge #0,", "name,x,u\nGauge #0,")
        )?,
        9
    );
    // Ditto marks are not quotes around every other row.
    assert_eq!(points(rows(|j| format!("\",{j},{j}.5\n")))?, 9);
    let dittos = ProfileReader::new().domain(0.0, 1.0).right_end(RightEnd::Excluded);
    let profile = dittos.read_bytes(rows(|j| format!("\",{j}.5 # ok\n")).as_bytes())?;
    assert_eq!(profile.grid().points(), 9);
    assert_eq!(points(rows(|j| format!("{j} {j}.5 {}\n", if j < 6 { "ok" } else { "" })))?, 9);
    assert_eq!(points(rows(|j| format!("{j},{j}.5,ok # was 3, 4\n")))?, 9);

    let far = read(rows(|j| format!("{j} {j}.5\n")) + "---- end\nright wall 9 9.5\n")?;
    assert!(far.notes().concat().contains("line 11 is not a row"));
    assert_refused(read("a,x,u\n\"b\nc\",0,1\nd,1,2\n\ne,2,nan\n"), &["line 6", "NaN"]);
    assert_refused(read("a;b;0.0;1 # c\nd;0.5;2\ne;1.0;3\nf;1.5;4\n"), &["line 1", "4 fields"]);
    // 1, 2, 4, 5 could be rounded from even nodes.
    assert_refused(read("a,1,1.5\nb,2,2\n#3,3,3 # low\nd,4,4\ne,5,5\n"), &["line 3", "`#3`"]);
    assert_eq!(points("a,0,1.5\n#b,1,9\nb,1,2\nc,2,3\n#c,2,9\nd,3,4\n".into())?, 4);
    let alone = ProfileReader::new().domain(0.0, 4.0);
    let alone = alone.right_end(RightEnd::Excluded);
    for text in ["u\n0,125\n1,375\n3,625\n4,875\n", "0.125, a\n1.375, b\n3.625, c\n4.875, d\n"] {
        assert_eq!(alone.read_bytes(text.as_bytes())?.values(), array![0.125, 1.375, 3.625, 4.875]);
    }
    let titled = alone.read_bytes(b"Run 3\na 0.5\nb 1.5\nc 0.7\n")?;
    assert!(titled.notes().concat().contains("line 1 was read as a row"));
    assert_refused(alone.read_bytes(b"a,u\nb,1\n#2,3\nc,2\nd,5\n"), &["line 3", "`#2`"]);
    Ok(())
}

#[test]
fn a_fault_in_x_names_its_column() -> Outcome {
    let rows = "0.5,0\n1.25,1\n-2,2\n3,3\n";
    let text = format!("eta,position\n{rows}");
    let error = ProfileReader::new().read_from(text.as_bytes()).unwrap_err();
    assert_eq!(Fault::of(&error).map(Fault::kind), Some(FaultKind::ColumnsUnclear));
    assert_refused(read(&text), &["`eta` was read as x", "and `position` is", "x_column()"]);
    assert_refused(read(rows), &["column `1` was read as x", "and `2` is"]);
    let answer = ProfileReader::new().x_column("position").read_from(text.as_bytes())?;
    assert_eq!(answer.values(), array![0.5, 1.25, -2.0, 3.0]);

    assert_refused(read(text.replace(",3", ",7")), &["`eta` was read as x", "at line 5"]);
    let elsewhere = ProfileReader::new().domain(0.0, 9.0);
    assert_refused(elsewhere.read_bytes(b"t,h\n0,1\n1,4\n2,3\n"), &["`t` was read as x", "cover"]);
    Ok(())
}

#[test]
fn thousands_separators_are_read_where_they_can_be_nothing_else() -> Outcome {
    let u = array![1500.5, 999.25, -1_234_567.0, 2000.0];
    for text in [
        "x;u\n0;1,500.50\n1;999.25\n2;-1,234,567\n3;2,000.00\n",
        "0\t1,500.50\n1\t999.25\n2\t-1,234,567.0\n3\t2,000.00\n",
        "x,u\n0,\"1,500.50\"\n1,999.25\n2,\"-1,234,567\"\n3,\"2,000.00\"\n",
        "x;u\n0;1.500,50\n1;999,25\n2;-1.234.567\n3;2.000,00\n",
        "x;u\n0;1\u{a0}500,50\n1;999,25\n2;-1 234 567\n3;2 000\n",
        "x;u\n0;1'500.50\n1;999.25\n2;-1'234'567\n3;2'000\n",
    ] {
        let profile = ProfileReader::new().domain(0.0, 4.0).read_bytes(text.as_bytes())?;
        assert_eq!(profile.values(), u, "{text}");
    }
    let two_columns = ProfileReader::new().domain(1.0, 5.0);
    let profile = two_columns.read_bytes(b"1,500.5\n2,600.5\n3,700.5\n4,900.5\n")?;
    assert_eq!(profile.values()[0], 500.5);

    let mixed = "x;u\n1,000;2\n2,000;1,500.50\n3,000;7\n4,000;9\n";
    assert_refused(read(mixed), &["line 3", "`1,500.50`", "has a thousands separator"]);
    assert_refused(read("x;u\n0;0.5\n1;1,500\n2;0.7\n3;0.9\n"), &["`1,500`", "thousands"]);
    assert!(read("x;u\n0;1,500\n1;2,250\n2;999\n")?.notes().concat().contains("decimal marks"));
    Ok(())
}

#[test]
fn a_text_takes_little_more_memory_than_its_numbers() -> Outcome {
    const ROWS: usize = (1 << 18) - 1;
    let alone = ProfileReader::new().domain(0.0, 1.0).right_end(RightEnd::Excluded);
    let values = |end: &str| (0..ROWS).map(|j| format!("{}{end}", 1 + j % 7)).collect::<String>();
    let rounded = (0..ROWS).map(|j| format!("{:.7},1\n", j as f64 / ROWS as f64));
    let octave = format!("# name: u\n# type: matrix\n# rows: {ROWS}\n# columns: 1\n");
    for (text, columns, per_row) in [
        (values("\n"), 1, 0),
        (values("\r\n"), 1, 4),
        (values("\n") + &"\n".repeat(4 * ROWS), 1, 0),
        (values(","), 1, 0),
        (octave + &values("\n"), 1, 0),
        (rounded.collect(), 2, 0),
    ] {
        let used = allocation_counter::measure(|| {
            assert_eq!(alone.read_bytes(text.as_bytes()).unwrap().grid().points(), ROWS);
        });
        // The counter sees a growing vector in its old place and in its new one.
        let allowed = (8 * columns + 8 + per_row) * ROWS + (1 << 20);
        assert!(used.bytes_max < allowed as u64, "{text:.20}: {used:?}");
    }
    Ok(())
}

#[test]
fn a_large_file_is_refused_unread() -> Outcome {
    let file = tempfile::NamedTempFile::new()?;
    file.as_file().set_len((256 << 20) + 1)?;
    let used = allocation_counter::measure(|| {
        assert_refused(Profile::read(&file), &["268435456", "size_limit()"])
    });
    assert!(used.bytes_max < 10_000);
    assert_refused(Profile::read("no/such/file.csv"), &["no/such/file.csv"]);
    Ok(())
}
