"""What the page and the server need beyond the public names. It promises nothing.

Use it as `from models import internal`. A helper that no notebook needs goes here, and not in
`models.__all__`, where it would have to stay for ever.
"""

from .base.time_limit import check_time, seconds_left

__all__ = ["check_time", "seconds_left"]
