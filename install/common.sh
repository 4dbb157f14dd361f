# shellcheck shell=bash
# Shared by the scripts that run from a checkout: builds what is missing or out of date.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

fail() {
  echo "Error: $*" >&2
  exit 1
}

maven() {
  command -v mvn >/dev/null || fail "Maven is not installed. Install Maven 3.8 or newer and a JDK 17 or newer."
  (cd "$root" && mvn --batch-mode --quiet -Dstyle.color=never "$@") >&2
}

# Prints the newest plugin jar for this machine, if there is one.
plugin_jar() {
  local platform newest="" jar
  case "$(uname -s)-$(uname -m)" in
    Darwin-*) platform=osx-aarch64 ;;
    Linux-*) platform=linux-$(uname -m) ;;
    *) platform=win-x86_64 ;;
  esac
  for jar in "$root"/procedures/target/neo4j-tawrmac-*-"$platform"*.jar; do
    if [[ -f $jar && (-z $newest || $jar -nt $newest) ]]; then newest=$jar; fi
  done
  echo "$newest"
}

# Whether a jar is missing, or older than the build or the sources of the given modules.
outdated() {
  local jar=$1 module
  shift
  [[ -f $jar ]] || return 0
  for module; do
    [[ -z $(find "$root/$module/pom.xml" "$root/$module/src/main" -type f -newer "$jar" -print -quit) ]] || return 0
  done
  return 1
}

build() {
  local launcher=("$root"/launcher/target/*.jar) benchmarks=("$root"/benchmarks/target/*.jar) server=("$root"/install/distribution/target/neo4j-5.*)
  if outdated "$(plugin_jar)" model procedures || outdated "${launcher[0]}" model launcher ||
    outdated "${benchmarks[0]}" benchmarks || [[ ! -d ${server[0]} ]]; then
    echo "Building. The first time, this downloads about 500 MB and takes a few minutes." >&2
    maven package -Dmaven.test.skip=true
  fi
}

# Builds the plugin jar alone.
build_plugin() {
  if outdated "$(plugin_jar)" model procedures; then
    echo "Building. The first time, this downloads about 500 MB and takes a few minutes." >&2
    maven --projects procedures --also-make package -Dmaven.test.skip=true
  fi
}

# Fetches a profile of install/distribution: browser or gds.
gather() {
  if [[ ! -d $root/install/distribution/target/$1 ]]; then
    echo "Fetching $1." >&2
    maven --projects install/distribution "-P$1" package
  fi
}

# What a caller may add to the JVM that launch starts.
java_options=()
first_on_class_path=""

# Runs a main class of the launcher or the benchmarks with the remaining arguments.
launch() {
  local terminal=false
  if [[ -t 1 ]]; then terminal=true; fi
  exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" -Dtawrmac.root="$root" -Dtawrmac.terminal=$terminal -Dfile.encoding=UTF-8 \
    ${java_options[@]+"${java_options[@]}"} \
    -cp "${first_on_class_path:+$first_on_class_path:}$root/launcher/target/classes:$root/benchmarks/target/classes:$root/launcher/target/lib/*" "$@"
}
