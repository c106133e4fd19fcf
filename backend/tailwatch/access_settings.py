"""The settings that say where Tailwatch is reached, and who vouches for its users."""

from typing import Self
from urllib.parse import urlsplit

from pydantic import SecretStr, field_validator, model_validator
from pydantic_settings import BaseSettings

LOOPBACK = ("localhost", "127.0.0.1", "::1")


class AccessSettings(BaseSettings):
    public_url: str | None = None
    allowed_hosts: str = ""
    """Further names of this server, with commas between."""
    oidc_issuer: str | None = None
    oidc_client_id: str | None = None
    oidc_client_secret: SecretStr | None = None
    oidc_name_claim: str = "email"

    @field_validator("public_url")
    @classmethod
    def _only_an_origin(cls, url: str | None) -> str | None:
        if url is None:
            return None
        parts = urlsplit(url := url.lower().removesuffix("/"))
        origin = url == f"{parts.scheme}://{parts.netloc}" and "@" not in url
        if parts.scheme not in ("http", "https") or not parts.hostname or not origin:
            raise ValueError("must look like https://tailwatch.example.org, with no path")
        return url

    @field_validator("oidc_issuer")
    @classmethod
    def _encrypted(cls, url: str | None) -> str | None:
        if url is not None and not is_private_channel(url):
            raise ValueError("must start with https://, unless the provider is on this machine")
        return url

    @model_validator(mode="after")
    def _whole_provider(self) -> Self:
        needed = ("oidc_issuer", "oidc_client_id", "oidc_client_secret", "public_url")
        missing = [f"TAILWATCH_{name.upper()}" for name in needed if not getattr(self, name)]
        if missing and (self.oidc_issuer or self.oidc_client_id or self.oidc_client_secret):
            raise ValueError(f"single sign-on also needs {', '.join(missing)}")
        return self


def is_private_channel(url: str) -> bool:
    parts = urlsplit(url)
    return parts.scheme == "https" or (parts.scheme == "http" and parts.hostname in LOOPBACK)
