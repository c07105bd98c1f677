ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS build
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /src
COPY tools/install.sh tools/
COPY tools/packages/build.txt tools/packages/
RUN source tools/install.sh && install_packages build
COPY . .
RUN ./dev build && strip build/grouppath
# The packages that hold the libraries which the binary names, so that no list can fall behind.
RUN objdump -p build/grouppath | awk '$1 == "NEEDED" { print "*-linux-gnu*/" $2 }' \
    | xargs dpkg-query --search | cut -d: -f1 | sort -u >build/libraries.txt

FROM ${BASE}
RUN --mount=from=build,source=/src/build,target=/build \
    apt-get update -qq \
    && xargs -a /build/libraries.txt apt-get install -qq -y --no-install-recommends \
        ca-certificates curl \
    && apt-get clean && rm -rf /var/lib/apt/lists/* \
    && groupadd --gid 10001 grouppath \
    && useradd --uid 10001 --gid 10001 --home-dir /var/lib/grouppath --no-log-init grouppath \
    && install -d -o grouppath -g grouppath /var/lib/grouppath
COPY --from=build /src/build/grouppath /usr/local/bin/

USER 10001:10001
WORKDIR /var/lib/grouppath
# These addresses are open to other machines, so `serve` starts only with tokens or when told to
# allow anyone.
ENV GROUPPATH_LISTEN=0.0.0.0:50051 \
    GROUPPATH_HTTP=0.0.0.0:8080 \
    GROUPPATH_STORE=/var/lib/grouppath/store.db
EXPOSE 50051 8080
# A certificate would not name 127.0.0.1, and the check sends no secret.
HEALTHCHECK --interval=10s --timeout=3s --start-period=10s CMD ["/bin/sh", "-c", \
    "curl -fsS --insecure --noproxy '*' http${GROUPPATH_TLS_CERT:+s}://127.0.0.1:${GROUPPATH_HTTP##*:}/readyz"]
ENTRYPOINT ["grouppath"]
CMD ["serve"]
