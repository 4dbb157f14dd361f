# NEO4J_PASSWORD=... LIBTORCH=... docker compose -f install/compose.yaml -f install/compose.gpu.yaml up
services:
  neo4j:
    build:
      target: gpu
    volumes:
      - ${LIBTORCH:?Set LIBTORCH to an unpacked CUDA 12.8 build of libtorch 2.7.1}:/opt/libtorch:ro
    deploy:
      resources:
        reservations:
          devices:
            - driver: nvidia
              count: 1
              capabilities: [gpu]
