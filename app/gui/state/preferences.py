"""What the window remembers from one day to the next."""

import logging
from pathlib import Path
from typing import Literal

from platformdirs import user_config_path, user_data_path
from pydantic import BaseModel, Field, ValidationError

from ...files.atomic import write_atomically
from ...project import Project
from ...views.limit_lines import ISM_BAND_HZ, LimitLine
from ...views.markers import MOST_MARKERS, Marker

_MOST_RECENT = 8


class Preferences(BaseModel):
    theme: Literal["system", "light", "dark"] = "system"
    addresses: list[str] = Field(default_factory=list)  # the newest first
    projects: list[str] = Field(default_factory=list)
    folders: dict[str, str] = Field(default_factory=dict)  # by what a file dialog was for
    layout: dict[str, str] = Field(default_factory=dict)  # by a widget's name
    shows_journal: bool = False
    operator: str = ""
    markers: list[Marker] = Field(default_factory=lambda: [Marker(sum(ISM_BAND_HZ) / 2)], max_length=MOST_MARKERS)
    limit_lines: list[LimitLine] = Field(default_factory=list)

    @staticmethod
    def path() -> Path:
        return user_config_path("loomwave", appauthor=False) / "window.json"

    @classmethod
    def load(cls) -> "Preferences":
        """A missing or damaged file gives the defaults: it holds no measurement."""
        try:
            return cls.model_validate_json(cls.path().read_bytes())
        except (OSError, ValidationError):
            return cls()

    def save(self) -> None:
        try:
            self.path().parent.mkdir(parents=True, exist_ok=True)
            write_atomically(self.path(), self.model_dump_json(indent=2) + "\n")
        except (OSError, ValueError) as error:
            logging.getLogger("loomwave.window").info("The preferences could not be saved: %s", error)

    def remember(self, recent: list[str], entry: str) -> None:
        recent[:] = list(dict.fromkeys([entry, *recent]))[:_MOST_RECENT]
        self.save()


def practice_folder(name: str = "") -> Path:
    """For projects that hold nothing measured."""
    return user_data_path("loomwave", appauthor=False) / name


def is_practice(project: Project) -> bool:
    return project.folder.resolve().is_relative_to(practice_folder().resolve())
