//! Decompression of gzip, bzip2, xz and zstd, each told by its first bytes.
//!
//! A file may have several members, and zeros after any of them, as tapes and block devices leave.

use std::io::{self, ErrorKind, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::MAX_BYTES;

/// The most bytes that a zstd block decodes to.
const ZSTD_BLOCK: usize = 128 << 10;

/// A stream of bytes that knows how much memory it takes itself.
pub(crate) trait Stream: Read {
    /// The most that its window can hold once it has given `given` bytes. A window of fixed size is not counted.
    fn window(&self, _given: usize) -> usize {
        0
    }
}

impl Stream for &mut dyn Read {}

/// What `bytes` are, if they are packed in a way that is not read.
pub(crate) fn unsupported(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [b'P', b'K', 3, 4, ..] => "a zip archive",
        [b'7', b'z', 0xbc, 0xaf, ..] => "a 7z archive",
        // This format has no mark. It opens with its settings, which are rarely changed, the size of its dictionary,
        // and a length, which is all ones if it was unknown.
        [0x5d, 0, 0, ..] | [_, _, _, _, _, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, ..] => "an .lzma file",
        [b'L', b'Z', b'I', b'P', 0 | 1, ..] => "an lzip file",
        [0x04, 0x22, 0x4d, 0x18, ..] => "an lz4 file",
        [0x1f, 0x9d, ..] => "a .Z file",
        _ => return None,
    })
}

/// The name of the format and a stream of the content, if `bytes` are compressed.
pub(crate) fn open(bytes: &[u8]) -> Option<(&'static str, Box<dyn Stream + '_>)> {
    Some(match bytes {
        [0x1f, 0x8b, ..] => ("gzip", Members::open(bytes, GzDecoder::new, GzDecoder::into_inner, 0)),
        // A line of text may start with `BZh`, so the mark of the first block, or of the end, is asked for too.
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', b'Y', ..] | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => {
            ("bzip2", Members::open(bytes, BzDecoder::new, BzDecoder::into_inner, 0))
        }
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            // Whatever size the file declares, the dictionary grows with the output, by doubling.
            ("xz", Members::open(bytes, |bytes| XzReader::new(bytes, false), XzReader::into_inner, 2))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(Zstd { rest: bytes, frame: None, withheld: 0, has_given: false }))
        }
        _ => return None,
    })
}

fn without_padding(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().take_while(|&&byte| byte == 0).count()..]
}

/// Any number of members, each read by a decoder of its own. Between two, `read` returns `Interrupted`.
struct Members<'a, D> {
    /// `None` after the last.
    member: Option<D>,
    start: fn(&'a [u8]) -> D,
    /// The bytes that a decoder has left.
    rest: fn(D) -> &'a [u8],
    /// The most bytes of window for each byte given.
    growth: usize,
}

impl<'a, D: Read + 'a> Members<'a, D> {
    fn open(bytes: &'a [u8], start: fn(&'a [u8]) -> D, rest: fn(D) -> &'a [u8], growth: usize) -> Box<dyn Stream + 'a> {
        Box::new(Self { member: Some(start(bytes)), start, rest, growth })
    }
}

impl<D: Read> Read for Members<'_, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(member) = &mut self.member else { return Ok(0) };
        let count = member.read(buffer)?;
        if count > 0 || buffer.is_empty() {
            return Ok(count);
        }
        let rest = self.member.take().map(self.rest).map(without_padding);
        self.member = rest.filter(|rest| !rest.is_empty()).map(self.start);
        Err(ErrorKind::Interrupted.into())
    }
}

impl<D: Read> Stream for Members<'_, D> {
    fn window(&self, given: usize) -> usize {
        given.saturating_mul(self.growth)
    }
}

/// Any number of zstd frames, with their checksums tested.
///
/// The decoder gives nothing until its window is full. Meanwhile `read` returns `Interrupted` after every step, so
/// that the caller can check its limits.
struct Zstd<'a> {
    rest: &'a [u8],
    frame: Option<FrameDecoder>,
    /// At least as many bytes as the present frame keeps back.
    withheld: usize,
    has_given: bool,
}

impl Zstd<'_> {
    fn start_frame(&mut self) -> io::Result<()> {
        // A decoder that is used again would allocate the whole declared window at once.
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MAX_BYTES as u64);
        match frame.init(&mut self.rest) {
            Ok(()) => (self.frame, self.withheld, self.has_given) = (Some(frame), 0, false),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                self.rest = without_padding(self.rest.get(length as usize..).ok_or(ErrorKind::UnexpectedEof)?);
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                let cause = format!("its window is larger than the limit of {} GiB", MAX_BYTES >> 30);
                return Err(io::Error::new(ErrorKind::Unsupported, cause));
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl Read for Zstd<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.frame {
            None if self.rest.is_empty() => return Ok(0),
            None => self.start_frame()?,
            Some(frame) if frame.can_collect() > 0 => {
                self.has_given = true;
                return frame.read(buffer);
            }
            Some(frame) if frame.is_finished() => {
                if frame.get_checksum_from_data().is_some_and(|sum| Some(sum) != frame.get_calculated_checksum()) {
                    return Err(io::Error::other("the checksum does not match"));
                }
                (self.frame, self.rest) = (None, without_padding(self.rest));
            }
            Some(frame) => {
                let step = BlockDecodingStrategy::UptoBytes(ZSTD_BLOCK);
                frame.decode_blocks(&mut self.rest, step).map_err(io::Error::other)?;
                // A step ends within the block that completes it.
                self.withheld += if self.has_given { 0 } else { 2 * ZSTD_BLOCK };
            }
        }
        Err(ErrorKind::Interrupted.into())
    }
}

impl Stream for Zstd<'_> {
    fn window(&self, _given: usize) -> usize {
        self.withheld
    }
}
