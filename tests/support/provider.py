"""An OpenID Connect provider on loopback."""

from contextlib import contextmanager

import requests
from oidc_provider_mock import run_server_in_thread


class Provider:
    def __init__(self, port):
        self.address = f"http://localhost:{port}"
        self.http = requests.Session()
        self.http.trust_env = False

    @property
    def settings(self):
        client = {"oidc_client_id": "theses", "oidc_client_secret": "the client's secret"}
        return {"sign_in": "local oidc", "oidc_issuer": self.address, **client}

    def knows(self, subject, username, **claims):
        usual = {"email": f"{username}@example.edu", "email_verified": True, "name": "Ada Outside"}
        chosen = {k: v for k, v in (usual | claims).items() if v is not None}
        address = f"{self.address}/users/{subject}"
        self.http.put(address, json={"preferred_username": username, **chosen}).raise_for_status()

    def answer(self, address, **form):
        """Where the provider sends the browser next."""
        assert address.startswith(self.address)
        return self.http.post(address, form, allow_redirects=False).headers["Location"]


@contextmanager
def running_provider():
    with run_server_in_thread(require_nonce=True) as server:
        provider = Provider(server.server_port)
        with provider.http:
            yield provider
