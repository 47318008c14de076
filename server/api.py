"""The JSON routes. docs/reference/api.md is their contract."""

from contextlib import AbstractContextManager
from typing import Any

from flask import Blueprint, Response, current_app, request
from werkzeug.exceptions import HTTPException

import models
from models import _

from .cores import usable_cores
from .json_io import json_response, read_body
from .openapi import DATA_OPTIONS, SBML, SCRIPT
from .refusals import refusal

api = Blueprint("api", __name__)

_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]


@api.get("/healthz")
def health() -> Response:
    """Always a 200: a replica whose sliders work must not be taken out of service."""
    try:
        current_app.config["JOBS"].check_health()
    except HTTPException as fault:
        return json_response({"status": "degraded", "problem": fault.description})
    return json_response({"status": "ok"})


@api.get("/api/v1/models")
def list_models() -> Response:
    return json_response([models.describe(model) for model in models.list_models()])


@api.post("/api/v1/simulate")
def simulate() -> Response:
    with _time_limit():
        return json_response(models.simulate(models.read_scenario(read_body())).to_dict())


@api.post("/api/v1/analyse")
def analyse() -> Response:
    with _time_limit():
        return json_response(models.analyse(models.read_scenario(read_body())).to_dict())


@api.post("/api/v1/compare")
def compare() -> Response:
    with _time_limit():
        return json_response(models.compare(*models.read_comparison(read_body())).to_dict())


@api.post("/api/v1/data")
def data() -> Response:
    options: dict[str, Any] = {
        name: request.args[name] for name in DATA_OPTIONS if request.args.get(name)
    }
    with _time_limit():
        return json_response(models.read_cases(request.get_data(), **options).to_dict())


@api.post("/api/v1/fit")
def fit() -> Response:
    with _time_limit():
        return json_response(models.fit(**models.read_fit(read_body())).to_dict())


@api.post("/api/v1/uncertainty")
def uncertainty() -> Response:
    with _time_limit():
        asked = models.read_uncertainty(read_body())
        return json_response(models.uncertainty(**asked, threads=usable_cores()).to_dict())


@api.post("/api/v1/stochastic")
def stochastic() -> Response:
    with _time_limit():
        asked = models.read_stochastic(read_body())
        return json_response(models.stochastic(**asked, threads=usable_cores()).to_dict())


@api.post("/api/v1/sbml")
def sbml() -> Response:
    with _time_limit():
        return Response(models.to_sbml(models.read_scenario(read_body())), mimetype=SBML)


@api.post("/api/v1/script")
def script() -> Response:
    with _time_limit():
        return Response(models.to_script(models.read_scenario(read_body())), mimetype=SCRIPT)


def _time_limit() -> AbstractContextManager[None]:
    return models.time_limit(current_app.config["TIME_LIMIT"])


@api.route("/api", methods=_METHODS)
@api.route("/api/", methods=_METHODS)
@api.route("/api/<path:_rest>", methods=_METHODS)
def no_such_route(_rest: str = "") -> Response:
    """Without this, Dash would answer with its page and a 200."""
    routes = [
        f"{method} {rule}"
        for rule in current_app.url_map.iter_rules()
        if rule.rule.startswith("/api/v1/")
        for method in sorted((rule.methods or set()) & {*_METHODS})
    ]
    asked = f"{request.method} {request.path}"
    unknown = _("There is no route {route}.", route=models.quote(asked))
    return refusal(404, "unknown_route", None, f"{unknown} {models.choices(asked, routes)}")
