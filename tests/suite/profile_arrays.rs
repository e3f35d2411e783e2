//! Files of several arrays: structs, cells and sparse arrays, and large arrays that are not wanted.

use std::fs;
use std::io::{Seek, SeekFrom, Write};

use kdv::io::{Profile, ProfileReader};
use kdv::ndarray::arr1;
use kdv::prelude::*;
use proptest::prelude::*;

use crate::support::*;

const X: [f64; 4] = [-1.0, -0.5, 0.0, 0.5];
const U: [f64; 4] = [0.5, 0.0, -2.0, 3.0];

/// A part of a MAT file, of this type.
fn part(kind: u32, bytes: &[u8]) -> Vec<u8> {
    let mut part = [&kind.to_le_bytes(), &(bytes.len() as u32).to_le_bytes(), bytes].concat();
    part.resize(part.len().next_multiple_of(8), 0);
    part
}

fn counts(kind: u32, counts: &[u32]) -> Vec<u8> {
    part(kind, &counts.iter().flat_map(|count| count.to_le_bytes()).collect::<Vec<_>>())
}

fn doubles(values: &[f64]) -> Vec<u8> {
    part(9, &values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>())
}

fn array(class: u32, name: &str, shape: [u32; 2], parts: &[Vec<u8>]) -> Vec<u8> {
    let head = [counts(6, &[class, 0]), counts(5, &shape), part(1, name.as_bytes())];
    part(14, &[&head, parts].concat().concat())
}

fn vector(name: &str, values: &[f64]) -> Vec<u8> {
    array(6, name, [1, values.len() as u32], &[doubles(values)])
}

fn cell(name: &str, entries: &[Vec<u8>]) -> Vec<u8> {
    array(1, name, [1, entries.len() as u32], entries)
}

/// As many structs as the `entries` fill.
fn structs(name: &str, fields: &[&str], entries: &[Vec<u8>]) -> Vec<u8> {
    let names: String = fields.iter().map(|field| format!("{field:\0<8}")).collect();
    let head = [counts(5, &[8]), part(1, names.as_bytes())];
    array(2, name, [1, (entries.len() / fields.len()) as u32], &[&head, entries].concat())
}

fn sparse_u() -> Vec<u8> {
    array(5, "u", [4, 1], &[counts(5, &[0, 2, 3]), counts(5, &[0, 3]), doubles(&[0.5, -2.0, 3.0])])
}

fn table_object(name: &str) -> Vec<u8> {
    let names = [name, "MCOS", "table"].map(|name| part(1, name.as_bytes()));
    part(14, &[counts(6, &[17, 0]), names.concat()].concat())
}

/// A file of x and these variables.
fn beside_x(variables: &[Vec<u8>]) -> Vec<u8> {
    let header = format!("{:<124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes();
    [header, vector("x", &X), variables.concat()].concat()
}

fn read(variables: &[Vec<u8>]) -> kdv::Result<Profile> {
    ProfileReader::new().read_bytes(&beside_x(variables))
}

#[test]
fn u_is_found_in_a_struct_a_cell_or_a_sparse_array() -> Outcome {
    let (u, other, scalar) = (vector("", &U), vector("", &[7.0; 4]), vector("", &[7.0]));
    let run = structs("run", &["h", "u"], &[other.clone(), u.clone()]);
    let deep = structs("a", &["b"], &[cell("", &[scalar.clone(), part(14, &[]), u.clone()])]);
    // Some programs store the shape as unsigned, and the name as UTF-8.
    let unusual = [counts(6, &[6, 0]), counts(6, &[1, 4]), part(16, b"u"), doubles(&U)];
    for (variables, note) in [
        (vec![vector("depth", &[7.0; 4]), run.clone()], "`run.u` as u"),
        (vec![deep], "`a.b{3}` as u"),
        (vec![cell("u", std::slice::from_ref(&u))], ""),
        (vec![sparse_u()], ""),
        (vec![part(14, &unusual.concat())], ""),
        (vec![structs("old", &["u"], std::slice::from_ref(&other)), vector("u", &U)], ""),
        (vec![structs("set", &["u"], &[scalar]), vector("eta", &U)], "`eta` as u"),
        (vec![table_object("T"), vector("eta", &U)], "`T` is an object of the class table"),
    ] {
        let profile = read(&variables)?;
        assert_eq!(
            (profile.grid(), profile.values()),
            (Grid::periodic(-1.0, 1.0, 4)?, arr1(&U).view())
        );
        assert!(profile.notes().concat().contains(note), "{:?}", profile.notes());
    }

    let runs = [structs("run", &["u"], &[other, u])];
    assert_refused(read(&runs), &["`run(1).u`, `run(2).u`", "which is u"]);
    let second = ProfileReader::new().u_column("run(2).u").read_bytes(&beside_x(&runs))?;
    assert_eq!(second.values(), arr1(&U));
    Ok(())
}

#[test]
fn what_may_hold_u_is_named_and_x_is_not_taken_for_it() {
    let scalars = U.map(|value| vector("", &[value]));
    let nested = (0..20).fold(vector("", &U), |inner, _| cell("", &[inner]));
    let octave = "# name: x\n# type: matrix\n# rows: 1\n# columns: 3\n0 1 2\n\
        # name: h\n# type: cell\n# rows: 1\n# columns: 3\n# name: <cell-element>\n# type: scalar\n1\n";
    for (bytes, name) in [
        (beside_x(&[table_object("T")]), "`T` is an object"),
        (beside_x(&[cell("heights", &scalars)]), "`heights` is a struct or cell"),
        (beside_x(&[structs("run", &["u"], &scalars)]), "`run` is a struct or cell"),
        (beside_x(&[array(4, "u", [1, 4], &[part(16, b"none")])]), "`u` is text"),
        (beside_x(&[array(1, "c", [1, 4], &[])]), "`c` is a struct or cell that is damaged"),
        (beside_x(&[array(1, "c", [1 << 30, 4], &[])]), "too large to search"),
        (beside_x(&[cell("c", &[nested])]), "too large to search"),
        (octave.into(), "`h` is a cell"),
    ] {
        assert_refused(ProfileReader::new().domain(-1.0, 1.0).read_bytes(&bytes), &[name]);
    }
    assert_refused(read(&[]), &["`x` was read as u"]);
}

#[test]
fn an_array_that_is_not_chosen_takes_no_memory_and_does_not_count() -> Outcome {
    // The file has a hole where the 320 MB would be.
    const COUNT: u32 = 40_000_000;
    let mut large = array(6, "field", [1, COUNT], &[doubles(&[])]);
    let end = large.len();
    large[4..8].copy_from_slice(&(end as u32 - 8 + 8 * COUNT).to_le_bytes());
    large[end - 4..].copy_from_slice(&(8 * COUNT).to_le_bytes());
    let mut file = tempfile::NamedTempFile::new()?;
    file.write_all(&beside_x(&[large]))?;
    file.seek(SeekFrom::Current((8 * COUNT).into()))?;
    file.write_all(&vector("u", &U))?;
    let used = allocation_counter::measure(|| {
        assert_eq!(Profile::read(&file).unwrap().values(), arr1(&U));
    });
    assert!(used.bytes_max < 100_000);
    assert_refused(
        ProfileReader::new().u_column("field").read(&file),
        &["`field`", "size_limit()"],
    );

    // Its u is 800 kB of zeros.
    let packed = fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/data/zeros_compressed.mat"))?;
    let reader = ProfileReader::new().size_limit(1000).u_column("eta");
    let profile = reader.read_bytes(&beside_x(&[packed[128..].into(), vector("eta", &U)]))?;
    assert_eq!(profile.values(), arr1(&U));

    // The arrays of this archive unpack to 912 bytes, of which x and u have 384.
    let archive = concat!(env!("CARGO_MANIFEST_DIR"), "/data/profiles/numpy_compressed.npz");
    assert_eq!(ProfileReader::new().size_limit(384).read(archive)?, Profile::read(archive)?);
    assert_refused(ProfileReader::new().size_limit(383).read(archive), &["`x` with `u`"]);
    Ok(())
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn damage_inside_a_struct_or_a_sparse_array_causes_no_panic(
        is_sparse: bool,
        changes in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let run = structs("run", &["c", "u"], &[cell("", &[sparse_u()]), vector("", &U)]);
        let mut variable = if is_sparse { sparse_u() } else { run };
        changes.into_iter().for_each(|(place, byte)| *place.get_mut(&mut variable) = byte);
        let used = allocation_counter::measure(|| {
            let _ = ProfileReader::new().size_limit(1 << 16).read_bytes(&beside_x(&[variable]));
        });
        prop_assert!(used.bytes_max < 1 << 20);
    }
}
