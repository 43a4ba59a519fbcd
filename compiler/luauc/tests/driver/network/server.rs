//! A compiled server, with curl, Python's websockets and bare sockets as its clients.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::time::Duration;

use super::{PYTHON, Running, shell};
use crate::host::tool;
use crate::project::{Project, run};

const SERVER: &str = r#"
local net, serde = require("@lune/net"), require("@lune/serde")
local routes = {}
function routes.length(request) return tostring(#request.body) end
function routes.echo(request) return request.body end
function routes.fail() error("the handler broke") end
function routes.split() return { headers = { Name = "a\r\nInjected: b" } } end
function routes.large() return string.rep("x", 64e6) end
function routes.packed() return { headers = { ["Content-Encoding"] = "gzip" }, body = serde.compress("gzip", "small") } end
local stalled = 0
function routes.stalled() return tostring(stalled) end
print(net.serve(0, {
    handleRequest = function(request) return routes[request.path:sub(2)](request) end,
    handleWebSocket = function(socket)
        for message in socket.next, socket do
            if message == "leave" then return socket:close(4002) end
            if message == "flood" then
                local _, reason = pcall(function() for _ = 1, 1000 do socket:send(string.rep("x", 1e6)) end end)
                stalled += if reason:find("stalled") then 1 else 0
                return
            end
            socket:send(message, utf8.len(message) == nil)
        end
    end,
}).port)
"#;

const SOCKET_CLIENT: &str = r#"
import asyncio, sys, websockets
async def main(url):
    async with websockets.connect(url, max_size=None) as socket:
        for message in ["héllo", b"\xff\x00", "y" * 200000]:
            await socket.send(message)
            print(await socket.recv() == message)
        await socket.send(iter(["in ", "three ", "frames"]))
        print(await socket.recv())
        await (await socket.ping())
        await socket.close(3001)
        print(socket.close_code)
    for last in ["leave", "z" * 300001]:
        async with websockets.connect(url) as socket:
            try:
                await socket.send(last)
            except websockets.ConnectionClosed:
                pass
            await socket.wait_closed()
            print(socket.close_code)
asyncio.run(asyncio.wait_for(main(sys.argv[1]), 120))
"#;

const UPGRADE: &str = "GET / HTTP/1.1\r\nConnection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
                       Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r\n\r\n";

fn start(project: &Project, settings: &str) -> (Running, u16) {
    Running::server(&mut shell(project, &format!("{settings} exec ./tool 2>errors")))
}

fn send(port: u16, bytes: impl AsRef<[u8]>) -> TcpStream {
    let mut stream = TcpStream::connect(("127.0.0.1", port)).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    stream.write_all(bytes.as_ref()).unwrap();
    stream
}

/// All that comes until the server closes the connection.
fn rest_of(mut stream: TcpStream) -> String {
    let mut text = Vec::new();
    stream.read_to_end(&mut text).unwrap();
    String::from_utf8_lossy(&text).into()
}

fn get(port: u16, path: &str) -> String {
    let reply = rest_of(send(port, format!("GET {path} HTTP/1.1\r\nConnection: close\r\n\r\n")));
    reply.split_once("\r\n\r\n").unwrap().1.into()
}

#[test]
fn curl_and_websockets_are_served_within_limits() {
    let project = tool(SERVER);
    let (_server, port) = start(&project, "LUAUC_NET_MAX_BYTES=300000 LUAUC_NET_STALL_SECONDS=1000");
    let curl = |before: &str, arguments: &str| {
        let arguments = arguments.replace("URL", &format!("http://127.0.0.1:{port}"));
        run(&mut shell(&project, &format!("{before} curl -qsS --noproxy '*' -w ' %{{http_code}};' {arguments}")))
    };
    curl("", "-d one -w '%{num_connects}' URL/echo URL/length").prints("one130");
    curl("", "--http1.0 --compressed URL/packed").prints("small 200;");
    curl("head -c 300000 /dev/zero |", "-T - -H 'Expect: 100-continue' URL/length").prints("300000 200;");
    curl("echo hi | gzip |", "--data-binary @- -H 'Content-Encoding: gzip' URL/echo").prints("hi\n 200;");

    let failed = "Lune: Internal server error 500;";
    curl("", "URL/fail URL/split URL/length").prints(&format!("{failed}{failed}0 200;"));
    let errors = String::from_utf8(project.read("errors")).unwrap();
    for part in ["tool.luau:6: the handler broke\nstacktrace:", "invalid header 'Name': its value has a line break"] {
        assert!(errors.contains(part), "{errors}");
    }

    curl("head -c 300001 /dev/zero |", "-o /dev/null --data-binary @- URL/length").prints(" 413;");
    curl("head -c 3000000 /dev/zero |", "-o /dev/null -T - URL/length").prints(" 413;");
    let packed = "-o /dev/null --data-binary @- -H 'Content-Encoding: gzip' URL/length";
    curl("head -c 300001 /dev/zero | gzip |", packed).prints(" 413;");
    curl("echo not packed |", packed).prints(" 400;");
    let status = |request: String| rest_of(send(port, request))[9..12].to_owned();
    assert_eq!(status("PUT /length HTTP/1.1\r\nContent-Length: 99999999999\r\n\r\n".into()), "413");
    assert_eq!(status(format!("GET /length HTTP/1.1\r\nLong: {}\r\n\r\n", "x".repeat(140_000))), "431");
    assert_eq!(status(format!("GET /length HTTP/1.1\r\n{}\r\n", "Many: x\r\n".repeat(101))), "431");
    assert_eq!(status(UPGRADE.replace("13", "8")), "400");
    for (request, reply) in [("Content-Length: 2\r\n\r\nhi", "\r\n\r\nhi"), ("\r\n", "\r\n\r\n")] {
        let ended = send(port, format!("PUT /echo HTTP/1.1\r\n{request}"));
        ended.shutdown(Shutdown::Write).unwrap();
        assert!(rest_of(ended).ends_with(reply));
    }
    let cut_off = send(port, "PUT /echo HTTP/1.1\r\nContent-Length: 9\r\n\r\nhi");
    cut_off.shutdown(Shutdown::Write).unwrap();
    assert!(!rest_of(cut_off).contains("200 OK"));

    project.write("client.py", SOCKET_CLIENT);
    run(&mut shell(&project, &format!("{PYTHON} client.py ws://127.0.0.1:{port}/")))
        .prints("True\nTrue\nTrue\nin three frames\n3001\n4002\n1009\n");
    run(&mut shell(&project, "LUAUC_NET_STALL_SECONDS=soon ./tool")).says(1, &["LUAUC_NET_STALL_SECONDS", "'soon'"]);
}

#[test]
fn clients_that_stall_are_dropped() {
    let project = tool(SERVER);
    let (_server, port) = start(&project, "LUAUC_NET_STALL_SECONDS=0.5");
    let unread = send(port, "GET /large HTTP/1.1\r\n\r\n");
    // A text frame that is masked with zeros.
    let _flooded = send(port, [UPGRADE.as_bytes(), b"\x81\x85\0\0\0\0flood"].concat());
    while get(port, "/stalled") != "1" {
        std::thread::sleep(Duration::from_millis(20));
    }
    let requests = ["GET /length HTTP/1.1\r\nHalf", "PUT /length HTTP/1.1\r\nContent-Length: 2\r\n\r\nx", ""];
    let [head, body, silent] = requests.map(|request| send(port, request)).map(rest_of);
    assert!(head.starts_with("HTTP/1.1 408") && body.starts_with("HTTP/1.1 408") && silent.is_empty(), "{head}{body}");
    assert!(rest_of(unread).len() < 64_000_000);
}

#[test]
fn connections_are_not_lost_for_want_of_descriptors() {
    let project = tool(SERVER);
    let request = "GET /length HTTP/1.1\r\nConnection: close\r\n\r\n";
    // Past the soft limit it raises that.
    let (_server, port) = start(&project, "ulimit -Sn 20;");
    let _idle: Vec<_> = (0..200).map(|_| send(port, "")).collect();
    assert_eq!(get(port, "/length"), "0");
    // Past the hard one, clients wait their turn.
    let (_server, port) = start(&project, "ulimit -n 20;");
    let idle: Vec<_> = (0..30).map(|_| send(port, "")).collect();
    let waiting: Vec<_> = (0..30).map(|_| send(port, request)).collect();
    drop(idle);
    assert!(waiting.into_iter().all(|stream| rest_of(stream).starts_with("HTTP/1.1 200")));
}
