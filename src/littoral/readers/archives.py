"""The data files in a zipped download."""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from littoral.core.errors import InputError
from littoral.readers.text import (
    MAX_NETCDF_BYTES,
    NETCDF_MARKS,
    ZIP_MARK,
    check_size,
    open_zip,
    read_start,
    zipped_files,
)

_DOCUMENT = re.compile(
    r"(?i)^(?:read_?me|licen[cs]e|citation|manifest|metadat)|\.(?:pdf|html?|xml|json|md|docx?|png|jpe?g)$"
)


@dataclass
class Unpacked:
    paths: list[Path] = field(default_factory=list)
    origins: dict[Path, Path] = field(default_factory=dict)  # the archive that each temporary folder stands for

    def shown(self, path: Path) -> Path:
        """A path as the user knows it, such as download.zip/data.nc."""
        return self.origins[path.parent] / path.name if path.parent in self.origins else path


@contextmanager
def unpacked(paths: Sequence[Path], member: str | None) -> Iterator[Unpacked]:
    """The paths, with each archive replaced by its data files for as long as they are read."""
    found = Unpacked()
    try:
        for path in paths:
            found.paths += _members(path, member, found) if read_start(path).startswith(ZIP_MARK) else [path]
        if member is not None and not found.origins:
            raise InputError("only a zip archive has members", "Remove it.", file=paths[0], key="member")
        yield found
    except InputError as error:
        error.file = error.file and found.shown(Path(error.file))
        raise
    finally:
        for folder in found.origins:
            shutil.rmtree(folder, ignore_errors=True)


def is_document(name: str) -> bool:
    return bool(_DOCUMENT.search(name))


def extract(archive: zipfile.ZipFile, item: zipfile.ZipInfo, folder: Path) -> Path:
    """Only its name is kept, so that no member can lead out of the folder."""
    path = folder / re.sub(r'[\\:*?"<>|]', "_", PurePosixPath(item.filename).name)
    with archive.open(item) as source, path.open("wb") as target:
        shutil.copyfileobj(source, target)
    return path


def _members(path: Path, wanted: str | None, found: Unpacked) -> list[Path]:
    with open_zip(path, path) as archive:
        files = zipped_files(archive)
        if files is None:
            return [path]
        chosen = _chosen(archive, files, wanted, path)
        are_netcdf = all(_is_netcdf(archive, it) for it in chosen)
        check_size(sum(it.file_size for it in chosen), path, MAX_NETCDF_BYTES if are_netcdf else None)
        paths = []
        for item in chosen:
            folder = Path(tempfile.mkdtemp(prefix="littoral-"))
            found.origins[folder] = path
            paths.append(extract(archive, item, folder))
    return paths


def _chosen(
    archive: zipfile.ZipFile, files: list[zipfile.ZipInfo], wanted: str | None, path: Path
) -> list[zipfile.ZipInfo]:
    """Those that the user names, or else the only table, or all if they are NetCDF: one request may come as several."""
    names = {it: PurePosixPath(it.filename).name for it in sorted(files, key=lambda it: it.filename)}
    if wanted is None:
        chosen = [it for it, name in names.items() if not is_document(name)] or list(names)
        if len(chosen) == 1 or (chosen and all(_is_netcdf(archive, it) for it in chosen)):
            return chosen
    elif chosen := [it for it, name in names.items() if _fits(it.filename, wanted) or _fits(name, wanted)]:
        return chosen
    if not files:
        raise InputError("the archive is empty", "Download it again.", file=path)
    listed = ", ".join(it.filename for it in list(chosen or names)[:12])
    cause = f"the archive holds no '{wanted}'" if wanted else "the archive holds several files"
    remedy = f"Choose with member from: {listed}. A pattern such as '*.csv' joins them."
    raise InputError(cause, remedy, file=path, key="member")


def _fits(name: str, wanted: str) -> bool:
    return name.lower() == wanted.lower() or fnmatchcase(name.lower(), wanted.lower())


def _is_netcdf(archive: zipfile.ZipFile, item: zipfile.ZipInfo) -> bool:
    with archive.open(item) as stream:
        return stream.read(4).startswith(NETCDF_MARKS)
