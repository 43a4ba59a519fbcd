//! Programs for Lute: finding its `@std`, for which these tests have a tiny stand-in, and how such a program ends.

use std::process::Command;

use crate::host::tool;
use crate::network::{CERTIFICATES, shell};
use crate::project::{Outcome, Project, run};

const APP: &str = "print(require('@std/process').from, ... ~= nil)";

fn install(project: &Project, folder: &str) {
    let text = format!("return {{ from = '{folder}', pid = require('@lute/process').pid }}");
    project.write(&format!("{folder}/process.luau"), text);
}

/// With the project's folder `home` as the user's.
fn luauc(project: &Project, line: &str) -> Outcome {
    run(project.command(&line.split(' ').collect::<Vec<_>>()).env("HOME", project.path("home")))
}

#[test]
fn std_comes_from_the_option_the_alias_or_the_newest_installation() {
    let project = Project::new(&[("app.luau", APP)]);
    luauc(&project, "build app.luau").says(1, &["Lute's @std was not found", "`lute setup`", "--lute-std"]);
    let comes_from = |options: &str, folder: &str| {
        luauc(&project, &format!("run -O0 app.luau{options}")).prints(&format!("{folder}\ttrue\n"));
    };
    for version in ["1.9.0", "1.10.0-nightly.1", "1.10.0"] {
        install(&project, &format!("home/.lute/typedefs/{version}/std"));
    }
    comes_from("", "home/.lute/typedefs/1.10.0/std");
    project.write(".luaurc", r#"{ "aliases": { "std": "~/.lute/typedefs/1.9.0/std", "lute": "./types" } }"#);
    project.write("types/process.luau", "error('only definitions')");
    comes_from("", "home/.lute/typedefs/1.9.0/std");
    project.write(".luaurc", r#"{ "aliases": { "std": "~/.lute/typedefs/0.1.0/std" } }"#);
    comes_from("", "home/.lute/typedefs/1.10.0/std");
    install(&project, "vendor");
    comes_from(" --lute-std vendor", "vendor");
    luauc(&project, "build app.luau --lute-std types").says(1, &["types is not Lute's @std"]);
}

#[test]
fn a_project_keeps_its_own_std() {
    let own = ("own/process.luau", "return { from = 'own' }");
    let project = Project::new(&[("app.luau", APP), own, (".luaurc", r#"{ "aliases": { "std": "./own" } }"#)]);
    install(&project, "home/.lute/typedefs/1.0.0/std");
    luauc(&project, "run -O0 app.luau").prints("own\tfalse\n");
    luauc(&project, "run -O0 app.luau --host lute").prints("own\ttrue\n");
}

#[test]
fn a_program_that_only_probes_for_lute_does_not_get_it() {
    let project =
        Project::new(&[("app.luau", "print((pcall(require, '@std/process')), (pcall(require, '@lute/io')))")]);
    install(&project, "home/.lute/typedefs/1.0.0/std");
    let outcome = luauc(&project, "run -O0 app.luau");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "false\tfalse\n"));
    luauc(&project, "run -O0 app.luau --host lute").prints("true\ttrue\n");
}

#[test]
fn needing_lute_outweighs_a_probe_for_lune() {
    let app = "local ok, stdio = pcall(require, '@lune/stdio') if ok then stdio.write('Lune') end
        require('@lute/io').write('Lute')";
    let outcome = Project::new(&[("app.luau", app)]).luauc("run -O0 app.luau");
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "Lute"));
}

#[test]
fn what_std_requires_is_supplied_to_compiled_and_loaded_modules() {
    const QUEUE: &str = "require('@lute/syntax/cst')
        local queue = require('@batteries/collections/deque').new('a')
        queue:pushback('b')
        return `{#queue} {queue:popfront()} {queue:peekfront()} {require('@batteries/richterm').green('c')}`";
    const EXPECTED: &str = "2 a b \x1b[32mc\x1b[39m\n";
    let project = Project::new(&[
        ("app.luau", "print(require('@std/queue'))\nreturn nil"),
        ("loader.luau", "assert(not _G.loadstring and not _G.getfenv) require(select(2, ...))"),
        ("std/queue.luau", QUEUE),
        ("std/.luaurc", r#"{ "aliases": { "batteries": "../../../absent" } }"#),
    ]);
    install(&project, "std");
    luauc(&project, "run -O0 app.luau --lute-std std --check").prints(EXPECTED);
    luauc(&project, "run -O0 loader.luau --lute-std std --host lute -- ./app").prints(EXPECTED);
}

#[test]
fn unsupported_parts_are_warnings_until_they_are_used() {
    let app =
        "local vm, parser = require('@lute/vm'), require('@std/syntax/parser') print('loaded') vm.create('./app')";
    let parser = ("std/syntax/parser.luau", "return require('@lute/syntax/parser')");
    let project = Project::new(&[("app.luau", app), parser]);
    install(&project, "std");
    let outcome = luauc(&project, "run -O0 app.luau --lute-std std");
    let warnings = ["\"@lute/vm\": this Lute module is not supported", "@std/syntax/parser needs a Lute module"];
    outcome.says(1, &[warnings[0], warnings[1], "app.luau:1: @lute/vm is not supported by luauc"]);
    assert_eq!((&*outcome.stdout, outcome.stderr.matches("warning").count()), ("loaded\n", 2));
}

#[test]
fn check_knows_the_modules_and_leaves_std_alone() {
    let app = "--!strict
        local size: string = require('@lute/fs').stat('a').modified:toSeconds()
        local pid: string = require('@std/process').pid()
        print(size, pid, require('@std/faulty'))";
    let project = Project::new(&[("app.luau", app), ("std/faulty.luau", "--!strict\nreturn 1 + true")]);
    install(&project, "std");
    let outcome = luauc(&project, "check app.luau --lute-std std");
    outcome.says(1, &["app.luau:2", "app.luau:3"]);
    assert!(!outcome.stderr.contains("faulty.luau"), "{}", outcome.stderr);
}

#[test]
fn an_uncaught_error_fails_the_program_after_the_other_tasks() {
    let project = tool("require('@lute/task').delay(0.01, print, 'still run') error('on purpose')");
    let outcome = project.execute("tool");
    outcome.says(1, &["tool.luau:1: on purpose\nstacktrace:\n"]);
    assert_eq!(outcome.stdout, "still run\n");
}

#[test]
fn a_signal_ends_the_program_once_its_handler_is_closed() {
    let project = tool(
        "local io, process = require('@lute/io'), require('@lute/process')
        process.onSignal('SIGTERM', print):close()
        io.write(io.read():upper())
        process.run({ 'sh', '-c', 'kill -TERM $PPID' })
        require('@lute/task').wait(30)",
    );
    let outcome = run(Command::new("sh").args(["-c", "echo typed | ./tool; echo $?"]).current_dir(project.path(".")));
    assert_eq!(outcome.stdout, "TYPED\n143\n");
}

/// It takes a gigabyte and seconds, which is too much for a case.
#[test]
fn a_hashed_password_has_libsodiums_form() {
    let project = tool(
        "local password = require('@lute/crypto').password
        local hash = password.hash('secret')
        local costs, salt, key = buffer.tostring(hash):match('^(.*)%$(.-)%$(.-)%z+$')
        print(buffer.len(hash), costs, #salt, #key, password.verify(hash, 'secret'))",
    );
    project.execute("tool").prints("128\t$argon2id$v=19$m=1048576,t=4,p=1\t22\t43\ttrue\n");
}

#[test]
fn a_server_speaks_tls() {
    let project = tool(
        "local net = require('@lute/net')
        local tls = { certfilename = 'server.pem', keyfilename = 'server.key' }
        local server = net.server.serve({ port = 0, tls = tls, handler = function(it) return it.body:rep(2) end })
        local options = { method = 'POST', body = ('x'):rep(100000) }
        print(#net.client.request(`https://localhost:{server.port}`, options).body, server.close())
        tls.keyfilename = 'server.pem'
        print(pcall(net.server.serve, { port = 0, tls = tls, handler = print }))",
    );
    run(&mut shell(&project, CERTIFICATES)).says(0, &[]);
    let outcome = run(&mut shell(&project, "SSL_CERT_FILE=authority.pem ./tool"));
    assert!(
        outcome.stdout.starts_with("200000\ttrue\nfalse\ttls config: cannot read 'server.pem'"),
        "{}",
        outcome.stderr
    );
}
