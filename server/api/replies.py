"""The replies that are the server's own. The model service declares the others."""

from typing import Annotated, Literal, NotRequired

from typing_extensions import TypedDict

from models import N_, internal


class HealthReply(TypedDict):
    """The reply of `GET /healthz`."""

    status: Literal["ok", "degraded"]
    problem: NotRequired[str]


class ErrorReply(TypedDict):
    """Why a request was refused."""

    code: str
    field: Annotated[str | None, internal.about(N_("The place in the request that is at fault."))]
    message: str
    options: NotRequired[
        Annotated[dict[str, str], internal.about(N_("The answers to a question about a file."))]
    ]
    sheets: NotRequired[list[str]]


class RefusalReply(TypedDict):
    """The body of every refusal."""

    error: ErrorReply
