import re

import pytest
from jsonschema import Draft202012Validator


@pytest.fixture
def description(clients):
    return clients.browser().get("/api/v1/openapi.json").json


@pytest.fixture
def api(clients, description):
    """Calls the API as someone, and holds every answer to the OpenAPI description."""

    def call(actor, method, path, body=None, status=200):
        client = clients.api(actor) if actor else clients.browser()
        sent = {} if body is None else {"body": body} if isinstance(body, bytes) else {"json": body}
        response = client.request(f"/api/v1{path}", method=method, status=status, **sent)
        (operation,) = (
            operations[method.lower()]
            for pattern, operations in description["paths"].items()
            if re.fullmatch(re.sub(r"{\w+}", "[^/]+", pattern), f"/api/v1{path}".partition("?")[0])
        )
        described = operation["responses"][str(status)]
        if "$ref" in described:
            described = description["components"]["responses"][str(status)]
        if status == 204:
            return None
        schema = described["content"][response.content_type]["schema"]
        Draft202012Validator(schema | {"components": description["components"]}).validate(
            response.json
        )
        return response.json

    return call
