from fjsp_desktop.common.resources import FOLDER, catalogue

__all__ = ["FOLDER", "catalogue"]
