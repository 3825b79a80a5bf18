"""Samples, icons and translations, shipped inside the package."""

from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from pathlib import Path

FOLDER = Path(__file__).parent


def catalogue(language: str) -> NullTranslations:
    """The translations for a language such as "zh_CN". One without a catalogue gets English."""
    path = FOLDER / "translations" / f"{language}.po"
    if not path.is_file():
        return NullTranslations()
    import polib  # English starts sooner without it.

    return GNUTranslations(BytesIO(polib.pofile(str(path)).to_binary()))
