FROM node:20-bookworm AS libraries
WORKDIR /src
COPY Makefile package.json package-lock.json .npmrc ./
RUN make libraries

FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=libraries /src/internal/pages/static/lib internal/pages/static/lib
# COMMIT is for sources that have no .git folder. Only the paths named here count towards a modified tree,
# because .dockerignore leaves the others out.
ARG COMMIT
RUN commit=$(packaging/commit go.mod go.sum package.json package-lock.json assets cmd derivatives iiif internal metadata) \
    && CGO_ENABLED=0 go build -trimpath -ldflags "-X main.commit=$commit" -o /tapian ./cmd/tapian

FROM debian:bookworm-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates libturbojpeg0 libvips-tools libtiff-tools libopenjp2-tools poppler-utils \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data tapian \
    && install -d -m 700 -o tapian -g tapian /data
COPY --from=build /tapian /usr/local/bin/tapian
USER 10001:10001
ENV TAPIAN_DATA=/data TAPIAN_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["tapian"]
CMD ["serve"]
