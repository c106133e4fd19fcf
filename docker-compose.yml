# Set POSTGRES_PASSWORD and REDIS_PASSWORD first, in the environment or in a file named .env.
# They become part of URLs, so use letters and digits only. See docs/deployment.md.
name: tailwatch

x-tailwatch: &tailwatch
  build: .
  init: true
  restart: unless-stopped
  environment: &shared
    TAILWATCH_DATABASE_URL: postgresql://tailwatch:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@postgres:5432/tailwatch
    TAILWATCH_BROKER_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD}@redis:6379/0
    TAILWATCH_WORKERS: ${TAILWATCH_WORKERS:-2}
    TAILWATCH_JOB_MEMORY_GB: ${TAILWATCH_JOB_MEMORY_GB:-8}
    TAILWATCH_MAX_QUEUED_JOBS: ${TAILWATCH_MAX_QUEUED_JOBS:-1000}
  volumes:
    - kernel-cache:/var/cache/tailwatch
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  migrate:
    <<: *tailwatch
    command: [migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *tailwatch
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    environment: # See docs/access.md.
      <<: *shared
      TAILWATCH_PUBLIC_URL: "${TAILWATCH_PUBLIC_URL:-}"
      TAILWATCH_ALLOWED_HOSTS: "${TAILWATCH_ALLOWED_HOSTS:-api}"
      TAILWATCH_OIDC_ISSUER: "${TAILWATCH_OIDC_ISSUER:-}"
      TAILWATCH_OIDC_CLIENT_ID: "${TAILWATCH_OIDC_CLIENT_ID:-}"
      TAILWATCH_OIDC_CLIENT_SECRET: "${TAILWATCH_OIDC_CLIENT_SECRET:-}"
      TAILWATCH_OIDC_NAME_CLAIM: "${TAILWATCH_OIDC_NAME_CLAIM:-}"
      FORWARDED_ALLOW_IPS: "${FORWARDED_ALLOW_IPS:-127.0.0.1}"
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import http.client as h; c = h.HTTPConnection('127.0.0.1:8000'); c.request('GET', '/api/v1/ready'); assert c.getresponse().status == 200
      interval: 10s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *tailwatch
    command: [worker]
    healthcheck:
      test: [CMD, tailwatch, worker, --check]
      interval: 60s
      timeout: 30s
      start_period: 60s

  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: tailwatch
      POSTGRES_DB: tailwatch
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it sets itself up, the image answers on its socket alone.
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, tailwatch]
      interval: 5s
      retries: 20

  redis:
    image: redis:7.2
    restart: unless-stopped
    # Nothing is saved: the job table is the truth, and a lost message is sent again.
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set REDIS_PASSWORD}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      retries: 20

volumes:
  database:
  kernel-cache:
