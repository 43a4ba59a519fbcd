//! Bad sources get the line and message that the official VM gives, and near misses are accepted.

use luauc_syntax::parse;

fn unescape(line: &str) -> Vec<u8> {
    let mut pieces = line.split("\\\\").map(|piece| {
        let mut escapes = piece.split('\\');
        let mut bytes = escapes.next().unwrap().as_bytes().to_vec();
        for escape in escapes {
            let (byte, length) = match &escape[..1] {
                "n" => (b'\n', 1),
                "r" => (b'\r', 1),
                _ => (u8::from_str_radix(&escape[1..3], 16).unwrap(), 3),
            };
            bytes.push(byte);
            bytes.extend(escape[length..].bytes());
        }
        bytes
    });
    let first = pieces.next().unwrap();
    pieces.fold(first, |whole, piece| [whole, piece].join(&b'\\'))
}

#[test]
fn messages_are_the_official_ones() {
    let cases: Vec<_> = include_str!("messages.txt").split("\n\n").skip(1).collect();
    assert!(cases.len() > 100);
    for case in cases {
        let (source, expected) = case.trim_end().split_once('\n').unwrap();
        let found = match parse(&unescape(source)) {
            Ok(_) => b"ok".to_vec(),
            Err(error) => [format!("{}: ", error.span.first_line).as_bytes(), &error.message_bytes].concat(),
        };
        assert_eq!(found.escape_ascii().to_string(), unescape(expected).escape_ascii().to_string(), "{source}");
    }
}

#[test]
fn samples_parse_whole_and_fail_cleanly_when_cut() {
    let samples = [
        include_str!("samples/statements.luau"),
        include_str!("samples/types.luau"),
        include_str!("samples/exports.luau"),
    ];
    for sample in samples.iter().flat_map(|&sample| [sample.to_owned(), sample.replace('\n', "\r\n")]) {
        parse(sample.as_bytes()).unwrap();
        for length in 0..sample.len() {
            if let Err(error) = parse(&sample.as_bytes()[..length]) {
                assert!(error.span.start <= error.span.end && error.span.end as usize <= length, "{error:?}");
            }
        }
    }
}
