# For Docker, with or without BuildKit, Podman and buildah. So it has no SHELL, which the OCI format
# ignores, and no options on RUN, which need BuildKit.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /src
COPY tools/install.sh tools/install_without_services tools/
COPY tools/packages/build.txt tools/packages/
RUN ["bash", "-c", "source tools/install.sh && install_packages build"]
COPY . .
# The number of compilers that run at once. The default is one for each core.
ARG CMAKE_BUILD_PARALLEL_LEVEL
RUN ./dev build && strip build/grouppath && tools/library_packages build/grouppath >libraries.txt

FROM ${BASE}
COPY --from=build /src/libraries.txt /usr/local/share/grouppath/
RUN apt-get update -qq \
    && xargs -a /usr/local/share/grouppath/libraries.txt \
        apt-get install -qq -y --no-install-recommends ca-certificates curl \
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
