"""A web server on loopback that counts what it sends and keeps what it is sent."""

import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Handler(BaseHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def do_HEAD(self):
        self.answer()

    def do_GET(self):
        body = self.answer()
        # What was asked for counts, whether or not the client stays for it.
        self.server.bytes_sent += len(body)
        with suppress(ConnectionError):
            self.wfile.write(body)

    def answer(self):
        server, name = self.server, self.path.strip("/")
        server.requests += 1
        status, kind, body = 200, "application/octet-stream", server.files.get(name)
        if name == "folder":
            links = (f'<a href="/{each}">file</a>' for each in server.files if each.startswith("folder/"))
            kind, body = "text/html", "".join(links).encode()
        elif body is None:
            status, body = 404, b""
        elif server.has_ranges and (
            wanted := re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers["Range"] or "")
        ):
            status, body = 206, body[int(wanted[1]) : int(wanted[2]) + 1]
        self.send_response(status)
        self.send_header("Content-Type", kind)
        if server.tells_lengths:
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        return body

    def do_PUT(self):
        if self.headers["Content-Length"]:
            body = self.rfile.read(int(self.headers["Content-Length"]))
        else:
            body = b""
            while size := int(self.rfile.readline(), 16):
                body += self.rfile.read(size + 2)[:-2]
            self.rfile.readline()
        self.server.files[self.path.strip("/")] = body
        self.send_response(204)
        self.end_headers()


@contextmanager
def serving():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.files = {}
        server.requests = server.bytes_sent = 0
        server.has_ranges = server.tells_lengths = True
        thread = threading.Thread(target=server.serve_forever, args=[0.01])
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
