"""Where Dash's background callbacks run: beside this server, or in Celery's workers."""

from ..settings import Settings
from .manager import Jobs


def create_jobs(settings: Settings) -> Jobs:
    """The job runner: on Celery if the settings name a Redis, and else on this computer's disk."""
    if settings.redis_url:
        from .in_celery import CeleryJobs

        return CeleryJobs(settings.redis_url)
    from .on_disk import DiskJobs

    return DiskJobs(settings.job_folder)
