"""What the page and the server need beyond the public names. It promises nothing.

Use it as `from models import internal`. A helper that no notebook needs goes here, and not in
`models.__all__`, where it would have to stay for ever.
"""

from .base.rounding import digits_near_one, round_to_safe_side
from .base.time_limit import check_time

__all__ = ["check_time", "digits_near_one", "round_to_safe_side"]
