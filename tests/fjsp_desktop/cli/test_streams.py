import io
import sys

import pytest

from fjsp_desktop.cli.streams import pipe_safe_streams


@pytest.mark.parametrize(("chosen", "written"), [("", "车床".encode()), ("cp1252", rb"\u8f66\u5e8a")])
def test_redirected_output_on_windows_keeps_chinese_names(monkeypatch, chosen, written):
    file = io.TextIOWrapper(io.BytesIO(), "cp1252")
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONIOENCODING", chosen)
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "stdout", file)
        with pipe_safe_streams():
            print("车床", end="")
    assert file.buffer.getvalue() == written
