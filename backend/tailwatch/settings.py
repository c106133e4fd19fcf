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
    short_workers: int = Field(default=1, ge=0, le=256)
    short_job_seconds: float = Field(default=30, gt=0)
    share_above_seconds: float = Field(default=5, ge=0)
    lease_seconds: float = Field(default=10, ge=1)
    sweep_seconds: float = Field(default=1, gt=0)
    max_queued_jobs: int = Field(default=1000, ge=1)
    job_memory_gb: float = Field(default=8, gt=0)
    threads: int | None = Field(default=None, ge=1)
