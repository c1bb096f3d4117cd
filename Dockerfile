# .ci/replay-dockerfile runs these same commands without Docker. It knows only the instructions
# used here, and paths under /opt and /data.
FROM python:3.11-slim

# Kernels are compiled for a generic processor, so that they load on any machine that runs the image.
ENV PATH=/opt/keelwatt/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/kernels \
    NUMBA_CPU_NAME=generic \
    PYTHONUNBUFFERED=1

WORKDIR /opt/source
COPY requirements.txt ./
RUN python3 -m venv /opt/keelwatt \
    && pip install --no-cache-dir --requirement requirements.txt
COPY . ./
# numba reads its cache only from a folder that it may write to. Another user works on a copy.
RUN pip install --no-cache-dir --no-deps . \
    && useradd --uid 10001 --user-group --no-create-home --home-dir /data keelwatt \
    && mkdir --mode 700 /data \
    && mkdir --mode 755 /opt/kernels \
    && chown keelwatt:keelwatt /data /opt/kernels

USER 10001:10001
WORKDIR /data
RUN keelwatt compile

ENV KEELWATT_DATA_DIR=/data \
    KEELWATT_HOST=0.0.0.0 \
    KEELWATT_PORT=8050
VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['KEELWATT_PORT'])); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["keelwatt"]
CMD ["serve"]
