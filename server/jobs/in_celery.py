"""For replicas: a line in Redis, and Celery's workers.

Celery's queue is first come, first served, and nothing can leave it. So a task carries no job:
it only calls a worker, which then takes whichever job is due.
"""

from contextlib import suppress
from urllib.parse import parse_qs, urlsplit

from celery import Celery, signals
from redis import RedisError
from werkzeug.exceptions import HTTPException

from models import InputError, _

from ..process.logs import write_json_lines
from .line import LEASE, PAGE_LEASE, Line
from .manager import WORKER, Jobs, jobs_at_once
from .redis_store import RedisStore

_QUEUE = "epidial"
_TIME_OUT = 2


class CeleryJobs(Jobs):
    """Runs jobs in Celery's workers, which `epidial worker` starts."""

    store: RedisStore

    def __init__(self, url: str) -> None:
        try:
            self.celery = _celery(_with_certificate_checked(url))
            client = self.celery.backend.client
            # It does not connect yet, but it refuses an option that Redis's client lacks.
            client.connection_pool.make_connection()
        except (ValueError, TypeError, ImportError, RedisError):
            message = _(
                "{name} must be an address such as redis://redis:6379/0.", name="EPIDIAL_REDIS_URL"
            )
            raise InputError("bad_setting", "EPIDIAL_REDIS_URL", message) from None
        super().__init__(RedisStore(client))

        @self.celery.task(name="take_a_turn", shared=False)
        def take_a_turn() -> None:
            with suppress(HTTPException):
                if job := self.store.change_line(Line.take):
                    self._call_worker(self.store.line())
                    self._carry_out(job)
                    self._call_worker(self.store.line())

        self._take_a_turn = take_a_turn

    def work(self) -> None:
        """Be a Celery worker, whose heartbeat tells the servers that there is one."""

        def renew_lease(**_about: object) -> None:
            with suppress(HTTPException):
                self.store.put(WORKER, "1", LEASE)

        signals.heartbeat_sent.connect(renew_lease, weak=False)
        signals.after_setup_logger.connect(
            lambda logger, **_about: write_json_lines(logger), weak=False
        )
        quiet = ["--without-gossip", "--without-mingle", "--loglevel=ERROR"]
        self.celery.worker_main(["--quiet", "worker", f"-c{jobs_at_once()}", *quiet])

    def _has_worker(self) -> bool:
        return self.store.get(WORKER) is not None

    def _call_worker(self, line: Line) -> None:
        if line.due():
            with self.store.reached() as redis:
                if not redis.llen(_QUEUE):
                    self._take_a_turn.apply_async()
                    redis.expire(_QUEUE, PAGE_LEASE)


def _celery(url: str) -> Celery:
    celery = Celery("epidial", broker=url, backend=url, set_as_current=False)
    celery.conf.update(
        task_default_queue=_QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        task_time_limit=300,
        # A busy worker would hold calls that an idle one could answer.
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        broker_connection_max_retries=None,
        redis_socket_timeout=_TIME_OUT,
        redis_socket_connect_timeout=_TIME_OUT,
    )
    return celery


def _with_certificate_checked(url: str) -> str:
    """The address with its certificate to be checked, unless it says otherwise.

    Celery takes no `rediss://` address that does not say whether to check it.
    """
    parts = urlsplit(url)
    if parts.scheme != "rediss" or "ssl_cert_reqs" in parse_qs(parts.query):
        return url
    return parts._replace(query=f"{parts.query}&ssl_cert_reqs=required".lstrip("&")).geturl()
