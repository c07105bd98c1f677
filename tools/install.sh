# shellcheck shell=bash
# Installs what is missing, and nothing else. For scripts to source.

tools=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/grouppath

# install_debian PACKAGE[:ARCHITECTURE]…
install_debian() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Going on as if these packages were installed: $*" >&2
    return
  fi
  local package architecture missing=() as_root=()
  local -A installed=()
  while read -r package architecture; do
    installed[$package]=1
    installed[$package:$architecture]=1
  done < <(dpkg-query -W -f '${db:Status-Status} ${Package} ${Architecture}\n' |
    sed -n 's/^installed //p')
  for package; do
    [[ -v installed[$package] ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0

  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs sudo. Or, as root: apt-get update && apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" "$tools/install_without_services" "${missing[@]}" >&2
}

# install_packages LIST… installs the packages of tools/packages/LIST.txt. A line holds a package
# and, optionally, a command whose presence makes it unnecessary.
install_packages() {
  local list package provides wanted=()
  for list; do
    while read -r package provides; do
      if [[ -z $provides ]] || ! command -v "$provides" >/dev/null; then
        wanted+=("$package")
      fi
    done < <(grep -v -e '^#' -e '^$' "$tools/packages/$list.txt")
  done
  install_debian "${wanted[@]}"
}

# activate_python NAME REQUIREMENTS puts a virtual environment first on PATH. It lives in the
# cache, where all checkouts share it.
activate_python() {
  local venv=$cache/$1 requirements=$2 python=/usr/bin/python3
  [[ -x $python ]] || python=python3
  mkdir -p "$cache"
  (
    flock 9
    cmp -s "$requirements" "$venv/requirements.txt" && exit
    echo "Installing Python packages into $venv" >&2
    "$python" -m venv "$venv" &&
      "$venv/bin/pip" install --quiet --requirement "$requirements" >&2 &&
      cp "$requirements" "$venv/requirements.txt"
  ) 9>"$venv.lock"
  export PATH=$venv/bin:$PATH
}
