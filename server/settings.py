"""Every setting, read from environment variables. docs/develop/deploy.md lists them."""

import difflib
import os
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, DirectoryPath, Field, ValidationError

from models import N_, InputError, _, quote

DEFAULT_PORT = 8050
_OURS = "EPIDIAL_"
_SITE = r"('self'|https?://(\*\.)?[A-Za-z0-9.-]+(:[0-9]+)?)"


class Settings(BaseModel):
    """The server's settings. Each field's description is what refuses a wrong value."""

    model_config = ConfigDict(frozen=True)

    port: int = Field(
        DEFAULT_PORT,
        alias="PORT",
        ge=0,
        le=65535,
        description=N_("{name} must be a whole number up to 65535, not {value}."),
    )
    # Not HOST, which some shells set to the machine's public name.
    host: str = Field(
        "127.0.0.1",
        alias="EPIDIAL_HOST",
        pattern=r"^[\w.:%*\[\]-]+$",
        description=N_("{name} must be an address such as 0.0.0.0, not {value}."),
    )
    prefix: Annotated[str, BeforeValidator(lambda path: path.rstrip("/"))] = Field(
        "",
        alias="EPIDIAL_PREFIX",
        pattern=r"^(/[A-Za-z0-9~][A-Za-z0-9._~-]*)*$",
        description=N_("{name} must be a path such as /epidial, not {value}."),
    )
    frame_ancestors: str = Field(
        "'none'",
        alias="EPIDIAL_FRAME_ANCESTORS",
        pattern=rf"^('none'|{_SITE}( +{_SITE})*)$",
        description=N_(
            "{name} must be sites such as https://course.example.edu, with no path and with "
            "spaces between them, not {value}."
        ),
    )
    workers: int | None = Field(
        None,
        alias="EPIDIAL_WORKERS",
        ge=1,
        le=256,
        description=N_("{name} must be a whole number from 1 to 256, not {value}."),
    )
    time_limit: float = Field(
        6,
        alias="EPIDIAL_TIME_LIMIT",
        ge=0.1,
        le=10,
        description=N_("{name} must be a number of seconds from 0.1 to 10, not {value}."),
    )
    log: Literal["requests", "errors"] | None = Field(
        None,
        alias="EPIDIAL_LOG",
        description=N_("{name} must be requests or errors, not {value}."),
    )
    # Its sentence leaves out the value, which may hold a password.
    redis_url: str | None = Field(
        None,
        alias="EPIDIAL_REDIS_URL",
        pattern=r"^rediss?://([^\s/]*@)?[\w.:\[\]-]+(/[0-9]*)?(\?\S*)?$",
        repr=False,
        description=N_("{name} must be an address such as redis://redis:6379/0."),
    )
    job_folder: DirectoryPath | None = Field(
        None,
        alias="EPIDIAL_JOB_FOLDER",
        description=N_("{name} must be a folder that exists, not {value}."),
    )
    model_folder: DirectoryPath | None = Field(
        None,
        alias="EPIDIAL_MODEL_FOLDER",
        description=N_("{name} must be a folder that exists, not {value}."),
    )

    @property
    def longest_request(self) -> float:
        """The seconds after which a worker is ended, should the time limit fail to stop it."""
        return self.time_limit * 4 / 3 + 1.5


_RULES = {field.alias or "": field.description or "" for field in Settings.model_fields.values()}


def read_settings(variables: Mapping[str, str] = os.environ) -> Settings:
    """The settings in these variables. A wrong or misspelt one raises an `InputError`.

    An empty variable counts as unset, since that is how Compose passes one on.
    """
    _refuse_misspelt(variables)
    given = {name: variables[name].strip() for name in _RULES if variables.get(name, "").strip()}
    try:
        return Settings.model_validate(given)
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
    raise InputError("bad_setting", name, _(_RULES[name], name=name, value=quote(given[name])))


def settings_or_exit() -> Settings:
    """The environment's settings. A wrong one ends the process with its message."""
    try:
        return read_settings()
    except InputError as error:
        raise SystemExit(error.message) from None


def _refuse_misspelt(variables: Mapping[str, str]) -> None:
    for name in variables:
        if name not in _RULES and (likely := _meant_by(name)):
            message = _(
                "There is no setting {name}. Did you mean {likely}?", name=name, likely=likely
            )
            raise InputError("unknown_setting", name, message)


def _meant_by(name: str) -> str | None:
    """The setting of which this name is a near miss, if any.

    Only near misses count: Kubernetes sets EPIDIAL_PORT and others for a service of that name.
    """
    start, _mark, ending = name.upper().partition("_")
    if not difflib.get_close_matches(f"{start}_", [_OURS], cutoff=0.85):
        return None
    known = [each.removeprefix(_OURS) for each in _RULES if each.startswith(_OURS)]
    likely = difflib.get_close_matches(ending, known, n=1, cutoff=0.72)
    return _OURS + likely[0] if likely else None
