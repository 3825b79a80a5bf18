"""The one translation hook, shared by `core` and the window.

Write `_("Job {job} is late").format(job=name)`. Mark a module-level constant with `N_`, and pass it
through `_` where it is shown.
"""

from gettext import NullTranslations

_catalogue = NullTranslations()


def install(catalogue: NullTranslations) -> None:
    """Makes these the translations in use, for all threads."""
    global _catalogue
    _catalogue = catalogue


def catalogue() -> NullTranslations:
    """Returns the translations that are in use."""
    return _catalogue


def _(text: str) -> str:
    return _catalogue.gettext(text)


def ngettext(singular: str, plural: str, count: int) -> str:
    """Translates a text in the form that suits the count."""
    return _catalogue.ngettext(singular, plural, count)


def N_(text: str) -> str:
    """Marks a text for translation, and returns it as it is."""
    return text
