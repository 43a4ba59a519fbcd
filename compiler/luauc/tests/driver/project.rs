//! A folder of files to run luauc in, with a cache and a temporary folder of its own.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

pub const LUAUC: &str = env!("CARGO_BIN_EXE_luauc");
pub const HELLO: &str = "print('hello')";

pub struct Project {
    root: TempDir,
}

pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let project = Project { root: tempfile::tempdir().unwrap() };
        ["project", "temporary"].iter().for_each(|name| fs::create_dir(project.outside(name)).unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn hello() -> Project {
        Project::new(&[("app.luau", HELLO)])
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.outside("project").join(name)
    }

    pub fn outside(&self, name: &str) -> PathBuf {
        self.root.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write_script(&self, name: &str, script: &str) {
        self.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Makes a shell script the host's linker.
    pub fn use_linker(&self, script: &str) {
        self.write_script("tools/link", &format!("case $* in *-print-*) exec cc \"$@\" ;; esac\n{script}"));
        self.set_for_host("linker = 'tools/link'");
    }

    pub fn set_for_host(&self, keys: &str) {
        self.write("toolchain.toml", format!("[target.{}]\n{keys}\n", std::env::consts::ARCH));
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(LUAUC);
        command.args(arguments).current_dir(self.path("."));
        command.env("LUAUC_CACHE_DIR", self.outside("cache")).env("TMPDIR", self.outside("temporary"));
        command
    }

    /// The arguments are split at spaces.
    pub fn luauc(&self, line: &str) -> Outcome {
        run(&mut self.command(&line.split(' ').collect::<Vec<_>>()))
    }

    pub fn execute(&self, name: &str) -> Outcome {
        run(Command::new(self.path(name)).current_dir("/"))
    }
}

impl Outcome {
    /// It succeeded quietly.
    #[track_caller]
    pub fn prints(&self, expected: &str) {
        assert_eq!((self.code, &*self.stderr, &*self.stdout), (Some(0), "", expected));
    }

    #[track_caller]
    pub fn says(&self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        parts.iter().for_each(|part| assert!(self.stderr.contains(part), "no `{part}` in:\n{}", self.stderr));
    }
}

pub fn run(command: &mut Command) -> Outcome {
    let Output { status, stdout, stderr } = command.output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Outcome { code: status.code(), stdout, stderr }
}

pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

pub fn contains(bytes: &[u8], text: &str) -> bool {
    bytes.windows(text.len()).any(|window| window == text.as_bytes())
}
