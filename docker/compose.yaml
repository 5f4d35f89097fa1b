# Copy env.example to .env in this folder and fill it in, then: docker compose up --detach --build
name: slewtrack

x-environment: &environment
  SLEWTRACK_URL: https://${SLEWTRACK_HOST:?Set SLEWTRACK_HOST in .env, such as rings.example.com}
  DATABASE_URL: postgres://slewtrack:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/slewtrack
  REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}@redis:6379/0
  GUNICORN_CMD_ARGS: --bind 0.0.0.0:8000

x-slewtrack: &slewtrack
  build: {context: .., dockerfile: docker/Dockerfile}
  env_file: .env
  environment: *environment
  volumes: ["data:/data", "backups:/backups"]
  init: true
  restart: unless-stopped
  depends_on:
    prepare: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-health: &health {interval: 30s, timeout: 20s, retries: 3, start_period: 60s}

services:
  # Runs to its end before the others start. Its log has the link that creates the first administrator.
  prepare:
    <<: *slewtrack
    command: slewtrack prepare
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *slewtrack
    command: gunicorn slewtrack.wsgi --workers 2 --threads 8 --no-control-socket
    healthcheck:
      <<: *health
      test: python -c "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"

  worker:
    <<: *slewtrack
    command: celery --app slewtrack worker --concurrency 4 --hostname worker@%h
    stop_grace_period: 2m
    healthcheck:
      <<: *health
      test: celery --app slewtrack inspect ping --timeout 10 --destination worker@$$(hostname)

  beat:
    <<: *slewtrack
    command: celery --app slewtrack beat --enable-remote-control --hostname beat@%h
    healthcheck:
      <<: *health
      test: celery --app slewtrack inspect ping --timeout 10 --destination beat@$$(hostname)

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: slewtrack
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    shm_size: 256mb
    restart: unless-stopped
    healthcheck:
      <<: *health
      interval: 5s
      # Over TCP, since the image's first start runs a passing server on the socket alone.
      test: pg_isready --host 127.0.0.1 --username slewtrack

  # It only wakes workers, so it keeps nothing on disk.
  redis:
    image: redis:7
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    restart: unless-stopped
    healthcheck:
      <<: *health
      interval: 5s
      test: redis-cli ping | grep -q PONG

  caddy:
    image: caddy:2
    environment:
      SLEWTRACK_HOST: ${SLEWTRACK_HOST:?Set SLEWTRACK_HOST in .env, such as rings.example.com}
      CADDY_TLS: ${CADDY_TLS:-}
    ports: ["80:80", "443:443"]
    volumes: ["./Caddyfile:/etc/caddy/Caddyfile:ro", "caddy:/data"]
    restart: unless-stopped
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      <<: *health
      test: wget -q -O /dev/null http://127.0.0.1:2019/config/

volumes: {data: {}, backups: {}, postgres: {}, caddy: {}}
