# shellcheck shell=bash
# Clean Debian systems in folders of the cache, to build and test in. For scripts to source. It
# needs root.

# shellcheck source=tools/install.sh
source "$(dirname "${BASH_SOURCE[0]}")/install.sh"
roots=$cache/roots

# The address from which this machine's apt takes Debian itself.
debian_mirror() {
  # shellcheck disable=SC2016 # apt fills in the field.
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p
}

# make_root NAME SUITE installs a minimal Debian in $roots/NAME, unless that has been done.
make_root() {
  local root=$roots/$1 suite=$2 mirror
  [[ -d $root ]] && return
  install_debian debootstrap debian-archive-keyring
  # A fresh container has no package lists, and so knows no mirror.
  [[ -n $(debian_mirror) ]] || apt-get update -qq >&2
  mirror=$(debian_mirror)
  if [[ -z $mirror ]]; then
    echo "apt has no source for Debian itself, so there is no mirror to install $suite from." >&2
    return 1
  fi
  echo "Installing Debian $suite into $root" >&2
  rm -rf "$root.partial"
  mkdir -p "$root.partial"
  # What debootstrap mounts goes away with the namespace, even if it is killed.
  unshare --mount debootstrap --variant=minbase "$suite" "$root.partial" "$mirror" >/dev/null
  rm -f "$root.partial"/var/cache/apt/archives/*.deb
  apt-config dump Acquire::http Acquire::https >"$root.partial/etc/apt/apt.conf.d/50host"
  mv "$root.partial" "$root"
}

# copy_root FROM NAME starts a root as a copy of another, unless that has been done.
copy_root() {
  [[ -d $roots/$2 ]] && return
  rm -rf "$roots/$2.partial"
  cp --archive "$roots/$1" "$roots/$2.partial"
  mv "$roots/$2.partial" "$roots/$2"
}

# in_root NAME COMMAND… runs a command in the root's /src. It shares this machine's network, and
# nothing that it mounts or starts outlives it.
in_root() {
  local root=$roots/$1
  shift
  mkdir -p "$root/src" "$root/usr/local/share/ca-certificates"
  cp --remove-destination /etc/resolv.conf /etc/hosts "$root/etc"
  # This machine may reach its registries through an authority of its own.
  if [[ -d /usr/local/share/ca-certificates ]]; then
    cp -rL /usr/local/share/ca-certificates "$root/usr/local/share"
  fi
  # Unlike chroot, pivot_root lets the command make namespaces of its own. The shell stays, to reap
  # orphans as process 1 must.
  # shellcheck disable=SC2016 # The inner shell expands these.
  env -u XDG_CACHE_HOME -u TMPDIR HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin \
    unshare --mount --pid --kill-child bash -ec '
      mount --bind "$0" "$0"
      cd "$0"
      mount -t proc proc proc
      mount --rbind /dev dev
      mount --rbind /sys sys
      pivot_root . .
      umount --lazy .
      cd /src
      "$@"
      exit' "$root" "$@"
}

# copy_project NAME makes the root's /src the same as this checkout, but leaves its build folder.
# Only a file whose content differs gets a new time, so a build goes on from any checkout's.
copy_project() {
  install_debian rsync
  rsync --recursive --links --perms --checksum --delete --exclude /.git --exclude '/build*' \
    --filter ':- .gitignore' "$tools/../" "$roots/$1/src"
}
