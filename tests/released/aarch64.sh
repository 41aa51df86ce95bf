#!/usr/bin/env bash
# Runs the golden cells on an emulated aarch64 CPU, to check that they keep their digits there.
# Arguments go to pytest. For example, `-k "keeps_its_digits and learn"` picks a few cells.
#
# It needs Debian, but not root. The emulator, an arm64 Python and the wheels come from the sources
# that apt and pip are set up to use, and are unpacked into .venv-aarch64. Nothing is installed on
# the system. Delete that folder to fetch them anew.
set -euo pipefail
cd "$(dirname "$0")/../.."
folder=$PWD/.venv-aarch64

if ! command -v apt-get > /dev/null; then
  echo "The aarch64 test needs Debian, because it gets its emulator and its Python with apt." >&2
  exit 2
fi

# unpack ARCHITECTURE TARGET PACKAGE... extracts Debian packages and their dependencies into TARGET.
unpack() {
  local architecture=$1 target=$2 state=$folder/apt
  shift 2
  [[ -d $target ]] && return
  rm -rf "$state" "$target.partial"
  mkdir -p "$state/lists/partial" "$state/archives/partial"
  # apt gets a state of its own, in which no package is installed, so it fetches every dependency.
  # Its hooks are cleared, because they would update or clean the system's caches.
  touch "$state/status"
  cat > "$state/apt.conf" << END
Dir::State "$state";
Dir::State::status "$state/status";
Dir::Cache "$state";
Dir::Log "$state";
APT::Architecture "$architecture";
#clear APT::Architectures;
APT::Architectures { "$architecture"; };
#clear APT::Update;
END
  local apt=(apt-get --config-file "$state/apt.conf" --quiet --quiet)
  "${apt[@]}" update
  "${apt[@]}" install --download-only --no-install-recommends "$@"
  for package in "$state"/archives/*.deb; do
    dpkg -x "$package" "$target.partial"
  done
  # TARGET appears only when it is complete, so an interrupted run starts this step again.
  mv "$target.partial" "$target"
  rm -rf "$state"
}

unpack "$(dpkg --print-architecture)" "$folder/qemu" qemu-user-static
unpack arm64 "$folder/root" python3 libstdc++6
python=("$folder/qemu/usr/bin/qemu-aarch64-static" -L "$folder/root" "$folder/root/usr/bin/python3" -s)

# These are the packages that the golden cells import. They are fetched again when the pinned
# versions or this list change. pip matches platform tags exactly, so each one is named.
packages=(cloudpickle matplotlib networkx numba numpy pandas pyarrow pydantic pytest python-calamine)
packages+=(pyyaml scipy tqdm)
wanted=$(echo "${packages[@]}" | cat - requirements.txt)
if [[ ! -f $folder/site/wanted || $(< "$folder/site/wanted") != "$wanted" ]]; then
  rm -rf "$folder/site"
  version=$("${python[@]}" -c 'import sysconfig; print(sysconfig.get_python_version())')
  .venv/bin/python -m pip install --quiet --target "$folder/site" --only-binary :all: \
    --python-version "$version" --platform manylinux2014_aarch64 \
    --platform=manylinux_2_{17..28}_aarch64 --constraint requirements.txt "${packages[@]}"
  echo "$wanted" > "$folder/site/wanted"
fi

export PYTHONPATH=$folder/site NUMBA_CACHE_DIR=$folder/kernels
"${python[@]}" -c 'import platform; print("Emulating", platform.machine())'
exec "${python[@]}" -m pytest tests/released/test_revisions.py -k keeps_its_digits "$@"
