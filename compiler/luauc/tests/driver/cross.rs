//! Other targets. Most of these need `scripts/setup --cross`, and so run only with `--ignored`.

use std::fs;
use std::process::Command;

use object::{Object, ObjectKind, ObjectSegment};

use crate::project::{LUAUC, Project, contains, names_in, run};

const EVERY_TARGET: &str = "--target=x86_64,arm64,armv7,windows";

#[test]
#[ignore = "scripts/test-cross runs it"]
fn each_name_of_a_target_runs_in_its_emulator() {
    let project = Project::new(&[("app.luau", "print(require('./lib'), ...)"), ("lib.luau", "return math.sqrt(2)")]);
    let options = [
        "arm64",
        "aarch64 --dynamic",
        "aarch64-unknown-linux-gnu --cpu cortex-a72",
        "armv7",
        "armhf --dynamic",
        "armv7 --cpu cortex-a7",
        "windows",
    ];
    for options in options {
        project.luauc(&format!("run app.luau --target {options} -- -x")).prints("1.4142135623730951\t-x\n");
    }
    assert!(!project.luauc("targets").stdout.contains("not "));
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn a_release_is_small_and_repeatable_and_needs_no_tools() {
    let (first, second) = (Project::hello(), Project::hello());
    for project in [&first, &second] {
        run(project.command(&["build", "app.luau", EVERY_TARGET, "-o", "out"]).env("PATH", "")).prints("");
    }
    let names = names_in(&first.path("out"));
    assert_eq!(names, ["app-linux-aarch64", "app-linux-armv7", "app-linux-x86_64", "app-windows-x86_64.exe"]);
    for name in names {
        let executable = first.read(&format!("out/{name}"));
        assert!(executable == second.read(&format!("out/{name}")), "{name}");
        let limit = if name.ends_with(".exe") { 900_000 } else { 450_000 };
        assert!(executable.len() <= limit, "{name} has {} bytes", executable.len());
        let temporary = std::env::temp_dir().join("luauc-");
        for absent in [&temporary.to_string_lossy(), "error requiring module", "brotli", "regex-syntax", "glibc"] {
            assert!(!contains(&executable, absent), "{name} has {absent}");
        }
        let file = object::File::parse(&*executable).unwrap();
        assert!(
            name.ends_with(".exe") || file.kind() == ObjectKind::Dynamic && file.section_by_name(".interp").is_none()
        );
    }
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn a_windows_program_needs_only_the_systems_libraries() {
    let project = Project::new(&[("app.luau", "local p = require('@lune/process') print(p.args[1]) p.exit(3)")]);
    let outcome = project.luauc("run app.luau --target windows -- é");
    assert_eq!((outcome.code, &*outcome.stdout, &*outcome.stderr), (Some(3), "é\n", ""));
    let left = names_in(&project.outside("temporary"));
    assert!(left.iter().all(|name| name.starts_with("wine-")), "{left:?}");

    project.luauc("build app.luau --target windows").prints("");
    let executable = project.read("app.exe");
    let systems =
        ["advapi32", "api-ms-win-core-", "bcrypt.", "crypt32", "kernel32", "msvcrt", "ntdll", "userenv", "ws2_32"];
    for import in object::File::parse(&*executable).unwrap().imports().unwrap() {
        let library = String::from_utf8_lossy(import.library()).to_lowercase();
        assert!(systems.iter().any(|name| library.starts_with(name)), "{library}");
    }
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn a_full_disk_is_named_wherever_it_strikes() {
    let project = Project::hello();
    for target in ["x86_64", "windows"] {
        let build_with = |kilobytes: u32| {
            let script = format!("mount -t tmpfs -o size={kilobytes}k none \"$TMPDIR\" && exec \"$0\" \"$@\"");
            let mut command = Command::new("unshare");
            command.args(["--map-root-user", "--mount", "sh", "-c", &script, LUAUC]);
            command.args(["build", "app.luau", "-O0", "--no-cache", "--target", target]);
            run(command.current_dir(project.path(".")).env("TMPDIR", project.outside("temporary")))
        };
        let (mut too_little, mut enough) = (4, 1 << 17);
        if build_with(enough).stderr.starts_with("unshare") {
            return eprintln!("skipped: this needs user namespaces");
        }
        // The last to fail lacks room only for the linker's output.
        while enough - too_little > 128 {
            let middle = (too_little + enough) / 2;
            let outcome = build_with(middle);
            if outcome.code == Some(0) {
                enough = middle;
            } else {
                outcome.says(1, &["No space left", "set TMPDIR"]);
                too_little = middle;
            }
        }
        assert!(4 < too_little && enough < 1 << 17);
    }
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn a_damaged_runtime_is_named() {
    let project = Project::hello();
    let triple = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
    project.luauc(&format!("target add {triple} --into .")).says(0, &[]);
    let (archive, mut luauc) = (project.read(&format!("{triple}.a")), fs::read(LUAUC).unwrap());
    let place = luauc.windows(archive.len()).position(|window| window[..100] == archive[..100] && window == archive);
    luauc[place.unwrap() + archive.len() / 2] ^= 1;
    project.write("damaged", luauc);
    let build = "install damaged luauc && exec ./luauc build app.luau --dynamic";
    let mut command = Command::new("sh");
    command.args(["-c", build]).current_dir(project.path(".")).env("LUAUC_DATA_DIR", "none");
    run(&mut command).says(1, &["inside luauc is damaged", "install luauc again"]);
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn arm_segments_suit_every_page_size() {
    let project = Project::hello();
    for options in ["arm64", "armv7", "aarch64-unknown-linux-gnu", "armv7-unknown-linux-gnueabihf", "armv7 --dynamic"] {
        project.luauc(&format!("build app.luau --target {options}")).prints("");
        let executable = project.read("app");
        let file = object::File::parse(&*executable).unwrap();
        assert!(file.segments().all(|segment| segment.align() == 1 << 16), "{options}");
    }
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn a_linker_or_emulator_can_be_replaced() {
    let project = Project::hello();
    project.write("toolchain.toml", "[target.arm64]\nlinker = 'arm-linux-gnueabihf-gcc'");
    project.luauc("build app.luau --target arm64").says(1, &["must be a C compiler for aarch64"]);
    project.write("toolchain.toml", "[target.arm64]\nemulator = 'qemu-aarch64 -cpu cortex-a53'");
    project.luauc("run app.luau --target arm64").prints("hello\n");
    project.write("toolchain.toml", "[target.arm64]\nemulator = ['no-such-emulator']");
    project.luauc("run app.luau --target arm64").says(1, &["`no-such-emulator`, was not found"]);
}

const TINY_VECTORS: &str = include_str!("../../../../tests/cases/faults/tiny_vectors.luau");

/// NEON would flush subnormal components to zero.
#[test]
fn vectors_use_scalar_instructions_on_armv7() {
    let project = Project::new(&[("app.luau", TINY_VECTORS)]);
    project.luauc("build app.luau --target armv7 --cpu cortex-a72 --emit asm -o app.s").prints("");
    let assembly = project.read("app.s");
    assert!(contains(&assembly, "vsub.f32\ts"));
    for operation in ["vadd", "vsub", "vmul", "vmla", "vceq", "vcgt"] {
        assert!(["q", "d"].iter().all(|register| !contains(&assembly, &format!("{operation}.f32\t{register}"))));
    }
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn tiny_vector_components_survive_on_every_processor() {
    let project = Project::new(&[("app.luau", TINY_VECTORS)]);
    for options in ["armv7 --cpu cortex-a72", "armv7 --cpu cortex-a8", "arm64 --cpu cortex-a72"] {
        let expected = include_str!("../../../../tests/cases/faults/tiny_vectors.out");
        project.luauc(&format!("run app.luau --target {options}")).prints(expected);
    }
}
