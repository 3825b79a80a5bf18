import json
import os

_T = json.loads(os.environ.get("TUNE", "{}"))


def T(name, default):
    return _T.get(name, default)


def O(name, default):
    odds = T(name, default / (1 - default))
    return odds / (1 + odds)
