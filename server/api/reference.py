"""The API's description: as OpenAPI for programs, and as a page for people."""

import json

from flask import Blueprint, Response, current_app, render_template, request
from markupsafe import Markup

from models import _, cached_by_language, current_language

from ..web.json_io import json_response
from .openapi import Json, describe_api

reference = Blueprint("reference", __name__, template_folder="templates")

_described = cached_by_language(8)(describe_api)


@reference.get("/api/openapi.json")
def description() -> Response:
    """Serve the OpenAPI description, in the request's language."""
    return json_response(_described(current_app.config["APPLICATION_ROOT"]))


@reference.get("/api/docs")
def page() -> str:
    """Serve the same description as a page to read."""
    root = current_app.config["APPLICATION_ROOT"]
    api = _described(root)
    words = {
        "takes": _("Takes"),
        "gives": _("Gives"),
        "field": _("Field"),
        "type": _("Type"),
        "meaning": _("Meaning"),
        "required": _("A field marked * is always there."),
        "refusals": _("Refusals"),
        "types": _("Types"),
    }
    return render_template(
        "reference.html",
        api=api,
        language=current_language(),
        root=root.rstrip("/"),
        host=request.host_url.rstrip("/"),
        words=words,
        dumps=json.dumps,
        type_of=lambda schema: _type_of(schema, api["components"]["schemas"]),
    )


def _type_of(schema: Json, named: Json) -> Markup:
    """As TypeScript would write it, with a link for each named type."""
    if "$ref" in schema:
        name = schema["$ref"].rsplit("/")[-1]
        return Markup('<a href="#{}">{}</a>').format(name, named[name]["title"])
    if "anyOf" in schema:
        return Markup(" | ").join(_type_of(each, named) for each in schema["anyOf"])
    if "enum" in schema or "const" in schema:
        return Markup(" | ").join(map(json.dumps, schema.get("enum") or [schema["const"]]))
    if schema.get("type") == "array":
        items = schema.get("prefixItems") or [schema["items"]]
        return Markup("[{}]").format(Markup(", ").join(_type_of(each, named) for each in items))
    if isinstance(values := schema.get("additionalProperties"), dict):
        return Markup("{{id: {}}}").format(_type_of(values, named))
    return Markup.escape(schema.get("type", "any"))
