# The official image with the plugin. Not run by the maintainers: see docs/operations.md.
FROM neo4j:5.26-community AS base
ENV NEO4J_dbms_usage__report_enabled=false
# The plugin lies outside /var/lib/neo4j. The official image changes the owner of that folder at
# each start, which would copy PyTorch into every container, and it ignores the plugins there once
# /plugins is mounted.
ENV NEO4J_server_directories_plugins=/opt/tawrmac/plugins
ENV EXTENSION_SCRIPT=/opt/tawrmac/link-plugins.sh
COPY --chmod=755 install/docker/check-jar install/docker/link-plugins.sh /opt/tawrmac/

FROM base AS cpu-amd64
COPY --chmod=755 procedures/target/neo4j-tawrmac-*-linux-x86_64.jar /opt/tawrmac/plugins/

FROM base AS cpu-arm64
COPY --chmod=755 procedures/target/neo4j-tawrmac-*-linux-aarch64.jar /opt/tawrmac/plugins/

# A COPY whose wildcard matches nothing succeeds, so each image checks for its jar. The folder is
# writable by all, as link-plugins.sh runs as whichever user starts the container.
FROM cpu-${TARGETARCH} AS cpu
RUN /opt/tawrmac/check-jar /opt/tawrmac/plugins "linux-$(uname -m)" && chmod 1777 /opt/tawrmac/plugins

FROM base AS gpu
COPY --chmod=755 procedures/target/cuda/plugins/ /opt/tawrmac/plugins/
RUN /opt/tawrmac/check-jar /opt/tawrmac/plugins "linux-$(uname -m)" --gpu && chmod 1777 /opt/tawrmac/plugins
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility
