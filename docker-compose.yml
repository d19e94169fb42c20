# The service on PostgreSQL. See docs/deploy.md.
name: bondledger

services:
  database:
    image: postgres:17
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: bondledger
      POSTGRES_DB: bondledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env; there is no default}
      POSTGRES_INITDB_ARGS: --data-checksums
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that runs during set-up listens only on a socket.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=bondledger", "--dbname=bondledger"]
      interval: 5s
      timeout: 5s
      retries: 12

  service:
    build: .
    restart: unless-stopped
    depends_on:
      database:
        condition: service_healthy
    environment:
      BONDLEDGER_DB: postgresql://bondledger@database/bondledger
      # Apart from the URL, so that any character may be in it.
      PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env; there is no default}
      BONDLEDGER_PUBLIC: ${BONDLEDGER_PUBLIC:-false}
      BONDLEDGER_ALLOW_WEBHOOKS_TO: ${BONDLEDGER_ALLOW_WEBHOOKS_TO:-}
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
    ports:
      - 127.0.0.1:8000:8000
    volumes:
      - service:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true

volumes:
  database:
  service:
