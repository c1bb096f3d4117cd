"""How one installation is set up. Each field has an environment variable, KEELWATT_<NAME>."""

import ipaddress
import os
import re
import sys
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from solver.errors import InputError


def _split(value: object) -> object:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _user_data_dir() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home()) / "Keelwatt"
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/Keelwatt"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "keelwatt"


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)

    data_dir: Path = Field(default_factory=_user_data_dir)
    database_url: str = Field("", repr=False)
    broker_url: str = Field("", repr=False)

    host: str = "127.0.0.1"
    port: int = Field(8050, ge=0, le=65535)
    url_prefix: str = "/"

    password: str = Field("", repr=False)
    proxy_user_header: str = ""
    no_login: bool = False
    allowed_hosts: Annotated[tuple[str, ...], BeforeValidator(_split)] = ()
    trusted_proxies: Annotated[tuple[str, ...], BeforeValidator(_split)] = ()

    parallel_runs: int = Field(2, ge=1, le=64)
    run_time_limit_s: float = Field(3600, gt=0)
    run_memory_limit_mb: float = Field(8000, gt=0)
    lost_after_s: float = Field(30, gt=0)
    max_upload_mb: float = Field(1000, gt=0)
    prewarm: bool = True
    fill_examples: bool = True

    @classmethod
    def from_env(cls, **overrides: Any) -> Self:
        """Read the environment. An override that is not None takes precedence."""
        given: dict[str, Any] = {
            name: value
            for name in cls.model_fields
            if (value := os.environ.get(f"KEELWATT_{name.upper()}"))
        }
        given |= {name: value for name, value in overrides.items() if value is not None}
        try:
            return cls(**given)
        except ValidationError as error:
            raise InputError(
                *(
                    f"KEELWATT_{str(fault['loc'][0]).upper()}: "
                    f"{fault['msg'].removeprefix('Value error, ')}."
                    for fault in error.errors()
                )
            ) from None

    def url(self, path: str = "") -> str:
        """The address of a page or route as the browser sees it."""
        return self.url_prefix + path.lstrip("/")

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, path: Path) -> Path:
        return path.expanduser().absolute()

    @field_validator("url_prefix")
    @classmethod
    def _between_slashes(cls, prefix: str) -> str:
        if not re.fullmatch(r"[\w./~-]*", prefix, re.ASCII):
            raise ValueError("Give a plain path, such as /keelwatt")
        return "/" + "".join(f"{part}/" for part in prefix.split("/") if part)

    @field_validator("trusted_proxies")
    @classmethod
    def _networks(cls, proxies: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(str(ipaddress.ip_network(proxy, strict=False)) for proxy in proxies)
