"""OpenID Connect's authorisation code flow with PKCE. Authlib does the protocol."""

import hashlib
import warnings
from typing import Any

from authlib.integrations.base_client import BaseApp, OAuth2Mixin, OpenIDMixin

from tailwatch.access_settings import AccessSettings, is_private_channel

with warnings.catch_warnings(action="ignore"):  # Authlib would rather have httpx2 than httpx.
    from authlib.integrations.httpx_client import OAuth2Client

CALLBACK = "/api/v1/session/oidc/callback"
ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]
"""Whatever the provider advertises, an ID token must be signed with its private key."""
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri", "userinfo_endpoint")


class ProviderError(RuntimeError):
    """Its message holds no secret."""


class _Client(OAuth2Mixin, OpenIDMixin, BaseApp):  # type: ignore[misc]
    client_cls = OAuth2Client


def derived(secret: str, purpose: str) -> str:
    """The state, nonce and verifier all follow from one secret in the browser's cookie, so any API
    process can finish what another began."""
    return hashlib.sha256(f"{purpose} {secret}".encode(errors="replace")).hexdigest()


class Provider:
    """Made for each sign-in, so that new keys and addresses are seen at once."""

    def __init__(self, settings: AccessSettings) -> None:
        assert settings.oidc_issuer
        assert settings.oidc_client_secret
        self._settings, self._back = settings, f"{settings.public_url}{CALLBACK}"
        issuer = settings.oidc_issuer.rstrip("/")
        self._client = _Client(
            framework=None,
            client_id=settings.oidc_client_id,
            client_secret=settings.oidc_client_secret.get_secret_value(),
            server_metadata_url=f"{issuer}/.well-known/openid-configuration",
            client_kwargs={
                "scope": "openid email profile",
                "code_challenge_method": "S256",
                "timeout": 10,
            },
        )
        self._metadata = found = self._client.load_server_metadata()
        if str(found.get("issuer")).rstrip("/") != issuer:
            raise ProviderError(f"it calls itself {found.get('issuer')!r}, not {issuer!r}")
        if not all(is_private_channel(found[each]) for each in _ENDPOINTS if each in found):
            raise ProviderError("one of its endpoints does not use HTTPS")
        found["id_token_signing_alg_values_supported"] = ALGORITHMS

    def sign_in_page(self, secret: str) -> str:
        own = {each: derived(secret, each) for each in ("state", "nonce", "code_verifier")}
        return str(self._client.create_authorization_url(self._back, **own)["url"])

    def claims(self, secret: str, code: str) -> dict[str, Any]:
        verifier = derived(secret, "code_verifier")
        token = self._client.fetch_access_token(self._back, code=code, code_verifier=verifier)
        expected = {
            "iss": {"essential": True, "value": self._metadata["issuer"]},
            "aud": {"essential": True, "value": self._settings.oidc_client_id},
        }
        claims = self._client.parse_id_token(token, derived(secret, "nonce"), expected)
        if claims is None:
            raise ProviderError("it sent no ID token")
        if self._settings.oidc_name_claim in claims or "userinfo_endpoint" not in self._metadata:
            return dict(claims)
        more = self._client.userinfo(token=token)
        if more.get("sub") != claims["sub"]:
            raise ProviderError("its user info is somebody else's")
        return {**more, **claims}
