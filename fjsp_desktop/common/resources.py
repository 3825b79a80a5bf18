"""Finds the samples, icons and translations."""

from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path

_INSTALLED = Path(__file__).parents[1] / "resources"
FOLDER = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parents[2] / "resources"
"""Inside `fjsp_desktop` once installed, and beside it in a checkout."""


def catalogue(language: str) -> NullTranslations:
    """Returns the translations for a language such as "zh_CN". One that has none gets English."""
    paths = sorted((FOLDER / "translations" / language).glob("*.po"))
    if not paths:
        return NullTranslations()
    import polib  # English starts sooner without it.

    merged, *others = (polib.pofile(str(path)) for path in paths)
    for other in others:
        merged.extend(other)
    return GNUTranslations(BytesIO(merged.to_binary()))
