# This has never been run. Put POSTGRES_PASSWORD, of letters and digits, in a .env file beside it.
# Any other setting in that file reaches the server too. Put a value that has a $ in single quotes.
name: mnemosyne

services:
  mnemosyne:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    init: true
    restart: unless-stopped
    stop_grace_period: 1m
    ports: ['127.0.0.1:3000:3000']
    env_file:
      - { path: .env, required: false }
    environment:
      # The port above and the volume below depend on these three.
      PORT: '3000'
      MNEMOSYNE_HOST: 0.0.0.0
      MNEMOSYNE_DATA_DIR: /data
      DATABASE_URL: postgresql://postgres:${POSTGRES_PASSWORD:?}@postgres/mnemosyne
      MNEMOSYNE_PUBLIC_URL: ${MNEMOSYNE_PUBLIC_URL:-http://localhost:3000}
      MNEMOSYNE_TRUSTED_PROXIES: ${MNEMOSYNE_TRUSTED_PROXIES:-}
    # This holds the root key, without which the database is lost.
    volumes: ['key:/data']
    depends_on:
      postgres: { condition: service_healthy }

  postgres:
    image: postgres:18
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_DB: mnemosyne
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    volumes: ['database:/var/lib/postgresql']
    healthcheck:
      test: pg_isready --host 127.0.0.1
      interval: 5s
      retries: 20

volumes:
  key:
  database:
