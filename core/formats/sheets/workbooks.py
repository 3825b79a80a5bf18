"""Opens a workbook by what it is, whatever its name says."""

import io
import zipfile

from core.formats.sheets.cells import Sheet
from core.formats.sheets.ods import read_ods
from core.formats.sheets.xls import read_xls
from core.formats.sheets.xlsx import read_xlsx
from core.formats.source import HEAD_BYTES, check_bytes, is_own, refuse
from core.i18n import _
from core.model.problems import InputError

_ZIP = b"PK\x03\x04"
_COMPOUND = b"\xd0\xcf\x11\xe0"
_TEXTS = "xl/sharedStrings.xml"


def is_workbook(data: bytes) -> bool:
    """Whether the file begins as a zip archive or an old Office file does."""
    return data.startswith((_ZIP, _COMPOUND))


def check_unpacked_size(data: bytes, name: str) -> None:
    """Refuses a zipped workbook that is too large once unpacked."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        texts = archive.open(_TEXTS).read(HEAD_BYTES) if _TEXTS in archive.namelist() else b""
        check_bytes(name, sum(member.file_size for member in archive.infolist()), texts)


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Reads the sheets of an .xlsx, .xls or .ods file. Raises InputError for anything else."""
    if data.startswith(_COMPOUND) and "EncryptedPackage".encode("utf-16-le") in data:
        refuse(name, _("the workbook has a password; save a copy without one"))
    if (
        data.startswith(_COMPOUND)
        and "WordDocument".encode("utf-16-le") in data
        and b"W\0o\0r\0k\0b" not in data
    ):
        refuse(name, _("this is a Word or other text document; copy its table into a sheet, and save that"))
    try:
        if data.startswith(_COMPOUND):
            return read_xls(data, name)
        check_unpacked_size(data, name)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # Reading no more than the stated size guards against a size that lies.
            members = {
                member.filename: archive.open(member).read(member.file_size) for member in archive.infolist()
            }
        _refuse_other_archives(members, name)
        if "content.xml" in members:
            return read_ods(members["content.xml"], name)
        return read_xlsx(members, name, any_shape=is_own(members.get(_TEXTS, b"")))
    except (InputError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # The parsers raise anything on damaged input, and a Rust panic is no Exception.
        cause = _("the workbook is damaged, cut off or of an unknown kind ({reason})")
        refuse(name, cause, reason=str(error)[:100] or type(error).__name__)


def _refuse_other_archives(members: dict[str, bytes], name: str) -> None:
    kind = members.get("mimetype", b"")
    if any(member.startswith("word/") for member in members) or kind.endswith(b".text"):
        refuse(name, _("this is a Word or other text document; copy its table into a sheet, and save that"))
    if any(member.startswith("ppt/") for member in members) or kind.endswith(b".presentation"):
        refuse(name, _("this is a presentation; copy its table into a sheet, and save that"))
    if "content.xml" not in members and not any(member.startswith("xl/") for member in members):
        refuse(name, _("this is a zip archive, not a workbook; unpack it, and open the files in it"))
