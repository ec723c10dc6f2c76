# Copy .env.example to .env, fill in its first three values, then: docker compose up
services:
  doorward:
    build: .
    env_file: .env
    environment:
      DATABASE_URL: postgres://doorward:${POSTGRES_PASSWORD}@postgres/doorward
    ports: ["127.0.0.1:8080:8080"]
    volumes: [spool:/var/lib/doorward]
    depends_on:
      postgres: { condition: service_healthy }
    # Longer than shutdown_timeout, so that the audit log is written out.
    stop_grace_period: 50s
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: doorward
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=doorward]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  postgres:
  spool:
