# Web, workers and Redis: docker compose up --scale worker=2
x-rainquake: &rainquake
  build: .
  restart: unless-stopped
  environment:
    RAINQUAKE_REDIS_URL: redis://redis:6379/0
  volumes:
    - studies:/home/rainquake/studies
    # The copies of downloads, and the count of Open-Meteo's quota.
    - cache:/home/rainquake/cache
  depends_on:
    - redis

services:
  web:
    <<: *rainquake
    ports:
      - "127.0.0.1:8050:8050"
  worker:
    <<: *rainquake
    command: ["rainquake", "worker"]
    healthcheck:
      disable: true
  redis:
    image: redis:7-alpine
    restart: unless-stopped
    # Only entries that expire are evicted, which spares the queue.
    command: ["redis-server", "--save", "", "--maxmemory", "1gb", "--maxmemory-policy", "volatile-lru"]

volumes:
  cache:
  studies:
