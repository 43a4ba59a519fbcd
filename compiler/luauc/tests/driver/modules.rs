//! What bundling reports, and what it keeps out of the executable. `tests/cases/modules` has the rules of `require`.

use std::os::unix::fs::symlink;

use crate::project::{Project, contains, run};

#[test]
fn a_require_that_always_runs_must_resolve() {
    let project = Project::new(&[("app.luau", "local lib = require('./lib')")]);
    let forms = [
        "local x = require('./absent')",
        "do print((require './absent')) end",
        "local r, p = require, './' r(p .. 'absent')",
    ];
    for form in forms {
        project.write("lib/init.luau", format!("local function f() return end\n{form}\nreturn 1"));
        let tried = "tried absent.luau, absent.lua, absent/init.luau, absent/init.lua";
        project
            .luauc("build app.luau")
            .says(1, &["error: error requiring module \"./absent\"", "lib/init.luau:2:", tried]);
    }
    assert!(!project.path("app").exists());
}

#[test]
fn one_that_may_not_run_is_a_warning() {
    let project = Project::new(&[("other_host.luau", "return require('./absent')")]);
    let forms = [
        "if ... then require('./absent') end",
        "local function f() require('./absent') end",
        "pcall(require, './absent')",
        "xpcall(require, type, './absent')",
        "local x = ... and require('./absent')",
        "local x = if ... then require('./absent') else 1",
        "for _ in { ... } do require('./absent') end",
        "if not ... then return end require('./absent')",
        "require = type require('./absent')",
        "if ... then require('./other_host') end",
    ];
    for form in forms {
        project.write("app.luau", form);
        project.luauc("build app.luau --emit ir").says(0, &["warning: error requiring module \"./absent\""]);
    }
    for silent in ["if script then require(script.Parent.X) end", "local require = type require('./absent')"] {
        project.write("app.luau", silent);
        assert_eq!(project.luauc("build app.luau --emit ir").stderr, "");
    }
}

#[test]
fn each_fault_is_explained() {
    let project =
        Project::new(&[("twice.luau", ""), ("twice/init.lua", ""), ("bare/x.luau", ""), ("broken.luau", "\nlocal =")]);
    project.write(
        "app.luau",
        "require('./twice') require('./bare') require('./twice.luau') require('@lib') require('./broken')",
    );
    project.write(".luaurc", "{\n\"aliases\": 1 }");
    project.luauc("build app.luau").says(
        1,
        &[
            "it could mean any of twice.luau, twice/init.lua, twice",
            "the folder bare has no init.luau",
            "leaves out the file's extension",
            "Expected field value at line 2, got '1' instead",
            "the fault is in .luaurc",
            "broken.luau:2:7",
        ],
    );
}

#[test]
fn a_configuration_that_never_ends_is_stopped() {
    let project = Project::new(&[("app.luau", "require('@lib')"), (".config.luau", "while true do end")]);
    project.luauc("build app.luau").says(1, &["configuration execution timed out", ".config.luau"]);
}

#[test]
fn a_configuration_has_bounded_memory() {
    let config = "local held = {} for index = 1, 16 do held[index] = buffer.create(2 ^ 28) end return {}";
    let project = Project::new(&[("app.luau", "require('@lib')"), (".config.luau", config)]);
    project.luauc("build app.luau").says(1, &["not enough memory", ".config.luau"]);
}

#[test]
fn a_path_that_may_miss_the_bundle_is_a_warning() {
    let project = Project::new(&[("plugins/greet.luau", "return 1"), ("empty/notes", "")]);
    let forms = [
        "local function loadFrom(folder, name) return require(folder .. '/' .. name) end loadFrom('./plugins', 'greet')",
        "for _, path in { './plugins/greet', ... } do pcall(require, path) end",
        "local loaders = { require } loaders[1]('./plugins/greet')",
        "getfenv().require('./plugins/' .. ...)",
        "_G['require'](...)",
        "require('@' .. ...)",
        "require('./empty/' .. ...)",
        "require(`./plugins/{...}/../../other`)",
    ];
    for form in forms {
        project.write("app.luau", form);
        project.luauc("build app.luau --emit ir").says(0, &["warning", "known only at run time", "--include"]);
        assert_eq!(project.luauc("build app.luau --emit ir --runtime-require").stderr, "", "{form}");
    }
    for silent in ["require(`./plugins/{...}`)", "if require and type(require) == 'function' then require = nil end"] {
        project.write("app.luau", silent);
        assert_eq!(project.luauc("build app.luau --emit ir").stderr, "", "{silent}");
    }
}

#[test]
fn include_adds_what_no_path_shows() {
    let project = Project::new(&[
        ("src/app.luau", "print(pcall(require, ...))"),
        ("plugins/a.luau", "return 'a'"),
        ("empty/notes", ""),
    ]);
    symlink(".", project.path("plugins/loop")).unwrap();
    let without = project.luauc("run src/app.luau ../plugins/a");
    without.says(0, &["warning: this path is known only at run time", "--include"]);
    assert!(without.stdout.starts_with("false\terror requiring module"));
    for path in ["plugins", "plugins/a.luau", "."] {
        project.luauc(&format!("run src/app.luau --include {path} ../plugins/a")).prints("true\ta\n");
    }
    for (path, reason) in [("absent", "No such file"), ("empty", "holds no .luau"), ("empty/notes", "not a .luau")] {
        project.luauc(&format!("build src/app.luau --include {path}")).says(1, &["cannot include", reason]);
    }
}

#[test]
fn exports_need_no_mention_of_the_table_library() {
    let project = Project::new(&[("app.luau", "print(require('./lib').size)")]);
    for (exports, size) in [("export local size = 1", "1\n"), ("export type Size = number", "nil\n")] {
        project.write("lib.luau", exports);
        project.luauc("run -O0 app.luau").prints(size);
    }
}

#[test]
fn an_entry_may_be_an_init_file() {
    let files = [
        ("app/init.luau", "print(require('@self/x'), require('./x'))"),
        ("app/x.luau", "return 1"),
        ("x.luau", "return 2"),
    ];
    Project::new(&files).luauc("run app/init.luau").prints("1\t2\n");
}

#[test]
fn the_same_sources_give_the_same_bytes_anywhere() {
    let app = "print(require('@near/a'), require('@far/b'), pcall(require, '@none'), pcall(require, './' .. ...))";
    let library = Project::new(&[("b.luau", "return debug.info(1, 's')")]);
    let config = format!(r#"{{"aliases": {{"near": "./lib", "far": "{}"}}}}"#, library.path("").display());
    let project = Project::new(&[]);
    for root in ["first-copy", "much/deeper/second-copy"] {
        project.write(&format!("{root}/src/app.luau"), app);
        project.write(&format!("{root}/lib/a.luau"), "return debug.info(1, 's')");
        project.write(&format!("{root}/.luaurc"), &config);
    }
    project.write("much/.luaurc", r#"{"aliases": {"unused": "./deeper"}}"#);
    let absolute = project.path("much/deeper/second-copy/src/app.luau");
    run(project.command(&["build", "app.luau", "--no-cache"]).current_dir(project.path("first-copy/src"))).says(0, &[]);
    run(project.command(&["build", "--no-cache", "-o", "other"]).arg(absolute)).says(0, &[]);

    let executable = project.read("other");
    assert!(executable == project.read("first-copy/src/app"));
    let checkout = env!("CARGO_MANIFEST_DIR").strip_suffix("compiler/luauc").unwrap_or(env!("CARGO_MANIFEST_DIR"));
    for path in ["second-copy", &library.outside("").to_string_lossy(), checkout, "/.cargo/"] {
        assert!(!contains(&executable, path), "{path}");
    }
    let output = run(std::process::Command::new(project.path("other")).arg("absent")).stdout;
    assert!(output.starts_with("../lib/a.luau\t@far/b.luau\tfalse\tfalse"), "{output}");
}

#[test]
fn a_thousand_modules() {
    let project = Project::new(&[(
        "app.luau",
        "local sum = 0 for n = 1, 1000 do sum += require(`./parts/p{n}`)() end print(sum)",
    )]);
    for number in 1..=1000 {
        project.write(&format!("parts/p{number}.luau"), format!("return function() return {number} end"));
    }
    project.luauc("run app.luau -O0").prints("500500\n");
}
