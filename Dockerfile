ARG BASE_IMAGE=python:3.13-slim

FROM ${BASE_IMAGE} AS build
# With no compiler to be had, the package falls back to pure Python.
RUN command -v cc || command -v gcc \
    || (apt-get update && apt-get install --yes --no-install-recommends gcc libc6-dev) \
    || echo "No C compiler, so this image will be slower"
RUN python -m venv /opt/strikeline
COPY . /source
RUN /opt/strikeline/bin/pip install --no-cache-dir --constraint /source/constraints.txt '/source[nats]'

FROM ${BASE_IMAGE}
RUN useradd --uid 10001 --no-create-home strikeline && install -d -o strikeline /data
COPY --from=build /opt/strikeline /opt/strikeline
COPY docker/healthcheck.py /opt/strikeline/healthcheck.py
ENV PATH=/opt/strikeline/bin:$PATH STRIKELINE_HOST=0.0.0.0 STRIKELINE_TOKEN_FILE=/tmp/strikeline-token
USER 10001
EXPOSE 9878 9879 9880
HEALTHCHECK --interval=2s --timeout=3s --start-period=10s --retries=5 \
    CMD ["python", "/opt/strikeline/healthcheck.py"]
# Blocked, a SIGTERM waits until Python can take it. The first process would otherwise lose it.
ENTRYPOINT ["env", "--block-signal=TERM", "strikeline"]
CMD ["serve"]
