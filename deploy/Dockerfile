# From the project's root: docker build -f deploy/Dockerfile -t ata .
ARG BUILDER=golang:1.26

FROM ${BUILDER} AS build
# An empty folder, from which a new volume takes its owner.
WORKDIR /out/var/lib/ata
WORKDIR /src
COPY . .
ARG VERSION=
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X github.com/ata/ata/internal/version.stamped=${VERSION}" -o /out/ata ./cmd/ata

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build --chown=65532:65532 /out/var/lib /var/lib
COPY --from=build /out/ata /usr/local/bin/ata
USER 65532:65532
ENV ATA_STATE_DIR=/var/lib/ata
VOLUME /var/lib/ata
WORKDIR /etc/ata
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["ata", "health", "-c", "/etc/ata/ata.yaml"]
ENTRYPOINT ["ata"]
CMD ["serve", "-c", "/etc/ata/ata.yaml"]
