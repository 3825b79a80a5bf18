#!/bin/sh
# Puts FJSP Desktop into this user's application menu, to run from the folder that this script is in.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
menu="${XDG_DATA_HOME:-$HOME/.local/share}/applications"
mkdir -p "$menu"
{
    grep -v -e '^Exec=' -e '^Icon=' "$here/fjsp-desktop.desktop"
    printf 'Exec="%s/fjsp-desktop" %%f\nIcon=%s/fjsp-desktop.png\n' "$here" "$here"
} >"$menu/fjsp-desktop.desktop"
echo "Added $menu/fjsp-desktop.desktop"
