//! Source as people save it.

use crate::project::{HELLO, Project, names_in, run};

const PROGRAM: &str = "-- café\nlocal text = [[\ntwo\nlines]]\nprint(text, 'é', debug.info(1, 'l'))\n";

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let marked = format!("\u{feff}{PROGRAM}");
    let forms = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
        PROGRAM.replace('\n', "\r\n").into(),
        PROGRAM.replace("-- café", "#!/usr/bin/env luau").into(),
        PROGRAM.trim_end().into(),
    ];
    let project = Project::new(&[]);
    let mut entry = String::new();
    for (index, form) in forms.iter().enumerate() {
        project.write("app.luau", form);
        project.luauc("run app.luau -O0").prints("two\nlines\té\t5\n");
        project.write(&format!("form{index}.luau"), form);
        entry += &format!("pcall(require, './form{index}')\n");
    }
    project.write("app.luau", entry);
    project.luauc("run app.luau -O0").prints(&"two\nlines\té\t5\n".repeat(forms.len()));
}

#[test]
fn latin_1_bytes_stay_as_they_are() {
    let project = Project::new(&[]);
    project.write("app.luau", b"-- caf\xe9\nprint(('\xe9').byte('\xe9'))");
    project.luauc("run app.luau").prints("233\n");
    project.write("app.luau", b"local text = 'caf\xe9' +");
    project.luauc("run app.luau").says(1, &["app.luau:1:", "caf\u{fffd}"]);
}

#[test]
fn an_empty_file_is_a_program() {
    Project::new(&[("app.luau", "")]).luauc("run app.luau").prints("");
}

#[test]
fn code_after_a_zero_byte_is_not_lost_in_silence() {
    let outcome = Project::new(&[("app.luau", "print(1)\n-- note\0\nprint(2)")]).luauc("run app.luau");
    outcome.says(0, &["warning: a zero byte ends the source", "app.luau:2:8"]);
    assert_eq!(outcome.stdout, "1\n");
}

#[test]
fn bare_carriage_returns_get_a_warning() {
    let outcome =
        Project::new(&[("app.luau", "print(1)\r-- note\rprint(debug.info(1, 'l'))\r")]).luauc("run app.luau -O0");
    outcome.says(0, &["warning: a carriage return alone", "app.luau:1:9"]);
    assert_eq!(outcome.stdout, "1\n1\n");
}

#[test]
fn a_configuration_that_was_saved_wrongly_is_named() {
    let project = Project::new(&[("app.luau", "require('@lib')"), ("café.luau", "return 1")]);
    for (name, cause) in [(&b"caf\xe9"[..], "code page"), ("cafe\u{301}".as_bytes(), "separate character")] {
        project.write(".luaurc", [br#"{"aliases": {"lib": "./"#, name, br#""}}"#].concat());
        project.luauc("build app.luau").says(1, &[cause]);
    }
    let cases: [(&[u8], &str); 4] = [
        (b"\n# caf\xe9", "code page"),
        (&utf16("llvm = 22", u16::to_le_bytes), "UTF-16"),
        ("llvm\u{a0}= 22".as_bytes(), "non-breaking space"),
        ("[target.arm64]\ncpu = \u{201c}generic\u{201d}".as_bytes(), "curly quote"),
    ];
    for (bytes, cause) in cases {
        project.write("toolchain.toml", bytes);
        project.luauc("build app.luau").says(1, &["toolchain.toml", cause]);
    }
    project.write("toolchain.toml", utf16("\u{feff}# café\r\nllvm = 22\r\n", u16::to_le_bytes));
    project.luauc("targets").says(0, &[]);
}

#[test]
fn a_configuration_may_have_a_byte_order_mark() {
    let config = "\u{feff}{\r\n\t\"aliases\": { \"lib\": \".\\lib\", }, // ours\r\n}\r\n";
    let project = Project::new(&[("app.luau", "print(require('@lib/one'))"), ("lib/one.luau", "return 1")]);
    for bytes in [config.into(), utf16(config, u16::to_le_bytes)] {
        project.write(".luaurc", bytes);
        project.luauc("run app.luau").prints("1\n");
    }
}

#[test]
fn awkward_paths() {
    let project = Project::new(&[("my café/-main file.luau", HELLO), ("-x.luau", HELLO), ("@list.luau", HELLO)]);
    run(&mut project.command(&["build", "my café/-main file.luau", "-o", "-out v1.2.é"])).prints("");
    project.luauc("build -- -x.luau").prints("");
    project.luauc("build @list.luau").prints("");
    ["-out v1.2.é", "-x", "@list"].iter().for_each(|name| project.execute(name).prints("hello\n"));
}

#[test]
fn a_syntax_error_shows_its_place_and_writes_nothing() {
    let project = Project::new(&[("app.luau", "local fine = 1\r\nlocal wrong = = 2\r\n")]);
    let expected = "\
error: Expected identifier when parsing expression, got '='
 --> app.luau:2:15
  |
2 | local wrong = = 2
  |               ^
";
    project.luauc("build app.luau").says(1, &[expected]);
    project.write("app.luau", "if true then\n");
    project.luauc("build app.luau").says(1, &["Expected 'end'", "app.luau:2:1"]);
    project.write("app.luau", format!("{} = =", "f() ".repeat(100_000)));
    assert!(project.luauc("build app.luau").stderr.len() < 1000);
    assert_eq!(names_in(&project.path(".")), ["app.luau"]);
}

#[test]
fn what_is_not_source_is_named() {
    let project = Project::new(&[]);
    let cases: [(&[u8], &str); 12] = [
        ("print(\u{201c}hello\u{201d})".as_bytes(), "curly quote"),
        (b"print(\x93hello\x94)", "curly quote"),
        ("local\u{a0}x = 1".as_bytes(), "non-breaking space"),
        ("print(1)\n\u{feff}print(2)".as_bytes(), "invisible character"),
        (&utf16(HELLO, u16::to_le_bytes), "UTF-16 without a byte-order mark"),
        (&utf16(HELLO, u16::to_be_bytes), "UTF-16 without a byte-order mark"),
        (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
        (b"\x1b[32mprint(1)", "colour code"),
        (b"if true then\0 end", "zero byte"),
        (b"do\r-- note\r", "carriage return"),
        (b"\xff\xfea\0b", "odd number of bytes"),
        (b"\x7fELF\x02\x01", "is an executable"),
    ];
    for (bytes, cause) in cases {
        project.write("app.luau", bytes);
        project.luauc("build app.luau").says(1, &["app.luau", cause]);
    }
    project.luauc("build absent.luau").says(1, &["cannot read absent.luau: No such file"]);
    project.luauc("build .").says(1, &["Is a directory"]);
}
