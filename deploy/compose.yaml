# docker compose -f deploy/compose.yaml up --build --detach
# docs/develop/deploy.md explains each variable.
name: epidial

x-locked-down: &locked-down
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  # Longer than any request, so that those in flight are finished.
  stop_grace_period: 20s
  logging:
    driver: json-file
    options: { max-size: 20m, max-file: "3" }

services:
  app:
    <<: *locked-down
    build: ..
    tmpfs: ["/tmp:size=128m,mode=1777"]
    volumes: ["./models:/models:ro"]
    # All of it, so that a replica sees a misspelt name, and refuses it.
    env_file: [{ path: .env, required: false }]
    environment:
      # These come before that file's.
      PORT: "8050"
      EPIDIAL_HOST: 0.0.0.0
      EPIDIAL_WORKERS: ""
      EPIDIAL_JOB_FOLDER: ""
      EPIDIAL_MODEL_FOLDER: /models
      EPIDIAL_REDIS_URL: &redis redis://redis:6379/0
      EPIDIAL_PREFIX: ${EPIDIAL_PREFIX:-}
      EPIDIAL_FRAME_ANCESTORS: ${EPIDIAL_FRAME_ANCESTORS:-}
      EPIDIAL_TIME_LIMIT: ${EPIDIAL_TIME_LIMIT:-}
      EPIDIAL_LOG: ${EPIDIAL_LOG:-}
    deploy:
      replicas: ${REPLICAS:-2}
      resources:
        limits: { cpus: "1", memory: 1g }
    networks: [inner]

  # Fits and other long work, for every replica.
  worker:
    <<: *locked-down
    build: ..
    command: [sh, -c, 'cp -rT /opt/kernel "$$NUMBA_CACHE_DIR" && exec python app.py worker']
    # The image's check is for a web server.
    healthcheck: { test: [CMD, "true"] }
    tmpfs: ["/tmp:size=128m,mode=1777"]
    volumes: ["./models:/models:ro"]
    environment:
      EPIDIAL_MODEL_FOLDER: /models
      EPIDIAL_REDIS_URL: *redis
    # On a busy machine, sliders come first.
    cpu_shares: 256
    deploy:
      replicas: ${WORKERS:-1}
      resources:
        limits: { cpus: "2", memory: 1500m }
    depends_on: [redis]
    networks: [inner]

  redis:
    <<: *locked-down
    image: redis:7.4.2-alpine
    user: redis
    # It holds users' counts for minutes, and must write none of them to a disk.
    command: [redis-server, --save, "", --appendonly, "no", --maxmemory, 384mb, --protected-mode, "no"]
    networks: [inner]

  nginx:
    <<: *locked-down
    image: nginxinc/nginx-unprivileged:1.30.6-alpine3.24
    command: [nginx, -p, /tmp, -c, /tmp/nginx.conf, -g, "daemon off;"]
    tmpfs: ["/tmp:size=512m,mode=1777"]
    volumes: ["./nginx.conf:/etc/nginx/templates/nginx.conf.template:ro"]
    environment:
      # The image fills the PROXY_ variables into our file, and writes it to /tmp.
      NGINX_ENVSUBST_OUTPUT_DIR: /tmp
      NGINX_ENVSUBST_FILTER: ^PROXY_
      PROXY_LISTEN: "8080"
      PROXY_REPLICAS: app:8050
      # Docker's own name server, which lists the replicas that are running.
      PROXY_RESOLVER: 127.0.0.11
      PROXY_RATE: ${RATE_LIMIT:-1200}
      PROXY_BURST: ${RATE_BURST:-2400}
      PROXY_TRUSTED: ${TRUSTED_PROXY:-255.255.255.255}
    ports: ["${PUBLISH:-8050}:8080"]
    depends_on:
      app: { condition: service_healthy }
    networks: [inner, outer]

networks:
  # The replicas have no way out to the internet, and need none.
  inner: { internal: true }
  outer: {}
