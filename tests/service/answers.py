"""Getting and checking the service's answers."""

import asyncio
import json

import httpx


def problem(response, status):
    """The problem that the response must be."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert body["status"] == status
    assert all(body[name] for name in ("type", "title", "detail"))
    return body


def faults(response):
    return {fault["pointer"]: fault["detail"] for fault in problem(response, 422)["errors"]}


def events(response):
    return (json.loads(line[5:]) for line in response.iter_lines() if line.startswith("data:"))


def ask(app, method, path, **body):
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost")
    return asyncio.run(client.request(method, path, **body))
