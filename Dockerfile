FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/home/rainquake/numba \
    RAINQUAKE_CACHE=/home/rainquake/cache \
    RAINQUAKE_STUDIES=/home/rainquake/studies

WORKDIR /build
COPY requirements.txt requirements-cluster.txt requirements-waveforms.txt ./
# obspy has no wheel for Linux on ARM, so there pip compiles it.
RUN [ "$(uname -m)" = x86_64 ] || (apt-get update && apt-get install -y --no-install-recommends gcc libc6-dev && rm -r /var/lib/apt/lists)
RUN pip install --no-cache-dir --requirement requirements.txt --requirement requirements-cluster.txt --requirement requirements-waveforms.txt
COPY . .
RUN pip install --no-cache-dir --no-deps .

RUN useradd --create-home rainquake
USER rainquake
WORKDIR /home/rainquake
# The first forecast compiles the model's loops, so that no container has to.
RUN mkdir cache studies && rainquake forecast > /dev/null
VOLUME /home/rainquake/studies

EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=40s \
    CMD ["python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8050/health', timeout=4)"]
CMD ["gunicorn", "rainquake.app:server", "--preload", "--bind", "0.0.0.0:8050", "--workers", "2", "--threads", "8", "--timeout", "120"]
