"""`ghostphase serve`, spoken to in plain HTTP. Each answer is held to the OpenAPI file."""

import http.client
import json
import re
import subprocess
from urllib.parse import urlsplit

import jsonschema
from monitors import wait_for
from program import ROOT, command, environment

API = json.loads((ROOT / "config/schemas/openapi.json").read_text())


def operation(method, path):
    """The route's name and description; an exact path goes before one with a parameter."""
    for name in sorted(API["paths"], key=lambda name: "{" in name):
        described = API["paths"][name].get(method.lower())
        if described and re.fullmatch(re.sub(r"\{\w+\}", "[^/]+", name), path.split("?")[0]):
            return f"{method} {name}", described
    return None, None


def validate(value, schema):
    jsonschema.validate(value, schema | {"components": API["components"]})
    described = API["components"]["schemas"].get(schema.get("$ref", "").split("/")[-1], schema)
    assert set(value) <= set(described.get("properties", value)), "a member is not described"


class Served:
    def __init__(self, folder, *words, settings=None, env=None):
        self.data = folder / "data"
        self.data.mkdir(exist_ok=True)
        self.process = subprocess.Popen(
            command(*(words or ["serve"]), settings=settings),
            cwd=self.data,
            env=environment(**(env or {})),
            stdout=subprocess.PIPE,
        )
        greeting = json.loads(self.process.stdout.readline())
        self.url, self.token = greeting["url"], greeting["token"]
        self.address = urlsplit(self.url).hostname, urlsplit(self.url).port
        self.routes_used = set()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.communicate(timeout=60)

    def ask(self, method, path, body=None, status=200, **headers):
        line = http.client.HTTPConnection(*self.address, timeout=60)
        headers = {"Authorization": f"Bearer {self.token}"} | headers
        data = json.dumps(body) if isinstance(body, dict) else body
        line.request(method, path, data, {k: v for k, v in headers.items() if v is not None})
        response = line.getresponse()
        reply = response.read()
        line.close()
        assert response.status == status, reply

        if status != 200:
            validate(json.loads(reply), {"$ref": "#/components/schemas/Error"})
            return json.loads(reply)["error"]
        name, described = operation(method, path)
        self.routes_used.add(name)
        if isinstance(body, dict):
            validate(body, described["requestBody"]["content"]["application/json"]["schema"])
        content = described["responses"]["200"]["content"][response.headers["Content-Type"]]
        if "schema" not in content:
            return reply
        validate(json.loads(reply), content["schema"])
        return json.loads(reply)

    def await_idle(self):
        wait_for(lambda: self.ask("GET", "/v1/status")["job"] == "none", 120)
        return self.ask("GET", "/v1/status")

    def start_scan(self, session, notes="", status=200, **settings):
        body = {"session": session, "notes": notes, "settings": {"scan": {"size": 8} | settings}}
        return self.ask("POST", "/v1/scans", body, status)

    def start_endless_scan(self, session, notes=""):
        """Twenty gates a second, for hours."""
        slow = {"scan.size": 8, "scan.repeats": 10000, "bench.simulator.speedup": 21}
        body = {"session": session, "notes": notes, "settings": slow}
        return self.ask("POST", "/v1/scans", body)
