# Needs Docker Compose 2.20 or later.
# One container:  KEELWATT_PASSWORD=... docker compose up -d --build
# With workers:   KEELWATT_PASSWORD=... CLUSTER_PASSWORD=... docker compose --profile cluster up -d --build
# CLUSTER_PASSWORD goes into URLs, so use only letters and digits. See docs/deployment.md.
name: keelwatt

x-settings: &settings
  KEELWATT_DATABASE_URL: ${CLUSTER_PASSWORD:+postgresql://keelwatt:${CLUSTER_PASSWORD}@postgres/keelwatt}
  KEELWATT_BROKER_URL: ${CLUSTER_PASSWORD:+redis://:${CLUSTER_PASSWORD}@redis:6379/0}
  KEELWATT_PARALLEL_RUNS: ${KEELWATT_PARALLEL_RUNS:-}
  KEELWATT_RUN_TIME_LIMIT_S: ${KEELWATT_RUN_TIME_LIMIT_S:-}
  KEELWATT_RUN_MEMORY_LIMIT_MB: ${KEELWATT_RUN_MEMORY_LIMIT_MB:-}
  KEELWATT_LOST_AFTER_S: ${KEELWATT_LOST_AFTER_S:-}
  KEELWATT_PREWARM: ${KEELWATT_PREWARM:-}
  KEELWATT_LIBRARY: ${KEELWATT_LIBRARY:+/library}

x-keelwatt: &keelwatt
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - data:/data
    # KEELWATT_LIBRARY is a folder on the host. Without it, an empty volume is mounted.
    - ${KEELWATT_LIBRARY:-no-library}:/library:ro

services:
  server:
    <<: *keelwatt
    ports: ["${PUBLISH:-8050}:8050"]
    environment:
      <<: *settings
      KEELWATT_PASSWORD: ${KEELWATT_PASSWORD:-}
      KEELWATT_PROXY_USER_HEADER: ${KEELWATT_PROXY_USER_HEADER:-}
      KEELWATT_NO_LOGIN: ${KEELWATT_NO_LOGIN:-}
      KEELWATT_ALLOWED_HOSTS: ${KEELWATT_ALLOWED_HOSTS:-}
      KEELWATT_TRUSTED_PROXIES: ${KEELWATT_TRUSTED_PROXIES:-}
      KEELWATT_URL_PREFIX: ${KEELWATT_URL_PREFIX:-}
      KEELWATT_MAX_UPLOAD_MB: ${KEELWATT_MAX_UPLOAD_MB:-}
      KEELWATT_FILL_EXAMPLES: ${KEELWATT_FILL_EXAMPLES:-}
    depends_on:
      postgres: {condition: service_healthy, required: false}
      redis: {condition: service_started, required: false}

  worker:
    <<: *keelwatt
    profiles: [cluster]
    command: [worker]
    environment: *settings
    healthcheck: {disable: true}
    deploy: {replicas: 2}
    depends_on:
      server: {condition: service_healthy}

  redis:
    profiles: [cluster]
    image: redis:7-alpine
    restart: unless-stopped
    # The queue is in the database, so Redis has nothing to keep.
    command: [redis-server, --save, "", --requirepass, "${CLUSTER_PASSWORD:-}"]

  postgres:
    profiles: [cluster]
    image: postgres:15-alpine
    restart: unless-stopped
    environment:
      POSTGRES_USER: keelwatt
      POSTGRES_PASSWORD: ${CLUSTER_PASSWORD:-}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, keelwatt]
      interval: 5s
      retries: 12

# A proxy on the host reaches the server from this gateway, so its address must not change.
networks:
  default:
    ipam:
      config:
        - subnet: ${NETWORK:-172.29.80}.0/24
          gateway: ${NETWORK:-172.29.80}.1

volumes:
  data:
  no-library:
  postgres:
