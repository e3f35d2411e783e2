use kdv::analysis::Convergence;
use kdv::ndarray::Array2;
use kdv::plot::{self, Figure, HeatMap, Style};
use kdv::prelude::*;

use crate::papers::aderogba_appadu::Case;
use crate::support::*;

#[test]
fn every_picture_saves_as_png_and_as_svg_with_text() -> Outcome {
    let solution =
        soliton_problem(256).solve(Auto::tolerance(1e-6), Time::until(5.0).frames(20))?;
    let study = Convergence::new([(0.1, 1e-2), (0.05, 2.5e-3)])?;
    let directory = tempfile::tempdir()?;
    for (figure, label) in [
        (plot::profiles(&solution), ">t = 5<"),
        (plot::space_time(&solution), ">t<"),
        (plot::waterfall(&solution), ">t + 0.2 u<"),
        (plot::spectrum(&solution)?, ">wavenumber k<"),
        (plot::drift(&solution)?, ">momentum<"),
        (plot::convergence([("a < b & c", &study)]), ">a &lt; b &amp; c (slope 2.00)<"),
        (
            plot::stability(&Case { scheme: 1, experiment: 1 }.amplification()?, 0.02)?,
            ">τ = 0.01277<",
        ),
    ] {
        let path = directory.path().join("new/picture");
        figure.save(path.with_extension("svg"))?;
        figure.save(path.with_extension("png"))?;
        assert!(std::fs::read_to_string(path.with_extension("svg"))?.contains(label), "{label}");
        assert!(std::fs::read(path.with_extension("png"))?.starts_with(b"\x89PNG"));
    }
    Ok(())
}

#[test]
fn space_time_shows_a_stored_frame_or_nothing() -> Outcome {
    let (grid, times) = (Grid::periodic(0.0, 1.0, 4)?, vec![0.0, 0.04, 1.0]);
    let frames = Array2::from_shape_fn((3, 4), |(frame, _)| times[frame]);
    let solution = Solution::from_frames(Equation::kdv(), grid, "", times, frames)?;
    for cell in plot::space_time(&solution).to_csv().lines().skip(1) {
        let numbers: Vec<f64> = cell.split(',').skip(2).map(|n| n.parse().unwrap()).collect();
        let expected = match numbers[0] {
            ..0.02 => 0.0,
            0.02..0.09 => 0.04,
            0.95.. => 1.0,
            _ => f64::NAN,
        };
        assert!(numbers[1].total_cmp(&expected).is_eq(), "{cell}");
    }
    Ok(())
}

#[test]
fn an_animation_shows_a_soliton_that_moves_at_an_even_pace() -> Outcome {
    let time = Time::until(10.0).frames_at([2.0, 5.0]);
    let solution = soliton_problem(256).solve(Auto::tolerance(1e-4), time)?;
    let directory = tempfile::tempdir()?;
    let path = directory.path().join("new/film.gif");
    plot::animation(&solution).seconds(4.0).save(&path)?;

    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut film = options.read_info(std::fs::File::open(path)?).unwrap();
    let (width, mut screen) = (usize::from(film.width()), Vec::new());
    let (mut delays, mut crests) = (Vec::new(), Vec::new());
    while let Some(frame) = film.read_next_frame().unwrap() {
        let pixels = frame.buffer.as_chunks::<4>().0;
        screen.resize(pixels.len(), [0; 4]);
        let changes = screen.iter_mut().zip(pixels).filter(|(_, new)| new[3] > 0);
        changes.for_each(|(old, new)| *old = *new);
        // The highest blue pixel in the axes, which end before the legend.
        let is_curve = |&i: &usize| i % width < 680 && screen[i][0] < 60 && screen[i][2] > 150;
        crests.push(((0..screen.len()).find(is_curve).unwrap() % width) as f64);
        delays.push(frame.delay);
    }
    // The axes are 640 pixels for 60 units, and the soliton's speed is 1.
    for (crest, t) in crests.iter().zip(solution.times()) {
        assert!((crest - crests[0] - t * 640.0 / 60.0).abs() < 3.0, "{crests:?}");
    }
    assert_eq!(delays, [40, 100, 160, 204]);
    Ok(())
}

#[test]
fn an_animation_takes_flat_and_huge_solutions_and_refuses_what_it_cannot_show() -> Outcome {
    let (kdv, grid) = (Equation::kdv(), Grid::periodic(0.0, 1.0, 4)?);
    let level = |times: &[f64], u| {
        let frames = Array2::from_elem((times.len(), 4), u);
        Solution::from_frames(kdv.clone(), grid, "", times.into(), frames)
    };
    for (times, u) in [([0.0, 1.0], 0.0), ([-1e308, 1e308], 1e308), ([1.0, 1.0 + 1e-15], -5e-324)] {
        assert!(plot::animation(&level(&times, u)?).to_gif()?.starts_with(b"GIF89a"));
    }
    let film = level(&[0.0, 1.0], 1.0)?;
    assert_refused(plot::animation(&level(&[0.0], 1.0)?).to_gif(), &["2 frames"]);
    assert_refused(plot::animation(&film).seconds(f64::NAN).to_gif(), &["NaN", "600"]);
    assert_refused(plot::animation(&film).save("film.mp4"), &["film.mp4", ".gif"]);
    Ok(())
}

#[test]
fn a_png_draws_its_text() -> Outcome {
    assert_ne!(Figure::new("x", "u").to_png()?, Figure::new("x", "v").to_png()?);
    Ok(())
}

#[test]
fn log_axes_are_true_down_to_1e_16() -> Outcome {
    let points = [(0.0, 1.0), (1.0, 1e-8), (2.0, 1e-12), (3.0, 1e-16)];
    let svg = Figure::new("x", "y")
        .log_y()
        .y_range(1e-16, 1.0)
        .curve(Style::Points, "", points)
        .to_svg()?;
    let heights: Vec<&str> =
        svg.split("cy=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(heights, ["0.00", "210.00", "315.00", "420.00"]);
    Ok(())
}

#[test]
fn awkward_data_is_drawn_and_bad_requests_are_refused() -> Outcome {
    let values =
        [0.0, -1.0, 5e-324, 1.0 + f64::EPSILON, 1.0, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY];
    for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
        let figure = Figure::new("x", "y").curve(Style::Marked, "c", [(a, b), (b, a)]);
        let heat = Figure::new("x", "y").heat_map(HeatMap::new(
            "",
            [0.0, 1.0],
            [0.0, 1.0],
            kdv::ndarray::array![[a, b]],
        ));
        for svg in [figure.to_svg()?, figure.log_x().log_y().to_svg()?, heat.to_svg()?] {
            assert!(
                !svg.lines()
                    .filter(|line| !line.starts_with("<image"))
                    .any(|line| line.contains("NaN") || line.contains("inf")),
                "{a}, {b}"
            );
        }
    }
    let only_start = soliton_problem(64).solve_with(
        Etdrk4::new(),
        Time::until(1.0).step(0.1),
        each_frame(|_| Flow::Stop),
    )?;
    for figure in
        [plot::space_time(&only_start), plot::waterfall(&only_start), plot::drift(&only_start)?]
    {
        figure.to_png()?;
    }
    let figure = || Figure::new("x", "y");
    assert_refused(figure().save("picture.jpg"), &["picture.jpg", ".png"]);
    assert_refused(figure().log_y().y_range(0.0, 1.0).to_svg(), &["from 0 to 1", "positive"]);
    assert_refused(
        figure().heat_map(HeatMap::new("", [0.0, 1.0], [0.0, 1.0], Array2::zeros((0, 3)))).to_svg(),
        &["0 values"],
    );
    Ok(())
}

#[test]
fn any_text_gives_valid_svg() -> Outcome {
    let awkward = ('\0'..='\u{a0}').chain(['\u{fffd}', '\u{fffe}', '\u{ffff}', '\u{10ffff}']);
    let text: String = awkward.chain("]]> <!-- &#0;".chars()).collect();
    // A PNG is drawn from the SVG, by a strict XML parser.
    Figure::new(&text, &text).title(&text).curve(Style::Line, &text, [(0.0, 0.0)]).to_png()?;
    Ok(())
}
