"""Read by `gunicorn app:server` in this folder."""

# The first start compiles the solver, which takes longer than a worker may stay silent.
preload_app = True
