# shellcheck shell=bash
# Links the other plugins into the folder that Neo4j reads, beside this one. The official image
# sources this file just before it starts Neo4j, when it has fetched those in NEO4J_PLUGINS.

link_other_plugins() {
  local from=${TAWRMAC_MOUNTED_PLUGINS:-/plugins} to jar
  to=$(dirname "${BASH_SOURCE[0]}")/plugins
  [[ -d $from ]] || from=$NEO4J_HOME/plugins
  # A restarted container still has the links of its last start.
  find "$to" -maxdepth 1 -type l -delete
  for jar in "$from"/*.jar; do
    if [[ ${jar##*/} == neo4j-tawrmac-* ]]; then
      echo "Warning: $jar is not loaded, as the image has its own copy of the plugin." >&2
    elif [[ -f $jar ]]; then
      ln -s "$jar" "$to/"
    fi
  done
}

link_other_plugins
