"""Files that belong to another and lie beside it under its name, such as a `.prj`."""

import tempfile
import zipfile
from pathlib import Path, PurePosixPath

from littoral.readers.archives import extract
from littoral.readers.sources import SourceContext
from littoral.readers.text import MAX_NETCDF_BYTES, check_size


def find_beside(path: Path, suffix: str) -> Path | None:
    """For `bed.asc.gz` and `.prj`: `bed.asc.prj`, `bed.asc.gz.prj` or `bed.prj`, with the suffix in either case."""
    stems = [path.stem, path.name, *([Path(path.stem).stem] if path.suffix.lower() in (".gz", ".zip") else [])]
    candidates = (path.with_name(stem + ending) for stem in stems for ending in (suffix, suffix.upper()))
    return next((candidate for candidate in candidates if candidate.is_file()), None)


def extract_with_side_files(archive: zipfile.ZipFile, member: zipfile.ZipInfo, scratch: Path) -> Path:
    """Into a new folder under `scratch`."""
    folder, stem = Path(tempfile.mkdtemp(dir=scratch)), member.filename.rpartition(".")[0].lower()
    wanted = [it for it in archive.infolist() if it == member or (stem and it.filename.lower().startswith(f"{stem}."))]
    check_size(sum(it.file_size for it in wanted), Path(str(archive.filename)), MAX_NETCDF_BYTES)
    return {item: extract(archive, item, folder) for item in wanted}[member]


def note_beside(files: SourceContext, name: str, side_file: Path) -> None:
    """Make it an input of the scenario, like the file that the scenario calls `name`."""
    files.path(str(PurePosixPath(name.replace("\\", "/")).with_name(side_file.name)))
