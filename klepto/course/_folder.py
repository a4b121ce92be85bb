"""Replacing the course's files in a folder where people may have been working."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from klepto._support.files import write_whole

MANIFEST_VERSION = 1
RECORD = ".klepto-course.json"


@dataclass(frozen=True)
class Folder:
    """A folder with a record of the hash of each file that the command wrote there."""

    path: Path
    force: bool
    replaces: tuple[str, ...]
    """Patterns for earlier files that go even if no new file takes their place."""

    def refuse_edited(self, names: Iterable[str]) -> list[str]:
        """Raise if writing these would lose someone's work. Return the files that would go."""
        stale = [path for pattern in self.replaces for path in sorted(self.path.glob(pattern))]
        touched = dict.fromkeys([*(p.relative_to(self.path).as_posix() for p in stale), *names])
        for path in (self.path / name for name in touched):
            for obstacle in [path] if path.is_dir() else filter(Path.is_file, path.parents):
                kind = "folder" if obstacle.is_dir() else "file"
                raise ValueError(f"The {kind} {obstacle} is in the way. Move it, or change --out.")
        present = [name for name in touched if (self.path / name).exists()]
        known = self._recorded()
        edited = [name for name in present if _hash(self.path / name) not in known.get(name, [])]
        if edited and not self.force:
            listed = "".join(f"\n  {self.path / name}" for name in edited)
            raise ValueError(
                f"Nothing was written. These files were edited, or came from elsewhere:{listed}\n"
                "Move them, choose another --out, or add --force to lose them."
            )
        return present

    def write(self, files: dict[str, str]) -> None:
        """Put all of the files in place, or none.

        Old files leave in the order of `replaces`, and new ones arrive in the order given. So the
        answer key can be first out and last in, and not even a power cut leaves a wrong one.
        """
        self.path.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=self.path))
        moved: list[tuple[Path, Path]] = []
        known = self._recorded()
        try:
            for name, text in files.items():
                write_whole(scratch / "new" / name, text)
            hashes = {name: [_hash(scratch / "new" / name)] for name in files}
            present = self.refuse_edited(files)  # again, since the notebooks took a while to run
            # Until the last move, either the old or the new content counts as untouched.
            self._record(known | {name: known.get(name, []) + hashes[name] for name in files})
            moves = [(self.path / name, scratch / "old" / name) for name in present]
            moves += [(scratch / "new" / name, self.path / name) for name in files]
            for source, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                moved.append((source, target))
                os.replace(source, target)
        except BaseException:
            for source, target in reversed(moved):
                if not source.exists():
                    os.replace(target, source)
            shutil.rmtree(scratch, ignore_errors=True)  # not reached if an old file is still there
            raise
        shutil.rmtree(scratch, ignore_errors=True)
        self._record({name: known[name] for name in known if name not in present} | hashes)

    def _recorded(self) -> dict[str, list[str]]:
        """With a missing or damaged record, every file counts as someone's own."""
        try:
            files = json.loads((self.path / RECORD).read_text(encoding="utf-8"))["files"]
            return {name: list(hashes) for name, hashes in files.items()}
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return {}

    def _record(self, files: dict[str, list[str]]) -> None:
        record = {"format_version": MANIFEST_VERSION, "files": files}
        write_whole(self.path / RECORD, json.dumps(record, indent=1, sort_keys=True) + "\n")


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
