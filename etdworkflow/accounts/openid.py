"""OpenID Connect: the authorisation code flow, with PKCE and a nonce."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.requests_client import OAuth2Session
from authlib.oidc.core import CodeIDToken
from joserfc import jwt
from joserfc.errors import JoseError
from joserfc.jwk import KeySet
from joserfc.jws import JWSRegistry

from etdworkflow.accounts.back_ends import OIDC, SignInUnavailable
from etdworkflow.accounts.outside import Person
from etdworkflow.core.i18n import _
from etdworkflow.core.settings import Settings

log = logging.getLogger(__name__)

_SECONDS = 10
_ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]


@dataclass(frozen=True)
class Trip:
    """One browser's way to the provider and back."""

    return_to: str
    state: str
    nonce: str
    verifier: str


def provider_address(settings: Settings, trip: Trip) -> str:
    with _talking(settings, trip) as (client, provider):
        address, _state = client.create_authorization_url(
            provider["authorization_endpoint"], trip.state, trip.verifier, nonce=trip.nonce
        )
        return str(address)


def person_for(settings: Settings, trip: Trip, code: str) -> Person:
    with _talking(settings, trip) as (client, provider):
        methods = provider.get("token_endpoint_auth_methods_supported") or ["client_secret_basic"]
        if "client_secret_basic" not in methods:
            client.token_endpoint_auth_method = "client_secret_post"
        token = client.fetch_token(
            provider["token_endpoint"], code=code, code_verifier=trip.verifier
        )
        keys = KeySet.import_key_set(_document(client, provider["jwks_uri"]))
        claims = _verified(settings, provider["issuer"], keys, token, trip.nonce)
        if "email" not in claims and "userinfo_endpoint" in provider:
            more = client.get(provider["userinfo_endpoint"]).json()
            if more["sub"] == claims["sub"]:
                claims = more | claims
    email = _text(claims, "email")
    vouched = claims.get("email_verified", settings.oidc_trust_email) in (True, "true")
    return Person(
        OIDC,
        f"{claims['iss']} {claims['sub']}",
        _text(claims, settings.oidc_username_claim) or (email if vouched else str(claims["sub"])),
        _text(claims, "name") or f"{_text(claims, 'given_name')} {_text(claims, 'family_name')}",
        email if vouched else "",
    )


@contextmanager
def _talking(settings: Settings, trip: Trip) -> Iterator[tuple[Any, Any]]:
    client = OAuth2Session(
        settings.oidc_client_id,
        settings.oidc_client_secret,
        scope="openid profile email",
        redirect_uri=trip.return_to,
        code_challenge_method="S256",
        default_timeout=_SECONDS,
    )
    try:
        with client:
            provider = _document(client, f"{settings.oidc_issuer}/.well-known/openid-configuration")
            if str(provider["issuer"]).rstrip("/") != settings.oidc_issuer:
                raise ValueError(f"it calls itself {provider['issuer']}; check oidc_issuer")
            yield client, provider
    except (OSError, AuthlibBaseError, JoseError, ValueError, LookupError, TypeError) as error:
        log.error("The provider %s failed: %r", settings.oidc_issuer, error)
        message = _(
            "%(provider)s is not answering, or its answer could not be trusted. Try again. "
            "If it keeps happening, tell the library.",
            provider=settings.oidc_label,
        )
        raise SignInUnavailable(message) from None


def _document(client: Any, address: str) -> Any:
    response = client.get(address, withhold_token=True)
    response.raise_for_status()
    return response.json()


def _verified(
    settings: Settings, issuer: str, keys: KeySet, token: Mapping[str, str], nonce: str
) -> dict[str, Any]:
    registry = JWSRegistry(algorithms=_ALGORITHMS, strict_check_header=False)
    signed = jwt.decode(token["id_token"], keys, registry=registry)
    us = settings.oidc_client_id
    claims = CodeIDToken(
        signed.claims,
        signed.header,
        {"iss": {"value": issuer}, "aud": {"value": us}, "sub": {"essential": True}},
        {"nonce": nonce, "client_id": us, "access_token": token["access_token"]},
    )
    claims.validate(leeway=120)
    if not (claims["sub"] and str(claims["sub"]).isprintable()):
        raise ValueError("the token names nobody")
    return dict(claims)


def _text(claims: Mapping[str, Any], name: str) -> str:
    value = claims.get(name)
    return value if isinstance(value, str) else ""
