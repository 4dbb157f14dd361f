# shellcheck shell=bash
# Builds the GPU jar, and unpacks the CUDA build of PyTorch beside it. Needs common.sh.

# shellcheck disable=SC2154
gpu_build=$root/procedures/target/cuda/plugins
readonly DOWNLOAD_MB=2400 UNPACKED_MB=4000

gpu_jar() {
  local jar
  for jar in "$gpu_build"/neo4j-tawrmac-*.jar; do
    if [[ -f $jar ]]; then echo "$jar"; fi
  done | tail -n 1
}

megabytes_in() {
  if [[ -d $1 ]]; then du -sm "$1" 2>/dev/null | cut -f 1; else echo 0; fi
}

# Fails unless the disk of a folder, which need not exist yet, has this many MB free.
require_disk() {
  local folder=$1 free
  while [[ ! -d $folder ]]; do folder=$(dirname "$folder"); done
  free=$(df -Pk "$folder" | awk 'NR == 2 { print int($4 / 1024) }')
  ((free >= $2)) || fail "The CUDA build needs $2 MB of free disk in $folder, which has $free MB. Make room there."
}

build_gpu() {
  [[ $(uname -s)-$(uname -m) == Linux-x86_64 ]] || fail "--gpu works only on Linux on x86-64. Leave it out."
  # An interrupted build may leave a jar beside half of the libraries.
  local finished=$gpu_build.finished
  if [[ -f $finished && -f $(gpu_jar) ]] && ! outdated "$finished" model procedures; then return; fi
  rm -f "$finished"

  local repository download to_fetch to_unpack
  repository=$(cd "$root" && mvn --batch-mode -X --non-recursive validate | sed -n 's/.*Using local repository at //p') ||
    fail "Maven did not run. Install Maven 3.8 or newer and a JDK 17 or newer."
  download=$repository/ai/djl/pytorch/pytorch-native-cu124
  to_fetch=$((DOWNLOAD_MB - $(megabytes_in "$download")))
  to_unpack=$((UNPACKED_MB - $(megabytes_in "$gpu_build")))
  require_disk "$download" "$to_fetch"
  if [[ $(stat -c %d "$repository") == $(stat -c %d "$root") ]]; then ((to_unpack += to_fetch)) || true; fi
  require_disk "$gpu_build" "$to_unpack"

  echo "Building for CUDA. The first time, this downloads about $DOWNLOAD_MB MB and unpacks $UNPACKED_MB MB." >&2
  local script=$$ reporter status=0
  while sleep 5 && kill -0 "$script" 2>/dev/null; do
    echo "PyTorch: $(megabytes_in "$download") MB downloaded, $(megabytes_in "$gpu_build") MB unpacked"
  done >&2 &
  reporter=$!
  maven -Pcuda --projects procedures --also-make package || status=$?
  kill "$reporter"
  ((status == 0)) || fail "The CUDA build failed, and nothing was installed. Mend the cause above and run this again."
  touch "$finished"
}

# Builds for the GPU if --gpu is among the arguments.
build_gpu_if_asked() {
  if [[ " $* " == *" --gpu "* && " $* " != *" --help "* ]]; then build_gpu; fi
}
