//! Bytes to text.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{CoderResult, Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use kdv_core::Result;
use kdv_grid::require;

use crate::fault::no_memory;

/// The text, with `\n` for every line end and ASCII for every space and minus sign.
pub(crate) fn plain_text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let text = match (utf_16(bytes), std::str::from_utf8(bytes)) {
        (None, Ok(text)) if text.chars().all(|it| plain(it) == Some(it)) => text.into(),
        (Some(encoding), _) => made_plain(bytes, encoding)?,
        (None, Ok(_)) => made_plain(bytes, UTF_8)?,
        // Code pages differ only outside ASCII, in titles and units, so one stands for them all.
        (None, Err(_)) => made_plain(bytes, WINDOWS_1252)?,
    };
    require!(
        !text.contains('\0'),
        "this is not text in UTF-8, UTF-16 or a code page; save it as UTF-8 text, .npy, .npz, \
         or .mat with -v7"
    );
    Ok(text)
}

/// A source in UTF-8 or UTF-16, as valid UTF-8 without a byte-order mark.
pub(crate) fn utf_8(mut source: impl BufRead) -> io::Result<impl BufRead> {
    let decoder = Some(utf_16(source.fill_buf()?).unwrap_or(UTF_8).new_decoder());
    Ok(BufReader::new(Decoding { source, decoder }))
}

fn plain(character: char) -> Option<char> {
    match character {
        '\r' => Some('\n'),
        '\u{2212}' | '\u{2013}' => Some('-'),
        '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(' '),
        '\u{feff}' | '\u{200b}' | '\u{1a}' => None,
        other => Some(other),
    }
}

/// Decodes block by block, so that only the result takes memory, and a lack of it is an error.
fn made_plain(bytes: &[u8], encoding: &'static Encoding) -> Result<Cow<'static, str>> {
    let mut blocks =
        BufReader::new(Decoding { source: bytes, decoder: Some(encoding.new_decoder()) });
    // Carriage returns end lines only if no line feed follows them.
    let (mut text, mut returns) = (String::new(), 0);
    while let block @ [_, ..] = blocks.fill_buf()? {
        let length = block.len();
        text.try_reserve(returns + length).map_err(|_| no_memory("the text"))?;
        for character in String::from_utf8_lossy(block).chars() {
            match character {
                '\r' => returns += 1,
                _ => {
                    let ends = std::mem::take(&mut returns) * usize::from(character != '\n');
                    text.extend(std::iter::repeat_n('\n', ends).chain(plain(character)));
                }
            }
        }
        blocks.consume(length);
    }
    Ok(text.into())
}

/// The byte order, if these bytes are mostly ASCII in UTF-16. A byte-order mark overrules it.
fn utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros =
        |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let orders = [(1, UTF_16LE), (0, UTF_16BE)];
    orders.into_iter().find(|&(first, _)| 4 * zeros(first) > bytes.len()).map(|(_, order)| order)
}

/// Each read gives whole characters, so it needs room for four bytes, as a `BufReader` has.
struct Decoding<R> {
    source: R,
    /// It is gone once the source has ended.
    decoder: Option<Decoder>,
}

impl<R: BufRead> Read for Decoding<R> {
    fn read(&mut self, text: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.decoder {
            let bytes = self.source.fill_buf()?;
            let is_last = bytes.is_empty();
            let (state, read, written, _) = decoder.decode_to_utf8(bytes, text, is_last);
            self.source.consume(read);
            if is_last && state == CoderResult::InputEmpty {
                self.decoder = None;
            }
            if written > 0 || state == CoderResult::OutputFull {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
