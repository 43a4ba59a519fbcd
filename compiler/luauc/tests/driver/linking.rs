//! `toolchain.toml`, the linker and the runtime, and what the executable is like.

use std::process::Command;

use object::Object;

use crate::project::{HELLO, LUAUC, Project, contains, run};

#[test]
fn hello_is_static_unless_asked() {
    let project = Project::hello();
    project.luauc("build app.luau").prints("");
    let executable = project.read("app");
    for absent in [HELLO, "Expected identifier"] {
        assert!(!contains(&executable, absent), "{absent}");
    }
    project.luauc("build app.luau --dynamic").prints("");
    let has_loader = |bytes: &[u8]| object::File::parse(bytes).unwrap().section_by_name(".interp").is_some();
    assert!(!has_loader(&executable) && has_loader(&project.read("app")));
    project.execute("app").prints("hello\n");
    project.luauc("build app.luau --dynamic --target arm64,aarch64-unknown-linux-musl").says(1, &["needs glibc"]);
}

#[cfg(feature = "embedded-runtime")]
#[test]
fn an_object_can_be_linked_by_hand() {
    let project = Project::hello();
    let triple = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
    project.luauc(&format!("target add {triple} --into relink")).says(0, &[]);
    project.luauc(&format!("build app.luau --target {triple} --emit obj")).prints("");
    let link = format!("cc -static -Wl,--gc-sections app.o relink/{triple}.a -lm -o app");
    run(Command::new("sh").args(["-c", &link]).current_dir(project.path("."))).says(0, &[]);
    project.execute("app").prints("hello\n");
}

#[test]
fn run_asks_for_memory_that_may_be_executed() {
    // The setting belongs to a PID namespace, so this changes it for no other process.
    let harden = "echo 1 >/proc/sys/vm/memfd_noexec";
    let project = Project::hello();
    let isolated = |script: &str| {
        let mut command = Command::new("unshare");
        command.args(["--pid", "--fork", "--mount-proc", "sh", "-c", script, LUAUC]).current_dir(project.path("."));
        command.output().ok().filter(|output| output.status.success()).map(|output| output.stdout)
    };
    if isolated(harden).is_none() {
        return eprintln!("skipped: this needs root and Linux 6.3");
    }
    assert_eq!(isolated(&format!("{harden} && \"$0\" run app.luau --no-cache")).unwrap(), b"hello\n");
}

#[test]
fn a_project_overrides_single_keys() {
    let project = Project::new(&[("src/app.luau", HELLO), ("other.toml", "")]);
    project.use_linker("echo \"$@\" >arguments; exec cc \"$@\"");
    project.luauc("run src/app.luau --toolchain other.toml").prints("hello\n");
    assert!(!project.path("arguments").exists());
    project.set_for_host("linker = 'tools/link'\nflags = ['-Wl,-O1']\nsysroot = '/'");
    project.luauc("run src/app.luau").prints("hello\n");
    assert!(["--sysroot=/", "-Wl,-O1"].iter().all(|flag| contains(&project.read("arguments"), flag)));
}

#[test]
fn a_fault_in_the_toolchain_file_has_its_line() {
    let project = Project::hello();
    let cases: [(&str, &[&str]); 9] = [
        ("[target.arm64]\ncpu = 'generic'\nlinkr = 'cc'", &["unknown key `linkr`", "`linker`", "toolchain.toml:3:1"]),
        ("llvm = 22\ncolour = true", &["unknown key `colour`", "toolchain.toml:2:1"]),
        ("[target.mips]", &["unknown target `mips`", "toolchain.toml:1:9"]),
        ("[target.arm64]\nflags = '-s'", &["expected a sequence", "toolchain.toml:2:9"]),
        ("[target.arm64]\nemulator = 1", &["expected a command", "toolchain.toml:2:12"]),
        ("[target.windows]\nflags = []", &["takes no `linker`, `flags`", "toolchain.toml:1:9"]),
        ("[target.x86_64-unknown-linux-musl]\nlinker = 'cc'", &["takes no `linker`", "toolchain.toml:1:9"]),
        ("llvm = 14", &["not 14", "toolchain.toml:1:8"]),
        ("[target", &["toolchain.toml:1:"]),
    ];
    for (text, parts) in cases {
        project.write("toolchain.toml", text);
        project.luauc("build app.luau").says(1, parts);
    }
    project.luauc("build app.luau --toolchain absent.toml").says(1, &["cannot read absent.toml"]);
}

#[test]
fn an_unrelated_toolchain_file_is_passed_over() {
    let project = Project::new(&[("src/app.luau", HELLO)]);
    let unrelated = [
        "[toolchain]\nchannel = 'stable'\ntargets = ['x86_64-unknown-linux-gnu']",
        "name = 'sdk'\ntarget = 'thumbv7em'",
        "[target.wasm32]\nrunner = 'node'",
        "compiler: gcc",
    ];
    for text in unrelated {
        project.write("src/toolchain.toml", text);
        project.luauc("build src/app.luau --emit ir").says(0, &["note: ignoring", "none of luauc's settings"]);
        project.luauc("build src/app.luau --emit ir --toolchain src/toolchain.toml").says(1, &["toolchain.toml:"]);
    }
    project.set_for_host("linker = 'further-up'");
    project.luauc("build src/app.luau").says(1, &["note: ignoring", "`further-up`, was not found"]);
    for slip in [
        "[targets.arm64]",
        "[arm64]\ncpu = 'generic'",
        "linker = 'cc'",
        "[target.arm46]\ncpu = ''",
        "[arm64",
        "# Pi\r[target.arm64]",
    ] {
        project.write("src/toolchain.toml", slip);
        project.luauc("build src/app.luau").says(1, &["src/toolchain.toml:1:"]);
    }
}

#[test]
fn another_users_toolchain_file_is_passed_over() {
    const NOBODY: Option<u32> = Some(65534);
    let project = Project::new(&[("src/app.luau", HELLO), ("app.luau", HELLO)]);
    project.set_for_host("linker = 'planted'");
    let give = |name, owner| std::os::unix::fs::chown(project.path(name), owner, None);
    if give("toolchain.toml", NOBODY).is_err() {
        return eprintln!("skipped: only root can give a file away");
    }
    let is_ignored = |main| project.luauc(&format!("build {main}")).says(0, &["note: ignoring", "another user"]);
    let is_obeyed = |options| project.luauc(&format!("build {options}")).says(1, &["`planted`, was not found"]);
    is_ignored("src/app.luau");
    is_ignored("app.luau");
    is_obeyed("src/app.luau --toolchain toolchain.toml");
    give(".", NOBODY).unwrap();
    is_obeyed("app.luau");
    give("toolchain.toml", Some(0)).unwrap();
    is_ignored("src/app.luau");
}

#[test]
fn link_failures_give_the_cause_and_no_executable() {
    let project = Project::hello();
    let fails = |parts: &[&str]| {
        project.luauc("build app.luau").says(1, parts);
        assert!(!project.path("app").exists());
    };
    run(project.command(&["build", "app.luau", "--dynamic"]).env("PATH", ""))
        .says(1, &["was not found", "install gcc"]);
    project.set_for_host("linker = 'no-such-linker'");
    fails(&["`no-such-linker`, was not found", "correct `linker`"]);
    project.set_for_host("flags = ['-lno-such-library']");
    fails(&["failed", "no-such-library", "`flags`"]);
    project.set_for_host("sysroot = 'absent'");
    fails(&["is not a folder", "`sysroot`"]);
    project.use_linker("echo text >\"$2\"");
    fails(&["made no executable"]);
    project.use_linker("echo 'collect2: fatal error: ld terminated with signal 9' >&2; exit 1");
    fails(&["terminated with signal 9"]);
    project.use_linker("seq 1000 >&2; exit 1");
    assert!(project.luauc("build app.luau").stderr.lines().count() < 15);
}

#[test]
fn a_wrong_runtime_is_refused() {
    let project = Project::new(&[("app.luau", HELLO), ("old.c", "char stamp __asm__(\"luauc_stamp_0.0.1\") = 1;")]);
    project.write(
        "other.c",
        concat!("char luauc_triple_mips = 1, stamp __asm__(\"luauc_stamp_", env!("CARGO_PKG_VERSION"), "\") = 1;"),
    );
    let make = "cc -c old.c other.c && ar rcs old.a old.o && ar rcs other.a other.o";
    run(Command::new("sh").args(["-c", make]).current_dir(project.path("."))).prints("");
    project.write("cut.a", &project.read("old.a")[..200]);
    let build = |runtime| run(project.command(&["build", "app.luau"]).env("LUAUC_RUNTIME", runtime));
    build("old.a").says(1, &["is version 0.0.1", "LUAUC_RUNTIME"]);
    build("cut.a").says(1, &["is damaged"]);
    build("app.luau").says(1, &["is not luauc's"]);
    build("absent.a").says(1, &["cannot read the runtime absent.a"]);
    build("other.a").says(1, &["is for mips, not for"]);
}

#[test]
fn targets_says_what_is_missing() {
    let project = Project::hello();
    let bare = |arguments| {
        let mut command = project.command(arguments);
        run(command.env("LUAUC_DATA_DIR", "none").env("PATH", "").env_remove("RUSTC").env_remove("LUAUC_RUNTIME"))
    };
    let listing = bare(&["targets"]).stdout;
    let fixes = [
        "luauc target add armv7-unknown-linux-musleabihf",
        "install gcc-arm-linux-gnueabihf libc6-dev-armhf-cross",
        "install qemu-user",
        "install wine",
    ];
    fixes.iter().for_each(|fix| assert!(listing.contains(fix), "{listing}"));
    if cfg!(feature = "embedded-runtime") {
        bare(&["target", "add", "armv7"]).says(1, &["needs Rust"]);
    }
    assert!(project.luauc("targets").stdout.contains("ready (this machine)"));
}

#[test]
fn a_short_name_means_glibc_only_where_musl_will_not_do() {
    let project = Project::hello();
    let (musl, glibc) = ("aarch64-unknown-linux-musl", "aarch64-unknown-linux-gnu");
    let luauc =
        |arguments: &[&str]| run(project.command(arguments).env("LUAUC_DATA_DIR", "none").env("LUAUC_RUNTIME", "."));
    let means = |triple: &str, option: &str| {
        let code = luauc(&["build", "app.luau", "--emit=llvm", "--target=arm64", option]).stdout;
        assert!(code.contains(&format!("target triple = \"{triple}\"")), "{triple} {option}");
    };
    means(musl, "-O0");
    project.write(&format!("{glibc}.a"), "");
    means(glibc, "-O0");
    assert!(luauc(&["targets"]).stdout.contains("arm64 falls back to glibc"));
    project.write(&format!("{musl}.a"), "");
    means(musl, "-O0");
    means(glibc, "--dynamic");
    for section in ["arm64", glibc] {
        for (key, triple) in [
            ("cpu = 'cortex-a72'", musl),
            ("linker = 'cc'", glibc),
            ("flags = ['-s']", glibc),
            ("sysroot = '.'", glibc),
        ] {
            project.write("toolchain.toml", format!("[target.{section}]\n{key}"));
            means(triple, "-O0");
        }
    }
    assert!(luauc(&["targets"]).stdout.contains("arm64 uses glibc, because toolchain.toml"));
}
