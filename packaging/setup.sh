# Sourced by run and test. Makes sure of the system libraries, .venv and the Python packages.
# Everything goes to standard error, so that it never mixes with a transcript.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
python=${PYTHON:-python3}

system_packages=(
  libportaudio2 libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 fonts-dejavu-core libx11-xcb1
  libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0
  libxcb-render-util0 libxcb-shape0 libxcb-sync1 libxcb-xfixes0 libxcb-xkb1
)

is_installed() { # Debian 13 has added t64 to some names
  [[ $(dpkg-query -W -f '${Status}' "$1" "$1t64" 2>/dev/null) == *'ok installed'* ]]
}

install_system_packages() {
  local missing=() package sudo=() answer=n
  if ! command -v apt-get >/dev/null; then
    if [[ $(uname) == Linux && ! -d $venv ]]; then
      echo "Starling needs your system's equivalents of these Debian packages: $*"
    fi
    return
  fi
  "$python" -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ((EUID)); then
    sudo=(sudo)
    echo "These system packages are missing: ${missing[*]}"
    if [[ -t 0 ]]; then read -rp 'Install them with sudo apt-get? [y/N] ' answer; fi
    if [[ $answer != [yY]* ]]; then
      echo "Going on without them. To install them: sudo apt-get install ${missing[*]}"
      return
    fi
  fi
  "${sudo[@]}" apt-get update -qq </dev/null || true
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null ||
    echo "They could not be installed, so the window or the microphone may not work."
}

install_python_packages() { # $1 is the extras, such as [test]
  local stamp=$venv/installed$1
  if cmp -s "$root/pyproject.toml" "$stamp" && [[ -x $venv/bin/starling ]]; then return; fi
  echo "Installing Starling's Python packages in .venv (first run only)"
  [[ -x $venv/bin/pip ]] || "$python" -m venv "$venv"
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --editable "$root$1" </dev/null
  cp "$root/pyproject.toml" "$stamp"
}

set_up() { # the extras, then any further system packages
  if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    echo "Starling needs Python 3.11 or later. Set PYTHON if it is not called python3."
    exit 1
  fi
  install_system_packages "${system_packages[@]}" "${@:2}"
  install_python_packages "$1"
} >&2
