//! The options of `build` and `run`, and the small commands.

use std::process::Command;

use crate::project::{LUAUC, Project, names_in, run};

#[test]
fn the_output_is_named_after_the_file() {
    let project = Project::new(&[("src/my.app.luau", "print('hello')")]);
    project.luauc("build src/my.app.luau").prints("");
    project.execute("my.app").prints("hello\n");
}

#[test]
fn run_passes_arguments_and_the_exit_code_and_leaves_nothing() {
    let project = Project::new(&[("app.luau", "print(...) assert(select('#', ...) > 0, 'none')")]);
    project.luauc("run app.luau -O0 -- -O1 --help é").prints("-O1\t--help\té\n");
    project.luauc("run app.luau plain").prints("plain\n");
    project.luauc("run app.luau").says(1, &["./app.luau:1: none\nstacktrace:\n"]);
    assert_eq!(names_in(&project.path(".")), ["app.luau"]);
}

#[test]
fn earlier_forms() {
    let project = Project::hello();
    for (form, sign) in [("ir", "./app.luau"), ("llvm", "define "), ("asm", "luauc_main")] {
        assert!(project.luauc(&format!("build app.luau --emit {form}")).stdout.contains(sign), "{form}");
    }
    project.luauc("build app.luau --emit asm -o app.s").prints("");
    project.luauc("build app.luau --emit obj").prints("");
    assert!(project.read("app.o").starts_with(b"\x7fELF"));
    assert_eq!(names_in(&project.path(".")), ["app.luau", "app.o", "app.s"]);
}

#[test]
fn several_targets_go_to_a_folder() {
    let project = Project::hello();
    let build = |options| project.luauc(&format!("build app.luau --emit obj {options}"));
    build("--target x86_64 --target arm64,armhf,windows,aarch64-unknown-linux-gnu -o new/out").prints("");
    let platforms = ["linux-aarch64-gnu", "linux-aarch64", "linux-armv7", "linux-x86_64", "windows-x86_64"];
    assert_eq!(names_in(&project.path("new/out")), platforms.map(|platform| format!("app-{platform}.o")));
    build("--target arm64 -o one/").prints("");
    assert_eq!(project.read("one/app-linux-aarch64.o"), project.read("new/out/app-linux-aarch64.o"));

    build("--target arm64,aarch64 -o twice").says(1, &["both be written to twice/app-linux-aarch64.o"]);
    build("--target arm64,armv7 -o -").says(1, &["cannot share standard output"]);
    build("--target arm64,armv7 -o app.luau").says(1, &["app.luau is a file"]);
    build("--target arm64,mips -o wrong").says(1, &["unknown target `mips`"]);
    project.luauc("run app.luau --target arm64,armv7").says(1, &["only one target"]);
    project.write("toolchain.toml", "[target.armv7]\nlinker = 'absent'");
    project.luauc("build app.luau --target x86_64,armv7 -o failed").says(1, &["`absent`, was not found"]);
    assert_eq!(names_in(&project.path(".")), ["app.luau", "new", "one", "toolchain.toml"]);
}

#[cfg(feature = "embedded-runtime")]
#[test]
fn licenses_cover_the_runtime_and_the_targets_c_library() {
    let notices = |options| Project::new(&[]).luauc(&format!("licenses --target {options}")).stdout;
    let libraries =
        [("armv7-unknown-linux-musleabihf", "== musl"), ("windows", "mingw-w64"), ("arm64 --dynamic", "GNU C")];
    for (options, own) in libraries {
        let text = notices(options);
        for part in ["The luauc contributors", "Rust Project", "Unicode, Inc.", "brotli", "dlmalloc", "windows-sys"] {
            assert!(text.contains(part), "{part}");
        }
        assert!(libraries.iter().all(|&(_, sign)| text.contains(sign) == (sign == own)), "{options}");
        assert!(!text.contains("proc-macro2"));
    }
}

#[test]
fn a_dump_after_a_pass() {
    let project = Project::new(&[("app.luau", "return function(t) return t.x + t.x end")]);
    let dump = |pass| project.luauc(&format!("build app.luau --dump-after {pass}")).stdout;
    assert_eq!(["build", "reuse"].map(|pass| dump(pass).matches("GetField").count()), [2, 1]);
    assert_eq!(dump("frame"), project.luauc("build app.luau --emit ir").stdout);
    project.luauc("build app.luau --dump-after nothing").says(2, &["invalid value 'nothing'", "hoist"]);
    project.luauc("build app.luau --dump-after reuse --emit asm").says(2, &["cannot be used with"]);
    assert_eq!(names_in(&project.path(".")), ["app.luau"]);
}

#[test]
fn timings() {
    Project::hello()
        .luauc("build app.luau --timings")
        .says(0, &["parsing", "optimising", "generating", "linking", "total"]);
}

#[test]
fn a_slow_build_shows_its_stage_on_a_terminal_only() {
    let project = Project::hello();
    project.use_linker("sleep 1.5; exec cc \"$@\"");
    project.luauc("build app.luau --no-cache").prints("");
    let mut terminal = Command::new("script");
    terminal.args(["--quiet", "--return", "--command", "\"$LUAUC\" build app.luau --no-cache", "/dev/null"]);
    let shown = run(terminal.envs([("LUAUC", LUAUC), ("TERM", "xterm")]).current_dir(project.path("."))).stdout;
    assert!(shown.contains(" s] linking") && !shown.contains("[0 s]") && shown.ends_with("\r\x1b[K"), "{shown:?}");
}

#[test]
fn bad_options() {
    let project = Project::hello();
    project.luauc("build app.luau -O3").says(2, &["0, 1, 2"]);
    project.luauc("build app.luau --vector-size 5").says(2, &["3..=4"]);
    project.luauc("build app.luau --target mips").says(1, &["unknown target `mips`", "arm64", "armv7"]);
}

#[test]
fn processors() {
    let project = Project::hello();
    project.luauc("run app.luau --cpu native").prints("hello\n");
    project.luauc("build app.luau --cpu abacus").says(1, &["cannot build for the CPU `abacus`"]);
    project.luauc("build app.luau --target armv7 --cpu native").says(1, &["`native` is this machine's"]);
    let assembly = project.luauc("build app.luau --target arm64 --cpu cortex-a72 --emit llvm");
    assert_eq!((assembly.code, &*assembly.stderr), (Some(0), ""));
}

#[test]
fn completions_offer_only_public_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Project::new(&[]).luauc(&format!("completions {shell}")).stdout;
        assert!(script.contains("vector-size") && !script.contains("evaluate-config"), "{shell}");
    }
}
