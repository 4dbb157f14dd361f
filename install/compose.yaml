# NEO4J_PASSWORD=... docker compose -f install/compose.yaml up
services:
  neo4j:
    build:
      context: ..
      dockerfile: install/Dockerfile
      target: cpu
    # Without this, `up` keeps an image that holds an earlier jar.
    pull_policy: build
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to at least eight characters}
      NEO4J_server_memory_heap_max__size: 2g
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - data:/data

volumes:
  data:
