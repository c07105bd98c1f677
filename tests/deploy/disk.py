"""A small file system of a test's own, which really fills."""

import errno
import functools
import os
import subprocess
import tempfile
from pathlib import Path

MIB = 1 << 20


@functools.cache
def can_mount() -> bool:
    """Only root may, and in a container often not even root."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            Disk(Path(folder), MIB).remove()
        except subprocess.CalledProcessError:
            return False
    return True


class Disk:
    def __init__(self, folder: Path, size: int) -> None:
        self.folder = folder
        folder.mkdir(exist_ok=True)
        mount = "mount", "-t", "tmpfs", "-o", f"size={size}", "tmpfs", folder
        subprocess.run(mount, check=True, capture_output=True)

    def remove(self) -> None:
        subprocess.run(["umount", "--lazy", self.folder], check=True)

    def free(self) -> int:
        disk = os.statvfs(self.folder)
        return disk.f_bavail * disk.f_frsize

    def fill(self) -> None:
        """Takes every free block, as another program might."""
        with open(self.folder / "filler", "ab") as filler:
            # In steps: an allocation that loses one block to another writer is undone as a whole.
            while step := min(self.free(), MIB):
                try:
                    os.posix_fallocate(filler.fileno(), os.fstat(filler.fileno()).st_size, step)
                except OSError as error:
                    if error.errno != errno.ENOSPC:
                        raise

    def unfill(self) -> None:
        (self.folder / "filler").unlink()
