//! From a stream of bytes to text: the limits on size, and encodings.

use std::io::{ErrorKind, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use run_limits::{Limits, Stop};

use crate::decompress::{self, Stream};
use crate::{Error, MAX_BYTES, MAX_LINE};

const FIRST_READ: usize = 8 << 10;
const LARGEST_READ: usize = 1 << 20;

/// The most bytes that a file and one of its lines may have.
#[derive(Clone, Copy)]
struct Most {
    bytes: usize,
    line: usize,
}

/// The text of a model or a solution.
pub(crate) fn load(file: &str, input: impl Read, limits: &Limits) -> Result<String, Error> {
    let text = decode(file, input, Most { bytes: MAX_BYTES, line: MAX_LINE }, limits)?;
    // Pasting from a page or joining files leaves these, unseen, between words.
    let unseen = ['\u{a0}', '\u{202f}', '\u{feff}'];
    Ok(if !text.is_ascii() && text.contains(unseen) { text.replace(unseen, " ") } else { text })
}

/// Decompresses and decodes a file of another kind, such as a record, as [`Source`](crate::Source) would.
///
/// Every character is kept, and only `limits` bound its size and its lines. Messages call it `name`.
pub fn read_text(name: &str, input: impl Read, limits: &Limits) -> Result<String, Error> {
    decode(name, input, Most { bytes: usize::MAX, line: usize::MAX }, limits)
}

fn decode(file: &str, mut input: impl Read, most: Most, limits: &Limits) -> Result<String, Error> {
    let bytes = read_bounded(file, &mut (&mut input as &mut dyn Read), 0, most, limits)?;
    let bytes = unpack(file, &bytes, most, limits)?.unwrap_or(bytes);
    if let Some((kind, _)) = decompress::open(&bytes) {
        return Err(Error::in_file(file, format!("this is compressed twice, first by {kind}; unpack it once")));
    }
    if let Some(kind) = decompress::unsupported(&bytes) {
        return Err(Error::in_file(file, format!("this is {kind}; unpack it first, or use gzip, bzip2, xz or zstd")));
    }
    let text = to_text(bytes, limits)?;
    if text.contains('\0') {
        return Err(Error::in_file(file, "this is not text in UTF-8, UTF-16 or Latin-1: it holds zero bytes"));
    }
    if let Some(at) = memchr::memmem::find(text.as_bytes(), b"\x1b[") {
        let line = crate::text::line_number(&text, &text[at..]);
        return Err(Error::in_file(file, format!("line {line} holds a terminal's colour code; save it as plain text")));
    }
    Ok(text)
}

/// The content of `bytes`, if they are compressed.
fn unpack(file: &str, bytes: &[u8], most: Most, limits: &Limits) -> Result<Option<Vec<u8>>, Error> {
    let Some((kind, mut content)) = decompress::open(bytes) else { return Ok(None) };
    read_bounded(file, &mut *content, bytes.len(), most, limits).map(Some).map_err(|error| match error {
        Error::Io { source, .. } => match source.kind() {
            ErrorKind::OutOfMemory => Stop::Memory.into(),
            ErrorKind::Unsupported => Error::in_file(file, format!("the {kind} data cannot be read: {source}")),
            _ => Error::in_file(file, format!("the {kind} data is damaged or cut short ({source})")),
        },
        other => other,
    })
}

/// Reads to the end, but stops as soon as a limit is passed. `held` bytes are in memory already.
fn read_bounded(
    file: &str,
    input: &mut dyn Stream,
    held: usize,
    most: Most,
    limits: &Limits,
) -> Result<Vec<u8>, Error> {
    let (mut bytes, mut filled, mut line_start) = (Vec::new(), 0, 0);
    loop {
        limits.check()?;
        limits.admit((held + filled).saturating_add(input.window(filled)) as u64)?;
        if filled == bytes.len() {
            let more = filled.clamp(FIRST_READ, LARGEST_READ);
            bytes.try_reserve(more).map_err(|_| Stop::Memory)?;
            bytes.resize(filled + more, 0);
        }
        let count = match input.read(&mut bytes[filled..]) {
            Ok(0) => break,
            Ok(count) => count,
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(source) => return Err(Error::Io { file: file.into(), source }),
        };
        let fresh = &bytes[filled..filled + count];
        if filled + memchr::memchr2(b'\n', b'\r', fresh).unwrap_or(count) - line_start > most.line {
            let line = 1 + memchr::memchr_iter(b'\n', &bytes[..line_start]).count();
            return Err(Error::in_file(
                file,
                format!("line {line} is longer than the limit of {} MiB", most.line >> 20),
            ));
        }
        line_start = memchr::memrchr2(b'\n', b'\r', fresh).map_or(line_start, |end| filled + end + 1);
        filled += count;
        if filled > most.bytes {
            return Err(Error::in_file(
                file,
                format!("the content is larger than the limit of {} GiB", most.bytes >> 30),
            ));
        }
    }
    bytes.truncate(filled);
    Ok(bytes)
}

fn to_text(mut bytes: Vec<u8>, limits: &Limits) -> Result<String, Stop> {
    // Without a byte-order mark, UTF-16 shows by the zero half of its first character.
    let (mut encoding, mark) = Encoding::for_bom(&bytes).unwrap_or(match bytes[..] {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    bytes.drain(..mark);
    if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => (bytes, encoding) = (error.into_bytes(), WINDOWS_1252),
        }
    }
    limits.admit(4 * bytes.len() as u64)?;
    Ok(encoding.decode_without_bom_handling(&bytes).0.into_owned())
}
