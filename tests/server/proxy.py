"""A small reverse proxy on loopback, which offers a server under a prefix."""

import threading
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from tests.server.running import Server, finish


class Proxy(ThreadingHTTPServer):
    begin, ask = Server.begin, Server.ask

    def __init__(self, upstream, prefix, strips):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.upstream, self.prefix, self.strips = upstream, prefix, strips
        self.port = self.server_port
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        proxy = self.server
        if not self.path.startswith(proxy.prefix):
            return self.send_error(404)
        path = self.path.removeprefix(proxy.prefix) if proxy.strips else self.path
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        upstream = HTTPConnection("127.0.0.1", proxy.upstream.port)
        upstream.request(self.command, path, body, dict(self.headers))
        reply = finish(upstream)
        self.send_response_only(reply.status)
        for header in reply.headers.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(reply.body)

    do_POST = do_DELETE = do_GET

    def log_message(self, *_):
        pass
