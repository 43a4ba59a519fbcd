//! A compiled client, with nginx, Python's websockets and scripted sockets as its servers.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use super::{CERTIFICATES, PYTHON, Running, shell};
use crate::host::tool;
use crate::project::{Project, contains, run};

const CLIENT: &str = r#"
local fs, net, process, task = require("@lune/fs"), require("@lune/net"), require("@lune/process"), require("@lune/task")
local modes = {}
function modes.get(url)
    local response = net.request({ url = url, headers = { Authorization = "secret", ["Accept-Encoding"] = "gzip" } })
    print(response.statusCode, #response.body, response.body:sub(1, 20))
end
function modes.put(url) print(net.request({ url = url, method = "PUT", body = string.rep("x", 3e6) }).statusCode) end
function modes.tcp(port)
    local stream, reply = net.tcp.connect("localhost", tonumber(port), true), ""
    stream:write("GET /credentials HTTP/1.0\r\nAuthorization: raw\r\n\r\n")
    repeat local more = stream:read(7) reply ..= more until more == ""
    stream:close()
    print(reply:match("^%S+ (%d+).*\n(.*)$"))
end
function modes.socket(url)
    local socket, large = net.socket(url), string.rep("x", 5e5)
    print(socket:next())
    socket:send("héllo") socket:send("\255", true) socket:send(large)
    print(socket:next(), socket:next(), socket:next())
    socket:send("leave")
    print(socket:next(), socket.closeCode)
end
function modes.cancel(url)
    local request = task.spawn(net.request, url)
    repeat task.wait() until fs.isFile("arrived")
    task.cancel(request)
    repeat task.wait() until fs.isFile("closed")
end
function modes.many(port)
    for _ = 1, 100 do net.tcp.connect("127.0.0.1", tonumber(port)) end
end
modes[process.args[1]](process.args[2])
"#;

const NGINX: &str = r#"
daemon off; master_process off; pid nginx.pid; error_log stderr error;
events {}
http {
    access_log off;
    client_body_temp_path temporary; proxy_temp_path temporary; fastcgi_temp_path temporary;
    uwsgi_temp_path temporary; scgi_temp_path temporary;
    ssl_certificate server.pem; ssl_certificate_key server.key;
    server {
        listen 127.0.0.1:NEW ssl; listen 127.0.0.1:PLAIN; ssl_protocols TLSv1.3;
        root .; gzip on; gzip_types *; client_max_body_size 10m;
        location /credentials { return 200 "[$http_authorization]"; }
        location /here { absolute_redirect off; return 302 /credentials; }
        location /away { return 302 http://localhost:PLAIN/credentials; }
        location /upload { proxy_pass http://127.0.0.1:PLAIN/credentials; }
    }
    server { listen 127.0.0.1:OLD ssl; ssl_protocols TLSv1.2; return 200 $ssl_protocol; }
}
"#;

const SOCKET_SERVER: &str = r#"
import asyncio, ssl, websockets
async def talk(socket, *_):
    await socket.send(iter(["in ", "frames"]))
    async for message in socket:
        await (await socket.ping())
        if message == "leave":
            return await socket.close(4003)
        else:
            await socket.send(f"{type(message).__name__}:{len(message)}")
async def main():
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("server.pem", "server.key")
    async with websockets.serve(talk, "127.0.0.1", 0, ssl=tls) as server:
        print(list(server.sockets)[0].getsockname()[1], flush=True)
        await asyncio.sleep(600)
asyncio.run(main())
"#;

fn listen() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

/// Gives the ports for TLS 1.3, TLS 1.2 and plain HTTP.
fn start_nginx(project: &Project) -> (Running, [u16; 3]) {
    let ports = [listen(), listen(), listen()].map(|(_, port)| port);
    let names = ["NEW", "OLD", "PLAIN"].iter().zip(ports);
    project.write(
        "nginx.conf",
        names.fold(NGINX.into(), |text: String, (name, port)| text.replace(name, &port.to_string())),
    );
    let line = "PATH=$PATH:/usr/sbin exec nginx -e stderr -p \"$PWD\" -c nginx.conf";
    let mut nginx = Running(shell(project, line).spawn().unwrap());
    while !project.path("nginx.pid").exists() {
        assert!(nginx.0.try_wait().unwrap().is_none(), "nginx did not start");
        thread::sleep(Duration::from_millis(10));
    }
    (nginx, ports)
}

/// Runs `script` on the first connection, once the head of its request has come.
fn scripted(script: impl FnOnce(TcpStream) + Send + 'static) -> u16 {
    let (listener, port) = listen();
    thread::spawn(move || {
        let (stream, _) = listener.accept().unwrap();
        BufReader::new(&stream).lines().map(Result::unwrap).find(String::is_empty);
        script(stream);
    });
    port
}

#[test]
fn certificates_and_names_are_verified() {
    let project = tool(CLIENT);
    run(&mut shell(&project, CERTIFICATES)).says(0, &[]);
    project.write("text", "0123456789".repeat(100_000));
    let (_nginx, [new, old, plain]) = start_nginx(&project);
    let with = |settings: &str, arguments: String| run(&mut shell(&project, &format!("{settings} ./tool {arguments}")));
    let trusting = |arguments| with("SSL_CERT_FILE=authority.pem", arguments);

    let text = format!("get https://localhost:{new}/text");
    trusting(text.clone()).prints("200 1000000 01234567890123456789\n");
    with("SSL_CERT_DIR=roots", format!("get https://localhost:{old}")).prints("200 7 TLSv1.2\n");
    trusting(format!("get https://localhost:{new}/here")).prints("200 8 [secret]\n");
    trusting(format!("get https://localhost:{new}/away")).prints("200 2 []\n");
    trusting(format!("put https://localhost:{new}/upload")).prints("200\n");
    trusting(format!("tcp {new}")).prints("200 [raw]\n");

    for settings in ["", "SSL_CERT_FILE=stranger.pem"] {
        with(settings, text.clone())
            .says(1, &[&format!("'https://localhost:{new}/text'"), "certificate", "UnknownIssuer"]);
    }
    with("", format!("tcp {new}")).says(1, &[&format!("'localhost:{new}'"), "certificate"]);
    with("SSL_CERT_FILE=missing.pem", text.clone())
        .says(1, &["SSL_CERT_FILE names no usable certificate", "missing.pem"]);
    trusting(format!("get https://127.0.0.1:{new}")).says(1, &["certificate not valid for name \"127.0.0.1\""]);
    trusting(format!("get https://localhost:{plain}")).says(1, &["corrupt message"]);
    trusting(format!("socket wss://localhost:{new}/credentials")).says(1, &["the server answered 200 OK"]);
    with("SSL_CERT_DIR=roots LUAUC_NET_MAX_BYTES=999999", text).says(1, &["decompress", "limit of 999999 bytes"]);

    project.write("server.py", SOCKET_SERVER);
    let (_server, port) = Running::server(&mut shell(&project, &format!("exec {PYTHON} server.py")));
    trusting(format!("socket wss://localhost:{port}")).prints("in frames\nstr:5 bytes:1 str:500000\nnil 4003\n");
}

#[test]
fn failures_name_the_address_and_the_cause() {
    let project = tool(CLIENT);
    let tool = |mode, port| run(&mut shell(&project, &format!("./tool {mode} http://127.0.0.1:{port}/")));
    let replying = |reply: &str| {
        let reply = reply.to_owned();
        scripted(move |mut stream| _ = stream.write_all(reply.as_bytes()))
    };
    let fails = |mode, port, cause| tool(mode, port).says(1, &[&format!("'http://127.0.0.1:{port}/'"), cause]);
    let ok = "HTTP/1.1 200 OK\r\n";
    tool("get", replying(&format!("HTTP/1.1 100 Continue\r\n\r\n{ok}\r\nto the end"))).prints("200 10 to the end\n");
    let (_, unused) = listen();
    fails("get", unused, "refused");
    fails("get", replying(""), "connection closed");
    fails("get", replying("SSH-2.0\r\n"), "invalid HTTP");
    fails("get", replying(&format!("{ok}Content-Length: 10\r\n\r\nhalf")), "end of file");
    fails("get", replying(&format!("{ok}Transfer-Encoding: chunked\r\n\r\n4\r\nhalf\r\n")), "EOF");
    fails("get", replying(&format!("{ok}Content-Length: 99999999999\r\n\r\n")), "over the limit");
    fails("get", replying(&format!("{ok}Long: {}\r\n\r\n", "x".repeat(140_000))), "too large");
    let switch = "HTTP/1.1 101 Yes\r\nConnection: upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Accept: wrong\r\n\r\n";
    fails("socket", replying(switch), "not a WebSocket handshake");

    let folder = project.path(".");
    let silent = scripted(move |mut stream| {
        std::fs::write(folder.join("arrived"), "").unwrap();
        let _ = stream.read(&mut [0]);
        std::fs::write(folder.join("closed"), "").unwrap();
    });
    tool("cancel", silent).prints("");
    // Sockets that are garbage make room for new ones.
    let (_listener, port) = listen();
    run(&mut shell(&project, &format!("ulimit -n 20; ./tool many {port}"))).prints("");
}

#[test]
fn it_is_linked_only_when_required() {
    let is_linked = |source| contains(&tool(source).read("tool"), "SSL_CERT_FILE");
    assert!(is_linked("require('@lune/net')"));
    assert!(!is_linked("require('@lune/process') require('@lune/serde')"));
}
