# The official image with the plugin. Not run by the maintainers: see docs/operations.md.
FROM neo4j:5.26-community AS base
ENV NEO4J_dbms_usage__report_enabled=false

# Build the jar first: mvn package -DskipTests
FROM base AS cpu
ARG PLATFORM=linux-x86_64
COPY --chown=neo4j:neo4j procedures/target/neo4j-tawrmac-*-${PLATFORM}.jar /var/lib/neo4j/plugins/

# Build the jar and its PyTorch first: mvn package -Pcuda
FROM base AS gpu
COPY --chown=neo4j:neo4j procedures/target/cuda/plugins/ /var/lib/neo4j/plugins/
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility
