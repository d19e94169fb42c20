FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/bondledger \
    && /opt/bondledger/bin/pip install --no-cache-dir -c constraints.txt ".[postgres,frames]"

FROM python:3.13-slim
COPY --from=build /opt/bondledger /opt/bondledger
RUN useradd --uid 10001 --no-create-home --home-dir /data bondledger && install -d -o bondledger -m 700 /data
USER 10001
WORKDIR /data
# /data holds the key that signs checkpoints, and the ledger too unless BONDLEDGER_DB names another place.
VOLUME /data
ENV PATH=/opt/bondledger/bin:$PATH XDG_CONFIG_HOME=/data/config BONDLEDGER_HOST=0.0.0.0 BONDLEDGER_PORT=8000
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, os, sys; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['BONDLEDGER_PORT'])); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["bondledger"]
CMD ["serve"]
