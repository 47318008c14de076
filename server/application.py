"""The Flask application."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from flask import Flask

import models
from models import _

from .api.reference import reference
from .api.routes import api
from .jobs import create_jobs
from .process.logs import start_logs
from .settings import Settings, settings_or_exit
from .web.delivery import register_delivery
from .web.headers import register_headers
from .web.language import in_readers_language
from .web.monitoring import register_monitoring
from .web.prefix import under_prefix
from .web.refusals import register_refusals
from .web.watchdog import register_watch


@contextmanager
def faults_in_words() -> Iterator[None]:
    """End the process with a sentence, not a traceback, on whatever stops the start."""
    try:
        yield
    except models.InputError as error:
        raise SystemExit(error.message) from None
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        raise SystemExit(_("EpiDial could not start: {reason}", reason=reason)) from error


@faults_in_words()
def create_server(settings: Settings | None = None) -> Flask:
    """A server whose models are ready, so that its first request is as fast as any."""
    settings = settings or settings_or_exit()
    start_logs(settings)
    try:
        models.use_model_folder(settings.model_folder)
    except models.InputError as error:
        raise SystemExit(f"EPIDIAL_MODEL_FOLDER: {error.message}") from None
    jobs = create_jobs(settings)
    models.warm_up()
    server = Flask("epidial", static_folder=None, root_path=str(Path(__file__).parent))
    server.config.update(
        # Whatever FLASK_DEBUG says.
        DEBUG=False,
        APPLICATION_ROOT=settings.prefix or "/",
        TIME_LIMIT=settings.time_limit,
        JOBS=jobs,
    )
    # Their steps after a request run in the reverse order.
    register_monitoring(server)
    register_headers(server, settings)
    register_delivery(server)
    register_refusals(server)
    # After the body is read, or a slow sender could have a worker ended.
    register_watch(server)
    server.register_blueprint(api)
    server.register_blueprint(reference)
    application = in_readers_language(server.wsgi_app)
    if settings.prefix:
        application = under_prefix(application, settings.prefix)
    server.wsgi_app = application  # type: ignore[method-assign,assignment]
    return server
