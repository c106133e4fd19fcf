"""Settings of the service, from TAILWATCH_* variables."""

from pathlib import Path
from typing import Literal

from platformdirs import user_data_path
from pydantic import Field, SecretStr
from pydantic_settings import SettingsConfigDict

from tailwatch.access_settings import AccessSettings


class Settings(AccessSettings):
    model_config = SettingsConfigDict(env_prefix="TAILWATCH_", env_ignore_empty=True)

    host: str = "127.0.0.1"
    port: int = Field(default=8000, ge=0, le=65535)
    log_format: Literal["text", "json"] | None = None
    log_level: Literal["debug", "info", "warning", "error"] | None = None
    metrics_token: SecretStr | None = Field(default=None, min_length=16)
    data_dir: Path = Field(default_factory=lambda: user_data_path("tailwatch", appauthor=False))
    database_url: SecretStr | None = None
    broker_url: SecretStr | None = None
    workers: int = Field(default=2, ge=1, le=256)
    threads: int | None = Field(default=None, ge=1)
