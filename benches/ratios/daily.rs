//! What frames, a progress bar and a second core cost or gain.

use std::io::IsTerminal;

use kdv::Progress;
use kdv::prelude::*;

use crate::timing::{heading, race, row, seconds};

pub fn frames() -> kdv::Result<()> {
    heading(&[
        "Auto at 1e-8",
        "1 frame (ms)",
        "1000 even (ms)",
        "1000 uneven (ms)",
        "writing 1000 frames to memory (ms)",
    ]);
    for &preset in Preset::ALL {
        let problem = preset.problem();
        let time = |time: Time| 1e3 * seconds(|| problem.solve(Auto::tolerance(1e-8), time));
        let uneven = (1..=1000).map(|i| preset.time().end() * (f64::from(i) / 1000.0).powf(1.1));
        let times = race(
            9,
            [
                &mut || time(preset.time()),
                &mut || time(preset.time().frames(1000)),
                &mut || time(preset.time().frames_at(uneven.clone())),
                &mut || 1e3 * seconds(|| Ok(vec![1.0_f64; 1001 * problem.grid().points()])),
            ],
        );
        row(preset, &times);
    }
    Ok(())
}

pub fn progress() -> kdv::Result<()> {
    let problem = Preset::ZabuskyKruskal.problem_on(200)?;
    let time = || Time::until(100.0).step(1e-4);
    let [plain, watched] = race(
        101,
        [&mut || seconds(|| problem.solve(WangWangHu::new(), time())), &mut || {
            seconds(|| problem.solve_with(WangWangHu::new(), time(), Progress::new()))
        }],
    );
    heading(&["1e6 steps at n = 200", "plain (ms)", "with a bar (ms)"]);
    row(
        if std::io::stderr().is_terminal() { "on a terminal" } else { "not on a terminal" },
        &[1e3 * plain, 1e3 * watched],
    );
    println!("\nThe bar costs {:+.2} %.", 100.0 * (watched / plain - 1.0));
    Ok(())
}

pub fn parallel() -> kdv::Result<()> {
    let grid = Grid::periodic(-20.0, 20.0, 256)?;
    let member = |i| {
        Problem::new(
            Equation::kdv(),
            grid,
            grid.sample(|x| (1.0 + f64::from(i) / 500.0) / (0.5 * x).cosh().powi(2)),
        )
    };
    let problems = (0..1000).map(member).collect::<kdv::Result<Vec<_>>>()?;
    let (scheme, time) = (ExponentialAdams::new(6), Time::until(1.0).step(0.004));
    let [serial, parallel] = race(
        9,
        [
            &mut || {
                seconds(|| {
                    problems
                        .iter()
                        .map(|problem| problem.solve(scheme, time.clone()))
                        .collect::<kdv::Result<Vec<_>>>()
                })
            },
            &mut || seconds(|| Ok(kdv::parallel::solve_all(&problems, scheme, time.clone()))),
        ],
    );
    heading(&["1000 members at n = 256", "serial (ms)", "parallel (ms)", "speed-up"]);
    row(
        format!("{} threads", rayon::current_num_threads()),
        &[1e3 * serial, 1e3 * parallel, serial / parallel],
    );
    Ok(())
}
