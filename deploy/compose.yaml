# Two replicas on PostgreSQL, behind HAProxy. docs/deployment.md says how to start them.
name: grouppath

services:
  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: grouppath
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=grouppath]
      interval: 2s
      retries: 30

  replica:
    build: ..
    image: grouppath:0.1.0
    restart: unless-stopped
    depends_on:
      database:
        condition: service_healthy
    deploy:
      replicas: 2
      resources:
        # A replica sizes its workers and its memory budget from these.
        limits:
          cpus: "2"
          memory: 4G
    environment:
      GROUPPATH_STORE: postgresql://grouppath@database/grouppath
      GROUPPATH_TOKENS: /var/lib/grouppath/tokens.txt
      GROUPPATH_DRAIN_SECONDS: "20"
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    stop_grace_period: 30s
    volumes:
      - tokens:/var/lib/grouppath
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  balancer:
    image: haproxy:2.6
    restart: unless-stopped
    depends_on: [replica]
    environment:
      REPLICAS: replica
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    # Without TLS tokens travel in the clear, so only this machine may connect.
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:8080:8080
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

volumes:
  database:
  tokens:
