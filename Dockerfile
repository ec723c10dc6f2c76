FROM rust:1.95-bookworm AS build
RUN apt-get update && apt-get install -y --no-install-recommends libpq-dev
WORKDIR /src
COPY . .
RUN cargo install --locked --path server --root /usr/local

# The image holds no Postgres: give it DATABASE_URL.
FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates libpq5 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 doorward \
    && install -d -o doorward -m 700 /var/lib/doorward
COPY --from=build /usr/local/bin/doorward /usr/local/bin/
USER doorward
# Mount a doorward.toml here.
WORKDIR /etc/doorward
ENV DOORWARD_LISTEN=0.0.0.0:8080 DOORWARD_DATA_DIR=/var/lib/doorward
VOLUME /var/lib/doorward
EXPOSE 8080
ENTRYPOINT ["doorward"]
CMD ["serve"]
