# Build from the repository's root: docker build --file docker/Dockerfile .
FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /app && /app/bin/pip install --no-cache-dir --constraint requirements.txt ".[production]"

FROM python:3.13-slim
RUN useradd --uid 10001 --create-home slewtrack \
    && install --directory --owner slewtrack --mode 700 /data /backups
COPY --from=build /app /app
ENV PATH=/app/bin:$PATH PYTHONUNBUFFERED=1 SLEWTRACK_DATA_DIR=/data SLEWTRACK_BACKUP_DIR=/backups
USER 10001
WORKDIR /home/slewtrack
VOLUME ["/data", "/backups"]
EXPOSE 8000
CMD ["slewtrack", "serve", "--host", "0.0.0.0"]
