//! The one font of PNG and GIF pictures, DejaVu Sans.

use resvg::usvg::fontdb::Database;
use skrifa::{FontRef, MetadataProvider};

use crate::svg::is_unprintable;

pub(crate) fn database() -> Database {
    let mut fonts = Database::new();
    fonts.load_font_data(dejavu::sans::regular().to_vec());
    fonts
}

/// The characters of a `text` that would be drawn as boxes.
#[doc(hidden)]
pub fn missing_glyphs(text: &str) -> String {
    let glyphs = FontRef::new(dejavu::sans::regular()).expect("this is a font").charmap();
    text.chars().filter(|&letter| !is_unprintable(letter) && glyphs.map(letter).is_none()).collect()
}
