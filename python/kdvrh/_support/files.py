"""Paths that users give, and files that appear whole or not at all."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NoReturn

PathLike = str | os.PathLike[str]

DESCRIPTOR_FOLDERS = ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")
MOST_LINKS = 40  # as many as Linux follows
WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def as_path(name: str, value: object) -> Path:
    """Return `value` as a path, refusing anything else."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{name} must be a file name or a Path, not {type(value).__name__}")
    return Path(value)


def require_writable(path: Path) -> None:
    """Refuse a read-only file, which a rename would replace all the same.

    Root may write to anything, so for root a file is read-only if nobody has the right to write.
    """
    if not path.is_file() or _descriptor(path) is not None:
        return
    if not (path.stat().st_mode & WRITE_BITS and os.access(path, os.W_OK)):
        advice = "the file is read-only; make it writable, or choose another name"
        raise PermissionError(errno.EACCES, advice, str(path))


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a new file that takes the place of `path` once it is complete and on the disk.

    A device, a pipe or an open stream such as /dev/stdout is written to instead.
    """
    try:
        if (descriptor := _descriptor(path)) is not None:
            for printed in filter(None, (sys.stdout, sys.stderr)):
                printed.flush()
            with io.BufferedWriter(_Onwards(descriptor, "w", closefd=False)) as stream:
                yield stream
        elif path.exists() and not path.is_file():
            with path.open("wb") as stream:
                yield stream
        else:
            require_writable(path)
            with _drafting(Path(os.path.realpath(path))) as draft:
                yield draft
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None


def _descriptor(path: Path) -> int | None:
    """Return the file descriptor of this process that `path` leads to, if there is one."""
    folders = set(map(os.path.realpath, DESCRIPTOR_FOLDERS))
    for _ in range(MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) in folders:
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


class _Onwards(io.FileIO):
    """A stream that does not seek: if it appends, a writer that went back would corrupt it."""

    def seekable(self) -> bool:
        return False

    def tell(self) -> NoReturn:
        raise io.UnsupportedOperation("tell")


@contextmanager
def _drafting(target: Path) -> Iterator[BinaryIO]:
    old = target.stat() if target.exists() else None
    draft = target.with_name(f".kdvrh-{os.urandom(6).hex()}.tmp")
    mode = 0o666 if old is None else 0o600  # private until it has the old file's rights
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if old is not None:
            _inherit(draft, old)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _inherit(draft: Path, old: os.stat_result) -> None:
    """Give the draft the old file's group, owner and rights, as far as this process may."""
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    mode = stat.S_IMODE(old.st_mode)
    if draft.stat().st_gid != old.st_gid:  # another group gets only what everybody had
        mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    draft.chmod(mode)
