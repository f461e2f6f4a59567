import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

from resources.downloads.feeds.catalogue import FEEDS
from resources.downloads.services import SERVICES


@pytest.fixture(autouse=True)
def service(monkeypatch, tmp_path):
    """Stands in for every service.

    `answer` maps a path to a body, or to a status, headers and perhaps a body. `headers` and
    `posted` are those of the request in hand.
    """
    state = SimpleNamespace(answer=lambda path: (404, {}), requests=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            (key,) = parse_qs(urlsplit(self.path).query).get("api_key", [None])
            state.requests.append((self.path, key))
            state.headers = self.headers
            state.posted = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = state.answer(self.path)
            reply = (200, {}, reply) if isinstance(reply, bytes) else reply
            status, headers, body = (*reply, b"")[:3]
            self.send_response(status)
            for name, value in {"Content-Length": str(len(body)), **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *arguments):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        for name in (*SERVICES, *(feed.name for feed in FEEDS)):
            address = f"http://127.0.0.1:{server.server_port}/{name}"
            monkeypatch.setenv(f"WEATHERYEARS_{name.upper()}_URL", address)
        monkeypatch.setenv("no_proxy", "*")
        # Nothing here uses TLS, and each client would load every certificate.
        monkeypatch.delenv("SSL_CERT_FILE", raising=False)
        monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
        for name in ("EIA", "ENTSOE", "CDS"):
            monkeypatch.setenv(f"{name}_API_KEY", "test-key-123")
        monkeypatch.delenv("OPEN_METEO_API_KEY", raising=False)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield state
        server.shutdown()
