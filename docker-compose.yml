# docker compose up                                 the demo venue, and a client that trades on it
# docker compose --profile nats up nats xyz abc     two venues that share the classes, and NATS

x-strikeline: &strikeline
  image: strikeline
  pull_policy: never
  environment:
    # The default is no secret. It will do while the ports are published on 127.0.0.1 only.
    STRIKELINE_TOKEN: ${STRIKELINE_TOKEN:-local}

x-venue: &venue
  <<: *strikeline
  build:
    context: .
    args:
      BASE_IMAGE: ${BASE_IMAGE:-python:3.13-slim}
  healthcheck:
    test: ["CMD", "python", "/opt/strikeline/healthcheck.py"]
    interval: 2s
    retries: 15

services:
  venue:
    <<: *venue
    ports:
      - 127.0.0.1:9878:9878
      - 127.0.0.1:9879:9879
      - 127.0.0.1:9880:9880

  # Put your own tests here: they start only once the venue is healthy.
  test:
    <<: *strikeline
    command: ["order", "buy", "5", "XYZ", "--url", "http://venue:9880"]
    healthcheck:
      disable: true
    depends_on:
      venue:
        condition: service_healthy

  nats:
    profiles: [nats]
    image: nats:2
    command: ["--jetstream", "--store_dir", "/data"]
    volumes: ["nats:/data"]
    ports:
      - 127.0.0.1:4222:4222

  xyz:
    <<: *venue
    profiles: [nats]
    command: ["serve", "--classes", "XYZ", "--data", "/data", "--nats", "nats://nats:4222"]
    volumes: ["xyz:/data"]
    ports:
      - 127.0.0.1:9888:9878
      - 127.0.0.1:9889:9879
      - 127.0.0.1:9890:9880

  abc:
    <<: *venue
    profiles: [nats]
    command: ["serve", "--classes", "ABC,ZZZ", "--data", "/data", "--nats", "nats://nats:4222"]
    volumes: ["abc:/data"]
    ports:
      - 127.0.0.1:9898:9878
      - 127.0.0.1:9899:9879
      - 127.0.0.1:9900:9880

volumes:
  nats:
  xyz:
  abc:
