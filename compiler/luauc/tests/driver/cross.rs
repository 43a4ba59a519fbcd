//! Other targets. Most of these need `scripts/setup --cross`, and so run only with `--ignored`.

use object::{Object, ObjectSegment};

use crate::project::{Project, contains};

#[test]
#[ignore = "needs scripts/setup --cross"]
fn each_name_of_a_target_runs_in_its_emulator() {
    let project = Project::new(&[("app.luau", "print(require('./lib'), ...)"), ("lib.luau", "return math.sqrt(2)")]);
    let options = [
        "arm64",
        "aarch64 --dynamic",
        "aarch64-unknown-linux-gnu --cpu cortex-a72",
        "armv7",
        "armhf --dynamic",
        "armv7 --cpu cortex-a7",
    ];
    for options in options {
        project.luauc(&format!("run app.luau --target {options} -- -x")).prints("1.4142135623730951\t-x\n");
    }
    assert!(!project.luauc("targets").stdout.contains("not "));
}

#[test]
#[ignore = "needs scripts/setup --cross"]
fn executables_are_small_and_repeatable() {
    let (first, second) = (Project::hello(), Project::hello());
    for target in ["arm64", "armv7"] {
        [&first, &second]
            .iter()
            .for_each(|project| project.luauc(&format!("build app.luau --target {target}")).prints(""));
        let executable = first.read("app");
        assert!(executable == second.read("app") && executable.len() <= 1_400_000, "{target}");
        assert!(!contains(&executable, &std::env::temp_dir().join("luauc-").to_string_lossy()));
    }
}

#[test]
#[ignore = "needs scripts/setup --cross"]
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
#[ignore = "needs scripts/setup --cross"]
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
#[ignore = "needs scripts/setup --cross"]
fn tiny_vector_components_survive_on_every_processor() {
    let project = Project::new(&[("app.luau", TINY_VECTORS)]);
    for options in ["armv7 --cpu cortex-a72", "armv7 --cpu cortex-a8", "arm64 --cpu cortex-a72"] {
        let expected = include_str!("../../../../tests/cases/faults/tiny_vectors.out");
        project.luauc(&format!("run app.luau --target {options}")).prints(expected);
    }
}
