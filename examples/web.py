"""A web service whose workers all share one index of packages and their dependents.

Start it in this folder. In the one above, Python would find the uncompiled source first.

cd examples && ../.venv/bin/gunicorn --workers 4 --preload web:app
curl -d '[["app", "log"], ["web", "log"]]' localhost:8000/edges
curl localhost:8000/count/log
"""

import json
import os
from collections.abc import Callable
from typing import Any

from incremental_reach import ReachabilityIndex, UnknownVertexError

index = ReachabilityIndex.open("web.reach", mode="in", acyclic=True, shared=True)


def answer(request: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    path = request["PATH_INFO"].encode("latin-1").decode(errors="replace")
    try:
        if (request["REQUEST_METHOD"], path) == ("POST", "/edges"):
            return "200 OK", {"added": index.add_edges(json.load(request["wsgi.input"]))}
        if path.startswith("/count/"):
            return "200 OK", {"count": index.count(path.removeprefix("/count/"))}
    except UnknownVertexError as error:
        return "404 Not Found", {"error": str(error)}
    except ValueError as error:  # bad JSON, a bad edge or a cycle
        return "400 Bad Request", {"error": str(error)}
    return "404 Not Found", {"error": "use POST /edges or GET /count/NAME"}


def app(request: dict[str, Any], respond: Callable[..., object]) -> list[bytes]:
    status, body = answer(request)
    respond(status, [("Content-Type", "application/json")])
    return [json.dumps({**body, "worker": os.getpid()}).encode() + b"\n"]
