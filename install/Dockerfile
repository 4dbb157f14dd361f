# The official image with the plugin. Not run by the maintainers: see docs/operations.md.
# Build the jar first: mvn package -DskipTests
FROM neo4j:5.26-community AS cpu
ARG PLATFORM=linux-x86_64
COPY --chown=neo4j:neo4j procedures/target/neo4j-tawrmac-*-${PLATFORM}.jar /var/lib/neo4j/plugins/
ENV NEO4J_dbms_usage__report_enabled=false

# Loads a CUDA 12.8 build of libtorch 2.7.1, which compose.gpu.yaml mounts.
FROM cpu AS gpu
ENV NEO4J_server_tawrmac_libtorch__path=/opt/libtorch/lib \
    LD_LIBRARY_PATH=/opt/libtorch/lib \
    NVIDIA_DRIVER_CAPABILITIES=compute,utility
