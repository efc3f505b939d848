"""Telling network and synced folders, on which SQLite's locks cannot be trusted."""

import re
from contextlib import suppress
from pathlib import Path

MOUNTS = Path("/proc/mounts")
_SYNCED = re.compile(
    r"(?i)[\\/](onedrive( ?-[^\\/]+)?|dropbox( \([^\\/]+\))?|google ?drive|my drive|meu drive|icloud ?drive"
    r"|mobile documents|cloudstorage|nextcloud)([\\/]|$)"
)
_WINDOWS_SHARE = re.compile(r"(?i)(\\\\|//)(\?\\unc\\|[^?.])")
_NETWORK_SYSTEMS = re.compile(r"nfs\d?|cifs|smb\w*|afs|davfs|ceph|fuse\.(sshfs|rclone|glusterfs|gvfsd-fuse)")


def is_shared(real_path: str) -> bool:
    """By its name, and on Linux by what it is mounted from. Windows gives a mapped drive as its share."""
    by_name = _SYNCED.search(real_path) or _WINDOWS_SHARE.match(real_path)
    return bool(by_name or _NETWORK_SYSTEMS.fullmatch(_file_system(real_path)))


def _file_system(real_path: str) -> str:
    systems = {}
    with suppress(OSError, ValueError):
        for line in MOUNTS.read_text(encoding="utf-8", errors="replace").splitlines():
            _, folder, system, *_ = line.split()
            systems[Path(folder.replace("\\040", " "))] = system
    return next(
        (systems[each] for each in (Path(real_path), *Path(real_path).parents) if each in systems), ""
    )
