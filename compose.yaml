# Put both secrets in .env, each made with: openssl rand -hex 24
# Then: docker compose up -d && docker compose logs stile
services:
  stile:
    build: .
    restart: unless-stopped
    ports: ["127.0.0.1:8080:8080"]
    environment:
      STILE_DATABASE_URL: mysql://stile:${DATABASE_PASSWORD:?set it in .env}@database:3306/stile
      STILE_SECRET_KEY: ${STILE_SECRET_KEY:?set it in .env}
      STILE_PUBLIC_URL: ${STILE_PUBLIC_URL:-}
      STILE_ADMIN_TOKEN: ${STILE_ADMIN_TOKEN:-}
      STILE_TRUSTED_PROXIES: ${STILE_TRUSTED_PROXIES:-}
    # Running streams get five minutes to finish.
    stop_grace_period: 330s
    depends_on:
      database: {condition: service_healthy}
  database:
    image: mariadb:10.11
    restart: unless-stopped
    environment:
      MARIADB_DATABASE: stile
      MARIADB_USER: stile
      MARIADB_PASSWORD: ${DATABASE_PASSWORD:?set it in .env}
      MARIADB_RANDOM_ROOT_PASSWORD: "yes"
    volumes: ["database:/var/lib/mysql"]
    healthcheck:
      test: [CMD, healthcheck.sh, --connect, --innodb_initialized]
      interval: 5s
      retries: 20
volumes:
  database:
