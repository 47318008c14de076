"""For replicas: a queue in Redis, and Celery's workers."""

from typing import Any

from celery import Celery, signals
from dash import CeleryManager
from redis import RedisError

from ..cores import usable_cores
from ..logs import write_json_lines
from .manager import LEASE, LONGEST_WAIT, RESULT_KEPT, WORKER, Jobs

_QUEUE = "epidial"
_TIME_OUT = 2


class CeleryJobs(Jobs, CeleryManager):
    def __init__(self, url: str) -> None:
        celery = Celery("epidial", broker=url, backend=url, set_as_current=False)
        celery.conf.update(
            task_default_queue=_QUEUE,
            # Dash stores each result itself, through the backend and for this long.
            task_ignore_result=True,
            result_expires=RESULT_KEPT,
            task_publish_retry=False,
            task_time_limit=300,
            # A job that a worker holds in reserve would have no time of expiry.
            worker_disable_prefetch=True,
            worker_enable_remote_control=False,
            worker_hijack_root_logger=False,
            broker_connection_max_retries=None,
            redis_socket_timeout=_TIME_OUT,
            redis_socket_connect_timeout=_TIME_OUT,
        )
        super().__init__(celery)

    def work(self) -> None:
        signals.heartbeat_sent.connect(lambda **_about: self._lease(WORKER, LEASE), weak=False)
        signals.after_setup_logger.connect(
            lambda logger, **_about: write_json_lines(logger), weak=False
        )
        quiet = ["--without-gossip", "--without-mingle", "--loglevel=ERROR"]
        self.handle.worker_main(["--quiet", "worker", f"-c{max(usable_cores(), 2)}", *quiet])

    @property
    def _redis(self) -> Any:
        return self.handle.backend.client

    def _enqueue(self, job_fn: Any, arguments: list[Any]) -> None:
        # Celery would repeat the arguments in its headers, and from there in its logs.
        job_fn.apply_async(arguments, argsrepr="…", expires=LONGEST_WAIT)
        # Should every worker be gone, nothing else would delete what waits.
        self._renew(_QUEUE, LONGEST_WAIT)

    def _waiting(self) -> int:
        return int(self._redis.llen(_QUEUE))

    def _has_worker(self) -> bool:
        try:
            return self._holds(WORKER)
        except RedisError:
            return False

    def _lease(self, name: str, seconds: float) -> None:
        self._redis.set(name, 1, ex=round(seconds))

    def _renew(self, name: str, seconds: float) -> bool:
        return bool(self._redis.expire(name, round(seconds)))

    def _release(self, name: str) -> None:
        self._redis.delete(name)

    def _holds(self, name: str) -> bool:
        return bool(self._redis.exists(name))
