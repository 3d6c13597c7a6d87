"""Every setting of the service and its workers. Each is also a `CTSIM_…` variable."""

from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from ctsim.errors import CtsimError
from ctsim.schema import Result

Loaded = TypeVar("Loaded", bound="Settings")

LEASE_SECONDS = 15


class SetupError(CtsimError):
    """The service or a worker cannot start. The message says what to change."""


class Limits(Result):
    """What one request or one owner may ask for. Each is the setting `CTSIM_` + its name."""

    max_json_bytes: int = Field(1_000_000, ge=1)
    """The largest JSON body."""
    max_upload_bytes: int = Field(512_000_000, ge=1)
    """The largest uploaded file."""
    max_unpacked_bytes: int = Field(2_000_000_000, ge=1)
    """The most that an uploaded archive may unpack to."""
    min_population: int = Field(500, ge=500)
    """The fewest people in a synthetic town."""
    max_population: int = Field(16_000_000, ge=1)
    """The most people in a synthetic town."""
    max_days: int = Field(3650, ge=1)
    """The most days in a scenario."""
    max_replicates: int = Field(10_000, ge=1)
    """The most replicates in a scenario, those that `precision` may add included."""
    max_sweep_points: int = Field(2000, ge=1)
    """The most points in a sweep."""
    max_budget: int = Field(200_000, ge=1)
    """The most epidemics that an optimization may simulate."""
    max_work: int = Field(50_000_000_000, ge=1)
    """The most work in one job: people × replicates, summed over its points."""
    max_links: int = Field(450_000_000, ge=1)
    """The most links in a synthetic town, or contacts in a recording that is simulated."""
    max_unfinished_jobs: int = Field(1000, ge=1)
    """The most jobs that one owner may have queued or running."""


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(
        env_prefix="CTSIM_", env_ignore_empty=True, use_attribute_docstrings=True, extra="ignore"
    )

    database_url: str | None = Field(None, repr=False)
    """A PostgreSQL or SQLite URL. Without it, `ctsim serve` keeps SQLite in its data folder."""
    redis_url: str | None = Field(None, repr=False)
    """A Redis or Valkey URL. Without it, `ctsim serve` starts a private one."""
    data_dir: Path = Path("ctsim-data")
    """Where `ctsim serve` keeps its SQLite file."""
    batch_seconds: float = Field(0.5, gt=0, le=60)
    """About how long one batch of replicates runs. It changes no result."""
    lease_seconds: float = Field(LEASE_SECONDS, ge=1, le=3600)
    """How long a worker may be silent before its work, and any lock it holds, is taken from it."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    """The least severe messages that are logged."""

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_any_case(cls, level: Any) -> Any:
        return level.lower() if isinstance(level, str) else level

    @property
    def limits(self) -> Limits:
        return Limits(**{name: getattr(self, name) for name in Limits.model_fields})


def load(kind: type[Loaded], **options: Any) -> Loaded:
    """The environment's settings, overridden by the options that were given."""
    try:
        return kind(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        # The values are left out: one may hold a secret.
        faults = (
            f"CTSIM_{str(fault['loc'][0]).upper()}: {fault['msg'].removeprefix('Value error, ')}"
            for fault in error.errors()
        )
        raise SetupError("; ".join(faults)) from None
