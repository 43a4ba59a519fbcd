//! The cache gives what a fresh build would, or nothing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

use crate::project::{LUAUC, Project, names_in, run};

fn entries(project: &Project) -> Vec<PathBuf> {
    let folder = project.outside("cache/programs");
    names_in(&folder).iter().map(|name| folder.join(name)).collect()
}

#[track_caller]
fn links(project: &Project, options: &str) -> bool {
    let outcome = project.luauc(&format!("build app.luau --timings {options}"));
    outcome.says(0, &[]);
    outcome.stderr.contains("linking")
}

#[test]
fn every_input_is_in_the_key() {
    let project =
        Project::new(&[("app.luau", "print(require('@lib'))"), ("a.luau", "return 1"), ("b.luau", "return 1")]);
    project.write(".luaurc", r#"{"aliases": {"lib": "./a"}}"#);
    assert!(links(&project, "-O0") && !links(&project, "-O0"));
    for options in ["-O1", "-O0 --vector-size 4", "-O0 --dynamic", "-O0 --cpu native", "-O0 --include b.luau"] {
        assert!(links(&project, options), "{options}");
    }
    for value in ["1", "'1'", "2"] {
        assert!(links(&project, &format!("-O0 --define N={value}")), "{value}");
    }
    project.write("a.luau", "return 2");
    assert!(links(&project, "-O0"));
    project.execute("app").prints("2\n");
    project.write(".luaurc", r#"{"aliases": {"lib": "./b"}}"#);
    assert!(links(&project, "-O0"));
    project.set_for_host("flags = ['-Wl,-O1']");
    assert!(links(&project, "-O0") && !links(&project, "-O0"));
}

#[test]
fn the_linker_behind_the_c_compiler_is_in_the_key() {
    let project = Project::hello();
    project.set_for_host("flags = ['-Btools']");
    for version in ["1", "22"] {
        project.write_script("tools/ld", &format!("exec ld \"$@\" # {version}"));
        assert!(links(&project, "-O0") && !links(&project, "-O0"));
    }
}

#[test]
fn llvm_is_in_the_key() {
    let project = Project::hello();
    let libraries = run(Command::new("ldd").arg(LUAUC)).stdout;
    let Some(llvm) = libraries.split_whitespace().find(|word| word.contains("/libLLVM")).map(Path::new) else {
        return eprintln!("skipped: LLVM is part of luauc's own file");
    };
    assert!(links(&project, "-O0"));
    fs::copy(llvm, project.path(".").join(llvm.file_name().unwrap())).unwrap();
    run(project.command(&["build", "app.luau", "-O0", "--timings"]).env("LD_LIBRARY_PATH", ".")).says(0, &["linking"]);
}

#[test]
fn a_damaged_entry_is_rebuilt() {
    let project = Project::hello();
    assert!(links(&project, "-O0"));
    let [entry] = &entries(&project)[..] else { panic!("one build makes one entry") };
    let whole = fs::read(entry).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for damaged in [&flipped[..], &whole[..1000], &[]] {
        fs::write(entry, damaged).unwrap();
        assert!(links(&project, "-O0"));
        assert!(fs::read(entry).unwrap() == whole);
    }
    project.execute("app").prints("hello\n");
}

#[test]
fn builds_can_race() {
    let project = Project::hello();
    let builds: Vec<_> = (0..4).map(|_| project.command(&["build", "app.luau"]).spawn().unwrap()).collect();
    project.luauc("clean").says(0, &[]);
    builds.into_iter().for_each(|mut build| assert!(build.wait().unwrap().success()));
    project.execute("app").prints("hello\n");
    assert!(entries(&project).len() <= 1);
}

#[test]
fn old_entries_and_leftovers_are_dropped() {
    let project = Project::hello();
    let folder = project.outside("cache/programs");
    fs::create_dir_all(&folder).unwrap();
    let (older, newer) = ("a".repeat(32), "b".repeat(32));
    for (name, hours) in [(&*older, 2), (&newer, 1), (".luauc-killed", 1), (".luauc-active", 0), ("notes", 3)] {
        let file = File::create(folder.join(name)).unwrap();
        file.set_len(5 << 20).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(hours * 3600)).unwrap();
    }
    run(project.command(&["build", "app.luau"]).env("LUAUC_CACHE_SIZE", "8")).prints("");
    assert_eq!([&*older, &newer, ".luauc-killed"].map(|name| folder.join(name).exists()), [false, true, false]);
    project.luauc("clean").says(0, &[]);
    assert_eq!(names_in(&folder), [".luauc-active", "notes"]);
}

#[test]
fn a_build_can_do_without_it() {
    let project = Project::hello();
    assert!(links(&project, "--no-cache") && entries(&project).is_empty());
    assert!(links(&project, "-O2") && links(&project, "--no-cache"));
    run(project.command(&["run", "app.luau"]).env("LUAUC_CACHE_DIR", project.path("app.luau"))).prints("hello\n");
}
