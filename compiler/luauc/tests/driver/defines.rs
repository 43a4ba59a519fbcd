//! `--define`.

use crate::project::{Project, contains};

#[test]
fn a_value_is_what_it_reads_as() {
    let values = [
        ("true", "boolean true"),
        ("nil", "nil nil"),
        ("-1.50", "number -1.5"),
        ("0x1_0", "number 16"),
        ("1e3", "number 1000"),
        ("1.2.3", "string 1.2.3"),
        ("inf", "string inf"),
        ("1+1", "string 1+1"),
        ("1--x", "string 1--x"),
        ("", "string "),
        ("a=b\\n", "string a=b\\n"),
        ("\"true\"", "string true"),
        ("'1.10'", "string 1.10"),
        ("\"", "string \""),
    ];
    let line = |index| format!("assert(V{index} == _G.V{index}) print(`{{type(V{index})}} {{_G['V{index}']}}`)\n");
    let project = Project::new(&[("app.luau", &(0..values.len()).map(line).collect::<String>())]);
    let options: String =
        values.iter().enumerate().map(|(at, (value, _))| format!(" --define V{at}={value}")).collect();
    let expected: String = values.iter().map(|(_, shown)| format!("{shown}\n")).collect();
    project.luauc(&format!("run app.luau --define V0=overridden{options}")).prints(&expected);
    for wrong in ["NAME", "=1", "a.b=1", "1a=1", "end=1", "nil=1", "_G=1"] {
        project.luauc(&format!("build app.luau --define {wrong}")).says(2, &["--define"]);
    }
}

#[test]
fn a_branch_that_is_ruled_out_takes_its_requires_with_it() {
    let app = "
        local isDebug = _G.DEBUG
        local function noted(value) print('noted') return value end
        if isDebug then require('./debugging') elseif LEVEL >= 2 then print('two') else require('./absent') end
        if noted(true) and DEBUG then require('./absent') end
        local tools = DEBUG and require('./absent') or if TARGET ~= 'cli' then require('@lune/fs') else 'none'
        while DEBUG do require('./absent') end
        repeat if not DEBUG then break end local done = true until done
        local function trace(): Later
            if not DEBUG then return tools end
            type Later = string
            return function() return require('./debugging'), tools end
        end
        local DEBUG = 'a local'
        print(trace(), DEBUG, require('./' .. TARGET), ('%s'):format(TARGET:upper()))";
    let project = Project::new(&[
        ("app.luau", app),
        ("debugging.luau", "return 'only for debugging'"),
        ("cli.luau", "return LEVEL"),
    ]);
    for level in ["-O0", "-O2"] {
        project
            .luauc(&format!("build app.luau {level} --define DEBUG=false --define LEVEL=2 --define TARGET=cli"))
            .prints("");
        project.execute("app").prints("two\nnoted\nnone\ta local\t2\tCLI\n");
        assert!(!contains(&project.read("app"), "only for debugging"));
    }
}

#[test]
fn code_that_looks_it_up_at_run_time_finds_it_too() {
    let app = "local name = 'VER' .. 'SION' print(_G[name], loadstring('return VERSION')()) _G.other = VERSION";
    let project = Project::new(&[("app.luau", app), ("assigns.luau", "_G.VERSION = 1 VERSION = 2 print(VERSION)")]);
    project.luauc("run -O0 --host lune app.luau --define VERSION=1.2.3").prints("1.2.3 1.2.3\n");
    let assigned = project.luauc("run -O0 --host lune assigns.luau --define VERSION=7");
    assigned.says(0, &["warning: this assignment changes nothing", "assigns.luau:1:1", "assigns.luau:1:16"]);
    assert_eq!(assigned.stdout, "7\n");
}

#[test]
fn the_checker_knows_the_names() {
    let project = Project::new(&[
        ("app.luau", "--!strict\nlocal text = 'x'\nif DEBUG then print(text, require('./broken')) end"),
        ("broken.luau", "local ="),
    ]);
    project.luauc("check app.luau").says(1, &["DEBUG", "broken.luau"]);
    project.luauc("check app.luau --define DEBUG=false").prints("");
    project.luauc("build app.luau --check --emit obj --define DEBUG=false").prints("");
}
