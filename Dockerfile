FROM python:3.11.15-slim-bookworm AS build

RUN python -m venv /opt/venv
COPY requirements.txt /app/
RUN /opt/venv/bin/pip install --no-cache-dir --no-deps --only-binary :all: -r /app/requirements.txt

WORKDIR /app
COPY app.py gunicorn.conf.py LICENSE /app/
COPY assets /app/assets
COPY components /app/components
COPY models /app/models
COPY server /app/server
# For a generic processor, so that the compiled kernel suits any machine of this architecture.
RUN NUMBA_CPU_NAME=generic NUMBA_CACHE_DIR=/opt/kernel \
        /opt/venv/bin/python -c "import models; models.warm_up()" \
    && /opt/venv/bin/python -m compileall -q /app \
    && chmod -R a+rX /app /opt/kernel


FROM python:3.11.15-slim-bookworm

COPY --from=build /opt/venv /opt/venv
COPY --from=build /opt/kernel /opt/kernel
COPY --from=build /app /app
WORKDIR /app

ENV PATH=/opt/venv/bin:$PATH \
    HOME=/tmp \
    PYTHONDONTWRITEBYTECODE=1 \
    NUMBA_CPU_NAME=generic \
    NUMBA_CACHE_DIR=/tmp/kernel \
    EPIDIAL_HOST=0.0.0.0 \
    PORT=8050
USER 10001:10001
EXPOSE 8050

HEALTHCHECK --interval=10s --timeout=8s --start-period=120s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['PORT']), 5); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]

# Numba reads its cache only from a folder that it can write to.
CMD ["sh", "-c", "cp -rT /opt/kernel \"$NUMBA_CACHE_DIR\" && exec gunicorn app:server"]
