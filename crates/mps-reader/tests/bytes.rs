//! Encodings, compression and the limits on size.

mod common;

use std::io::{Read, Write};
use std::time::Duration;

use common::read;
use flate2::Compression;
use flate2::write::GzEncoder;
use mps_reader::{Error, MAX_DIGITS, MAX_LINE, Options, Source};
use run_limits::{Limits, Stop};

const LP: &str = "Maximize\n obj: 3 café + 2 y\nSubject To\n cap: 2 café + 3 y <= 15\nGeneral\n café y\nEnd\n";
const FIXED_MPS: &str = "NAME\nROWS\n N  cost\n L  cap\nCOLUMNS\n    café 123  cost                -3   cap                  2\n\
    RHS\n              cap                 15\nBOUNDS\n UI bnd       café 123             4\nENDATA\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    read(bytes).unwrap_err().to_string()
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for text in [LP, FIXED_MPS] {
        let expected = read(text).unwrap().model;
        assert!(expected.columns[0].name.starts_with("café"));
        let marked = format!("\u{feff}{text}");
        let variants: [Vec<u8>; 9] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace(' ', "\u{a0}").into(),
            gzip(marked.as_bytes()),
        ];
        for (index, variant) in variants.iter().enumerate() {
            assert_eq!(read(variant).unwrap().model, expected, "variant {index}");
        }
    }
}

fn compressed(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/compressed/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn each_compressor_is_undone_in_one_part_or_several() {
    let expected = read(LP).unwrap().model;
    for name in ["plan", "two-parts"].into_iter().flat_map(|stem| ["xz", "bz2", "zst"].map(|end| (stem, end))) {
        assert_eq!(read(compressed(&format!("{}.lp.{}", name.0, name.1))).unwrap().model, expected, "{name:?}");
    }
    let after_skippable_frame = [&b"\x50\x2a\x4d\x18\x02\0\0\0hi"[..], &compressed("plan.lp.zst")].concat();
    assert_eq!(read(after_skippable_frame).unwrap().model, expected);
    assert!(refusal(gzip(&compressed("plan.lp.xz"))).contains("compressed twice"));
}

#[test]
fn zeros_after_a_member_are_passed_over_and_other_bytes_are_not() {
    let load = |parts: &[&[u8]]| Source::read("model", &parts.concat()[..], &Limits::none());
    for member in [gzip(LP.as_bytes()), compressed("plan.lp.bz2"), compressed("plan.lp.xz"), compressed("plan.lp.zst")]
    {
        for zeros in [1, 2, 3, 4, 511, 20_000].map(|count| vec![0; count]) {
            assert_eq!(load(&[&member, &zeros]).unwrap().text(), LP);
            assert_eq!(load(&[&member, &zeros, &member, &zeros]).unwrap().text(), LP.repeat(2));
            for damaged in [load(&[&member, &zeros, b"x"]), load(&[&member[..member.len() / 2], &zeros])] {
                assert!(damaged.unwrap_err().to_string().contains("damaged or cut short"));
            }
        }
    }
}

#[test]
fn compressors_that_are_not_read_are_named() {
    for name in ["plan.lp.lzma", "other-settings.lp.lzma"] {
        assert!(refusal(compressed(name)).contains("this is an .lzma file; unpack it first"), "{name}");
    }
    let marks: [(&[u8], _); 4] =
        [(b"LZIP\x01", "lzip"), (b"\x04\x22\x4d\x18", "lz4"), (b"\x1f\x9d\x90", ".Z"), (b"7z\xbc\xaf\x27\x1c", "7z")];
    for (mark, name) in marks {
        assert!(refusal(mark).contains(name), "{name}");
    }
}

#[test]
fn damage_to_compressed_data_never_gives_another_text() {
    let load = |bytes: &[u8]| Source::read("model", bytes, &Limits::none());
    for (name, kind) in [("plan.lp.xz", "xz"), ("plan.lp.bz2", "bzip2"), ("plan.lp.zst", "zstd")] {
        let whole = compressed(name);
        for place in 8..whole.len() {
            assert!(refusal(&whole[..place]).contains(&format!("the {kind} data is damaged")), "{name} {place}");
            let mut damaged = whole.clone();
            damaged[place] ^= 4;
            assert!(load(&damaged).map_or(true, |source| source.text() == LP), "{name} {place}");
        }
    }
}

#[test]
fn a_window_takes_memory_only_as_it_fills() {
    let limits = Limits::none().with_memory(2 << 20);
    for name in ["huge-window.lp.xz", "huge-window.lp.zst"] {
        assert_eq!(Source::read(name, &compressed(name)[..], &limits).unwrap().text(), LP);
    }
    for name in ["bomb.xz", "bomb.bz2", "bomb.zst"] {
        assert!(matches!(Source::read(name, &compressed(name)[..], &limits), Err(Error::Stopped(Stop::Memory))));
    }
    assert!(refusal(compressed("too-large-window.lp.zst")).contains("window is larger than the limit of 1 GiB"));
}

#[test]
fn lines_are_counted_whatever_ends_them() {
    for end in ["\n", "\r\n", "\r"] {
        assert!(refusal(LP.replace("15", "?").replace('\n', end)).starts_with("model, line 4:"));
    }
}

#[test]
fn what_is_not_a_model_is_named() {
    let packed = gzip(LP.as_bytes());
    assert!(refusal(&packed[..packed.len() - 9]).contains("gzip data is damaged or cut short"));
    assert!(refusal(b"PK\x03\x04....").contains("zip archive"));
    assert!(refusal(b"\x7fELF\x02\x01\x00\x00").contains("zero bytes"));
    assert!(refusal("min\n\x1b[32mx\x1b[0m\nend\n").contains("line 2 holds a terminal's colour code"));
    assert!(refusal("").contains("empty"));
    assert!(refusal("item,weight\n").contains("expected NAME or ROWS (MPS), or Minimize or Maximize"));
    assert!(refusal("max: 3x;\nc: x <= 4;\n").contains("lp_solve"));
}

#[test]
fn numbers_past_the_limits_are_refused() {
    assert!(refusal(LP.replace("15", "1e999999999")).contains("exponent is beyond the limit of 1000"));
    assert!(read(LP.replace("15", &"7".repeat(MAX_DIGITS))).is_ok());
    let message = refusal(LP.replace("15", &"7".repeat(MAX_DIGITS + 1)));
    assert!(message.contains("more than the limit of 100000 digits") && message.len() < 500, "{message}");
}

#[test]
fn an_endless_line_is_refused() {
    let endless = b"NAME\n".chain(std::io::repeat(b'x'));
    let error = Source::read("model", endless, &Limits::none()).unwrap_err();
    assert_eq!(error.to_string(), "model: line 2 is longer than the limit of 64 MiB");
}

#[test]
fn other_text_keeps_its_long_lines_and_every_character() {
    let long = "\u{a0}".as_bytes().chain(std::io::repeat(b'x').take(MAX_LINE as u64 + 1));
    let text = mps_reader::read_text("record", long, &Limits::none()).unwrap();
    assert!(text.starts_with("\u{a0}x") && text.len() == MAX_LINE + 3);
    let endless = mps_reader::read_text("record", std::io::repeat(b'x'), &Limits::none().with_memory(2 << 20));
    assert!(matches!(endless, Err(Error::Stopped(Stop::Memory))));
}

#[test]
fn the_memory_limit_holds_for_decompression_and_for_the_model() {
    let limits = Limits::none().with_memory(2 << 20);
    let bomb = gzip(&vec![b'\n'; 8 << 20]);
    assert!(matches!(Source::read("model", &bomb[..], &limits), Err(Error::Stopped(Stop::Memory))));

    let rows = format!("min\n x\nst\n{}end\n", "1e999 x >= 1\n".repeat(5_000));
    let source = Source::read("model", rows.as_bytes(), &limits).unwrap();
    assert!(matches!(source.model(&Options::default(), &limits), Err(Error::Stopped(Stop::Memory))));
}

#[test]
fn the_time_limit_holds_while_parsing() {
    let late = Limits::none().with_time(Duration::ZERO);
    for text in [LP, FIXED_MPS] {
        let source = Source::read("model", text.as_bytes(), &Limits::none()).unwrap();
        assert!(matches!(source.model(&Options::default(), &late), Err(Error::Stopped(Stop::Time))));
    }
}
