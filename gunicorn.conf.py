"""Read by `gunicorn app:server` in this folder. docs/deploy.md lists the settings."""

import gc
import os
import shutil
import tempfile

# Libraries read these two as they are imported. Our matrices are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="epidial-metrics-")

from gunicorn.arbiter import Arbiter
from gunicorn.config import Config
from gunicorn.glogging import Logger
from gunicorn.workers.base import Worker

import models
from server.cores import usable_cores
from server.logs import write_json_lines
from server.settings import settings_or_exit
from server.watchdog import start_watchdog


class _JsonLogger(Logger):
    def setup(self, cfg: Config) -> None:
        super().setup(cfg)
        if cfg.errorlog == "-":
            write_json_lines(self.error_log)


_settings = settings_or_exit()

# Otherwise gunicorn's own default holds, as does its --bind.
if "host" in _settings.model_fields_set:
    _host = _settings.host.strip("[]")
    bind = f"[{_host}]:{_settings.port}" if ":" in _host else f"{_host}:{_settings.port}"
workers = _settings.workers or int(os.environ.get("WEB_CONCURRENCY") or usable_cores())
# Threads, so that one slow request or idle connection does not stop everyone's sliders.
worker_class = "gthread"
threads = 4
# The kernel is loaded, or compiled, once and before the port opens; the workers share its memory.
preload_app = True
timeout = graceful_timeout = round(_settings.longest_request)
limit_request_line = 8190
control_socket_disable = True
logger_class = _JsonLogger


def on_starting(_arbiter: Arbiter) -> None:
    models.import_ahead()
    # The collector would write to every object, and so give each worker its own copy.
    gc.freeze()
    # A reply makes thousands of short-lived objects, and hardly a cycle among them.
    gc.set_threshold(20_000)


def post_worker_init(_worker: Worker) -> None:
    start_watchdog(_settings.longest_request)


def on_exit(_arbiter: Arbiter) -> None:
    folder = os.environ["PROMETHEUS_MULTIPROC_DIR"]
    if "epidial-metrics-" in folder:
        shutil.rmtree(folder, ignore_errors=True)
