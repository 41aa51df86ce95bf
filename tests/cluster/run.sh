#!/usr/bin/env bash
# Runs both cluster profiles through a real one-node Slurm. Needs root, on Debian. Installs Slurm and
# munge if they are missing.
#
# A Slurm client without a configuration asks DNS for its controller, and the Slurm plugin calls one
# at every Snakemake start. So the plugins get an environment of their own, and it, the clients and
# the daemons run only in a private namespace, which takes every process with it when it ends.
set -euo pipefail
cd "$(dirname "$0")/../.."

isolated() { unshare --net --mount --pid --fork --kill-child --mount-proc "$@"; }

if ! command -v slurmctld > /dev/null || ! command -v munged > /dev/null || ! command -v ip > /dev/null; then
  export DEBIAN_FRONTEND=noninteractive
  packages=(--yes --quiet --no-install-recommends slurm-wlm munge iproute2)
  apt-get update --quiet
  apt-get install --download-only "${packages[@]}"
  # An empty /run hides the host's service manager from the packages' scripts.
  isolated sh -c 'mount -t tmpfs none /run && apt-get install --no-download "$@"' - "${packages[@]}"
fi

# The plugins, on top of the packages in .venv.
site() { "$1/bin/python" -c 'import site; print(site.getsitepackages()[0])'; }
.venv/bin/python -m venv --without-pip .venv-cluster
echo "import site; site.addsitedir('''$(site .venv)''')" > "$(site .venv-cluster)/main.pth"
.venv-cluster/bin/python -m pip install --quiet --constraint requirements.txt \
  --requirement tests/cluster/requirements.txt

isolated bash tests/cluster/with_slurm.sh \
  .venv-cluster/bin/python -m pytest -n 3 tests/cluster/checks.py "$@"
