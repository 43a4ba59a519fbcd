//! Byte-order marks, UTF-16 and `#!` lines in source files.

use luauc_syntax::{DecodeError, decode_source, parse};

#[test]
fn marks_and_shebangs_are_dropped() {
    let text = "#!/usr/bin/env luau\r\nprint('é𝄞')";
    let marked = format!("\u{feff}{text}");
    let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for file in [text.as_bytes(), marked.as_bytes(), &little, &big] {
        let source = decode_source(file).unwrap();
        assert_eq!(&*source, "\nprint('é𝄞')".as_bytes());
        assert_eq!(parse(&source).unwrap().main().body.stats[0].span.first_line, 2);
    }
    assert!(decode_source(b"#!luau").unwrap().is_empty());
}

#[test]
fn other_bytes_are_kept() {
    assert_eq!(&*decode_source(b"x = '\xe9'\n#!").unwrap(), b"x = '\xe9'\n#!");
}

#[test]
fn broken_utf16_is_refused() {
    assert_eq!(decode_source(b"\xff\xfex"), Err(DecodeError::OddLength));
    assert_eq!(decode_source(b"\xff\xfex\0\0\xd8x\0"), Err(DecodeError::UnpairedSurrogate { offset: 4 }));
}
