from core.formats.tables.fields import PROGRESS

__all__ = ["PROGRESS"]
