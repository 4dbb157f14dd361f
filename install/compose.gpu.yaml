# NEO4J_PASSWORD=... docker compose -f install/compose.yaml -f install/compose.gpu.yaml up
services:
  neo4j:
    build:
      target: gpu
    platform: linux/amd64
    deploy:
      resources:
        reservations:
          devices:
            - driver: nvidia
              count: 1
              capabilities: [gpu]
