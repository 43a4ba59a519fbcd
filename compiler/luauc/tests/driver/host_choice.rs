//! Which host a program gets when none is named.

use crate::project::Project;

const RUNTIME: &str = "return { isLune = _VERSION:sub(1, 4) == 'Lune', isRoblox = game ~= nil }";
const JOB: &str = "local process = require('@lune/process') print('arguments', #process.args)";

/// Only under Lune does the global `warn` have a value to refer to.
#[track_caller]
fn gets_lune(project: &Project, source: &str) -> bool {
    project.write("app.luau", format!("marker = warn\n{}", source.replace("JOB", JOB)));
    let outcome = project.luauc("build app.luau -O0 --emit ir");
    outcome.says(0, &[]);
    outcome.stdout.contains("warn")
}

#[test]
fn a_script_that_cannot_do_without_lune_gets_it() {
    let project = Project::new(&[("runtime.luau", RUNTIME), ("job.luau", &format!("{JOB} return 0"))]);
    project.write("setup.luau", "local M = {} for _, add in M do add(M) end return M");
    let scripts = [
        "if not _VERSION:find('^Lune') then print('wrong runtime') return end JOB",
        "if string.sub(_VERSION, 1, 4) ~= 'Lune' then return end JOB",
        "print('tool 1.0') if _VERSION == 'Luau' then print('no', _VERSION) return end JOB",
        "local isLune = _VERSION:lower():match('lune') ~= nil if isLune then JOB end",
        "if _VERSION:match('^Lune %d') then JOB else print('Run this with Lune') end",
        "if _VERSION:split(' ')[1] ~= 'Lune' then print('this needs Lune') return end JOB",
        "if _VERSION:match('^(%a+)') ~= 'Lune' then return end JOB",
        "if not _VERSION:find('Lune') then return print('wrong runtime') end JOB",
        "if not _VERSION:find('Lune') then local text = 'wrong runtime' print(text) return end JOB",
        "local function say(text) print('!', text) end if _VERSION == 'Luau' then say('use Lune') return end JOB",
        "local function main() if not _VERSION:find('Lune', 1, true) then return 1 end JOB end main()",
        "if not require('./runtime').isLune then return end require('./job')",
        "local ok, fs = pcall(require, '@lune/fs') if not ok then print('no files') return end print(fs.isDir('.'))",
        "local ok, fs = pcall(require, '@lune/fs') assert(ok, 'no files') print(1, 2)",
        "local task = task or require('@lune/task') print(1, 2)",
        "task = task or require('@lune/task') print(1, 2)",
        "local task = if game then task else require('@lune/task') print(1, 2)",
        "local task = game and task or (require)('@lune/task') print(1, 2)",
        "local task = _G.task or getfenv().task or require('@lune/task') print(1, 2)",
        "if typeof(task) ~= 'table' then task = require('@lune/task') end print(1, 2)",
        "if not require('./runtime').isRoblox then require('@lune/fs') end print(1, 2)",
        "if not pcall(function() return game.Workspace end) then require('@lune/fs') end print(1, 2)",
        "local M = {} function M.read() if script then return end return require('@lune/fs') end print(M.read(), 2)",
        "local C = {} function C:wait() (task or require('@lune/task')).wait() end for _, c in { C } do c:wait() end",
        "local M = { read = function() return require('@lune/fs') end } print(M, 2)",
        "require('./setup') xpcall(function() JOB end, print)",
        "xpcall(function() JOB end, function(message) print('failed', message) end)",
        "print('tool 1.0') local ok, message = pcall(function() JOB end) if not ok then print(ok, message) end",
        "print(xpcall(function() require('./job') end, debug.traceback))",
        "print(1, 2) local function main() JOB end xpcall(main, print)",
        "local function main() JOB end if os.time() > 0 then main() end",
    ];
    for script in scripts {
        assert!(gets_lune(&project, script), "{script}");
    }
}

#[test]
fn a_probe_leaves_a_plain_program_plain() {
    let project = Project::new(&[("runtime.luau", RUNTIME)]);
    let probes = [
        "local ok, task = pcall(require, '@lune/task') local wait = ok and task.wait",
        "local ok, task = pcall(function() return require('@lune/task') end)",
        "local function get() return require('@lune/task') end local ok = pcall(get)",
        "local function try(f) return (pcall(f)) end try(function() return require('@lune/task') end)",
        "local color pcall(function() local stdio = require('@lune/stdio') color = stdio.color('red') end)",
        "if _VERSION and string.sub(_VERSION, 1, 4) == 'Lune' then task = require('@lune/task') end",
        "local task = if task then task elseif _VERSION:find('Lune') then require('@lune/task') else {}",
        "local function get() return require('@lune/fs') end if require('./runtime').isLune then get() end",
        "if require('./runtime').isLune then require('@lune/task').defer(type, 1) end",
        "if _VERSION:gsub('%A', '') == 'Lune' then require('@lune/fs') end",
        "local M = {} function M.neverCalled() return if game then game else require('@lune/fs') end",
        "local function os() if _VERSION:gsub('%A', '') == 'Lune' then return require('@lune/process').os end end os()",
        "local function get() if _VERSION:gsub('%A', '') == 'Lune' then return require('@lune/fs') end end get()",
        "local function name() if _VERSION:gsub('%A', '') == 'Lune' then return 'lune' end return 'luau' end
         if name() == 'lune' then require('@lune/fs') end",
        "if _VERSION:gsub('%A', '') == 'Lune' then print(require('@lune/process').os) end",
        "if pcall(require, '@lune/fs') then print('with lune') else print('without lune') end",
        "local function get() if not _VERSION:find('Lune') then return end return require('@lune/fs') end get()",
    ];
    for probe in probes {
        assert!(!gets_lune(&project, &format!("{probe} print(1, 2)")), "{probe}");
        project.write("library.luau", format!("{probe} return {{}}"));
        assert!(!gets_lune(&project, "require('./library') print('done')"), "{probe}");
    }
    project.write("library.luau", "if not _VERSION:find('Lune') then return {} end return require('@lune/task')");
    for script in [
        "require('./library') print('done')",
        "require('./library') assert(os.time() > 0)",
        "print(1, 2) pcall(function() require('@lune/process').exit(0) end)",
        "print(1, 2) if _VERSION:find('Lune') then require('@lune/process').exit(0) end",
        "if _VERSION:find('Lune') then JOB else print('arguments', select('#', ...)) end",
    ] {
        assert!(!gets_lune(&project, script), "{script}");
    }
}

#[test]
fn a_pesde_manifest_may_name_the_host() {
    let project = Project::new(&[]);
    for (manifest, is_lune) in [
        ("name = 'a/b'\n[target]\nenvironment = 'lune'\nbin = 'app.luau'", true),
        ("\u{feff}target = { environment = \"lune\" }\r\n", true),
        ("[target]\nenvironment = 'luau'", false),
        ("[target]\nenvironment = 'roblox'", false),
        ("[target\n", false),
    ] {
        project.write("pesde.toml", manifest);
        assert_eq!(gets_lune(&project, "print(1, 2)"), is_lune, "{manifest}");
        assert!(gets_lune(&project, "JOB"), "{manifest}");
    }
    project.luauc("build app.luau --emit ir").says(0, &["warning: this file is passed over", "pesde.toml:1"]);
    project.write("pesde.toml", "[target]\nenvironment = 'lune'");
    project.write("bin/tool.luau", "warn('careful')");
    project.luauc("check bin").prints("");
    assert!(project.luauc("build bin/tool.luau --emit ir").stdout.contains("warn"));
    assert!(!project.luauc("build bin/tool.luau --emit ir --host luau").stdout.contains("warn"));
}

#[test]
fn each_host_has_the_version_and_globals_that_its_description_says() {
    for host in luauc_hosts::HOSTS {
        let requires: String = host.modules.iter().map(|it| format!("require('{}') ", host.path_of(it))).collect();
        let globals: String = host.globals.iter().map(|name| format!("assert({name}) ")).collect();
        let project = Project::new(&[("app.luau", &format!("{requires}{globals}print(_VERSION)"))]);
        project.luauc(&format!("run -O0 app.luau --host {}", host.name)).prints(&format!("{}\n", host.version));
    }
}
