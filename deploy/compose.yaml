# Logherd at its scaled size, on one machine. docs/guides/install.md says how to start it.
name: logherd

x-settings: &settings
  LOGHERD_PUBLIC_URL: ${PUBLIC_URL:-http://127.0.0.1:5080}
  LOGHERD_ADMIN_TOKEN: ${ADMIN_TOKEN:?Set it in deploy/.env}
  LOGHERD_DATABASE: postgresql://logherd:${POSTGRES_PASSWORD:?Set it in deploy/.env}@postgres/logherd
  LOGHERD_AMQP: amqp://logherd:${RABBITMQ_PASSWORD:?Set it in deploy/.env}@rabbitmq
  LOGHERD_AMQP_QUORUM: "true"
  LOGHERD_S3_BUCKET: logherd
  LOGHERD_S3_URL: http://s3:8333
  AWS_ACCESS_KEY_ID: logherd
  AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY:?Set it in deploy/.env}

x-logherd: &logherd
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  stop_grace_period: 45s
  depends_on:
    postgres:
      condition: service_healthy
    # Logherd waits for these two by itself.
    rabbitmq:
      condition: service_started
    s3:
      condition: service_started

services:
  api:
    <<: *logherd
    environment:
      <<: *settings
      LOGHERD_ROLES: api
    ports:
      - 127.0.0.1:5080:5080

  consumer:
    <<: *logherd
    environment:
      <<: *settings
      LOGHERD_ROLES: consumer

  worker:
    <<: *logherd
    environment:
      <<: *settings
      LOGHERD_ROLES: worker

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: logherd
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that makes the database at the first start listens only on a Unix socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=logherd]
      interval: 2s
      retries: 60

  rabbitmq:
    image: rabbitmq:4
    restart: unless-stopped
    # RabbitMQ keeps its queues under its host's name.
    hostname: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: logherd
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD}
    ports:
      - 127.0.0.1:5672:5672
    volumes:
      - rabbitmq:/var/lib/rabbitmq

  s3:
    image: chrislusf/seaweedfs:4.00
    restart: unless-stopped
    command: [server, -s3]
    environment:
      AWS_ACCESS_KEY_ID: logherd
      AWS_SECRET_ACCESS_KEY: ${S3_SECRET_KEY}
    volumes:
      - s3:/data

volumes:
  postgres:
  rabbitmq:
  s3:
