"""The components that our own scripts define, and safe markup for `Drawn`."""

from typing import Any

from dash.development.base_component import Component
from markupsafe import Markup, escape

from ..dash_internals import ScriptComponent


class Live(ScriptComponent):
    """Holds components that are rendered and updated outside Dash's store.

    Each change to that store wakes every component in it, which with the controls there would
    take longer than all the rest of a redraw.
    """

    def __init__(self, tree: Component) -> None:
        super().__init__(tree=tree.to_plotly_json())


class Drawn(ScriptComponent):
    """MathML or SVG, for which Dash has no components. Build it with `tag`."""

    def __init__(self, markup: Markup, class_name: str) -> None:
        super().__init__(markup=str(escape(markup)), className=class_name)


class Player(ScriptComponent):
    """The controls of play.js. `film` holds `time`, and each compartment at those times."""

    def __init__(self, film: dict[str, Any], words: dict[str, str]) -> None:
        super().__init__(film=film, words=words)


class JobPlace(ScriptComponent):
    """A job's button, progress and result, from assets/js/page/jobs.js. `Job.place` makes one."""


class CaseReader(ScriptComponent):
    """Where cases.js takes a file or a paste, and asks about what is unclear in it."""


class ModelText(ScriptComponent):
    """The text of a model file with its problems, from assets/js/views/editor.js."""


class Drafts(ScriptComponent):
    """The models that were edited in this browser, from assets/js/kept/drafts.js."""


class SetAside(ScriptComponent):
    """Work that another scenario has taken the place of, from assets/js/kept/aside.js."""


def tag(name: str, /, *children: str, **attributes: object) -> Markup:
    """An element. Any child or attribute that is not itself from `tag` is escaped."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>{''.join(map(escape, children))}</{name}>")
