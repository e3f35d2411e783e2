//! Asking for memory before work that needs it, since an allocation that fails aborts the process.

use std::hint::black_box;

use kdv_grid::check::Short;
use kdv_grid::{InvalidInput, require};
use kdv_spectral::engine::fast_length;

/// The arrays, each as long as its grid, that a spectral run holds at its peak. The rough-data
/// integrator and exponential Adams with a forcing have the most, which is about 60.
pub const SPECTRAL_RUN: usize = 72;

/// The further arrays of a transform whose length is not a fast one. A prime length takes about 28.
const AWKWARD_TRANSFORM: usize = 32;

/// Memory is asked for in pieces of this many numbers, as work asks for it. A system may refuse one
/// huge block and yet grant its parts. Less than a piece is not worth the asking.
const PIECE: usize = 1 << 20;

/// More than this many numbers, which take 8 TiB, are not asked for but refused.
const MOST_NUMBERS: usize = PIECE.saturating_mul(PIECE);

/// Checks that this many `numbers` can be allocated now, for the purpose that is named by `what`.
///
/// The memory is not touched and is given back, so this finds a hard limit such as `ulimit -v`. It
/// cannot find that a system which overcommits will run out.
pub fn check(numbers: usize, what: impl FnOnce() -> String) -> Result<(), InvalidInput> {
    let piece = |_| {
        let mut piece = Vec::<f64>::new();
        piece.try_reserve_exact(PIECE).ok().map(|()| black_box(piece))
    };
    require!(
        numbers < MOST_NUMBERS
            && (0..numbers / PIECE).map(piece).collect::<Option<Vec<_>>>().is_some(),
        "there is no memory for {}, which may take {:.3} GiB; free some, or ask for less",
        what(),
        Short(numbers as f64 * size_of::<f64>() as f64 / f64::from(1 << 30))
    );
    Ok(())
}

/// The numbers in this many `arrays` on a grid of this many `points`, and in its transform.
pub fn on_grid(points: usize, arrays: usize) -> usize {
    let transform = if fast_length(points) == points { 0 } else { AWKWARD_TRANSFORM };
    points.saturating_mul(arrays.saturating_add(transform))
}

/// Checks that there is room for work with this many `arrays` on a grid of this many `points`.
pub fn check_grid(points: usize, arrays: usize) -> Result<(), InvalidInput> {
    check(on_grid(points, arrays), || format!("the work on a grid of {points} points"))
}
