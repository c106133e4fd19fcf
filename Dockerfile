FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
# The lock file only constrains versions, so the tools for development stay out.
RUN python -m venv /opt/tailwatch \
    && /opt/tailwatch/bin/pip install --no-cache-dir --constraint requirements.lock .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home tailwatch \
    && install --directory --owner tailwatch --mode 700 /var/lib/tailwatch /var/cache/tailwatch
COPY --from=build /opt/tailwatch /opt/tailwatch
ENV PATH=/opt/tailwatch/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/tailwatch \
    TAILWATCH_DATA_DIR=/var/lib/tailwatch
USER tailwatch
WORKDIR /home/tailwatch
EXPOSE 8000
ENTRYPOINT ["tailwatch"]
CMD ["serve", "--host", "0.0.0.0"]
