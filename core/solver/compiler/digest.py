"""A digest of all the source that goes into a kernel, which names its entry in the cache.

It starts at the kernel's definition and follows each name that is used, through every form of import, to the
statements that define it. So an edit to code that no kernel reaches compiles nothing anew.
"""

import ast
import inspect
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from hashlib import sha256
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

_Import = ast.Import | ast.ImportFrom
_MOST_DOTS = 20
"""Ends an import that leads back to itself by an ever longer name."""


def source_digest(function: Callable[..., Any]) -> str:
    """It covers the function's own top-level package, not libraries. Raises OSError without the source."""
    # In a bundle only the module knows where its source is; the function's own file name is false.
    file = Path(inspect.getfile(sys.modules[function.__module__]))
    root = file.parents[function.__module__.count(".") + (file.stem == "__init__")]
    if _module(root, function.__module__) is None:
        raise FileNotFoundError(file)
    package = function.__module__.partition(".")[0]
    reached: set[_Statement] = set()
    waiting = [f"{function.__module__}.{function.__qualname__}"]
    seen = set(waiting)
    while waiting:
        for found in _look_up(root, waiting.pop()):
            if isinstance(found, _Statement):
                reached.add(found)
            for name in found.uses if isinstance(found, _Statement) else [found]:
                if name not in seen and name.partition(".")[0] == package and name.count(".") < _MOST_DOTS:
                    seen.add(name)
                    waiting.append(name)
    ordered = sorted(reached, key=lambda each: (each.module.name, each.node.lineno, each.node.col_offset))
    return sha256("\n".join(each.text for each in ordered).encode()).hexdigest()


class _Module:
    """A source file's top-level statements, by the names that they define."""

    def __init__(self, name: str, file: Path | None) -> None:
        """A package that is only a folder has no file."""
        self.name = name
        self.package = name.rpartition(".")[0] if file and file.stem != "__init__" else name
        self.definitions: dict[str, list[_Statement]] = defaultdict(list)
        self.imports: dict[str, list[str]] = defaultdict(list)
        self.effects: list[_Statement] = []
        """Statements that may change anything, such as `TABLE[0] = 1`. They count for every name."""
        source = file.read_text("utf-8-sig") if file else ""
        self.lines = source.split("\n")
        for node in ast.parse(source).body:
            if names := _names_defined(node):
                statement = _Statement(self, node)
                for defined in names:
                    self.definitions[defined].append(statement)
                continue
            for inner in ast.walk(node):  # an import may stand under `if` or `try`
                if isinstance(inner, _Import):
                    for alias, origin in self.imported_by(inner):
                        self.imports[alias].append(origin)
            if not isinstance(node, _Import) and not _is_docstring(node):
                self.effects.append(_Statement(self, node))

    def may_define(self, name: str) -> bool:
        return name in self.definitions or name in self.imports or "*" in self.imports

    def imported_by(self, node: _Import) -> Iterator[tuple[str, str]]:
        """Each name that it binds, with the full name of what that stands for."""
        for alias in node.names:
            if isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), self.package)
                yield alias.asname or alias.name, source if alias.name == "*" else f"{source}.{alias.name}"
            else:
                top = alias.name.partition(".")[0]
                yield alias.asname or top, alias.name if alias.asname else top


class _Statement:
    def __init__(self, module: _Module, node: ast.stmt) -> None:
        self.module, self.node = module, node

    @cached_property
    def text(self) -> str:
        """With the imports that it uses, so that binding a name to something else changes it too."""
        imports = self.module.imports
        names = {use.removeprefix(f"{self.module.name}.").partition(".")[0] for use in self.uses}
        bound = [(name, imports[name]) for name in sorted(names) if name in imports]
        first = min(each.lineno for each in [self.node, *getattr(self.node, "decorator_list", ())])
        lines = self.module.lines[first - 1 : self.node.end_lineno]
        code = [line for line in lines if not line.lstrip().startswith("#")]
        return f"{self.module.name} {bound} {code}"

    @cached_property
    def uses(self) -> set[str]:
        """Full dotted names. What a function or class imports inside itself counts whole."""
        uses: set[str] = set()
        waiting: list[ast.AST] = [self.node]
        has_own_imports = isinstance(self.node, ast.FunctionDef | ast.ClassDef)
        while waiting:
            node = waiting.pop()
            if isinstance(node, ast.ImportFrom) and has_own_imports:
                uses.update(source for _alias, source in self.module.imported_by(node))
            elif isinstance(node, ast.Import) and has_own_imports:
                uses.update(alias.name for alias in node.names)
            elif dotted := _dotted(node):
                if self.module.may_define(dotted.partition(".")[0]):
                    uses.add(f"{self.module.name}.{dotted}")
            else:
                waiting.extend(ast.iter_child_nodes(node))
        return uses


def _look_up(root: Path, full_name: str) -> Iterator[_Statement | str]:
    """The statements that define a name, and the other names that it stands for."""
    parts = full_name.split(".")
    for length in range(1, len(parts) + 1):
        module = _module(root, ".".join(parts[:length]))
        if module is None:
            return
        rest = parts[length:]
        yield from module.effects
        # A module that is used as a value, not for one of its names, counts whole.
        for name in rest[:1] or [*module.definitions, *module.imports]:
            yield from module.definitions.get(name, ())
            yield from (".".join([source, *rest[1:]]) for source in module.imports.get(name, ()))
        yield from (".".join([source, *rest]) for source in module.imports.get("*", ()))


@cache
def _module(root: Path, name: str) -> _Module | None:
    path = root.joinpath(*name.split("."))
    for file in (path / "__init__.py", path.with_name(f"{path.name}.py")):
        if file.is_file():
            return _Module(name, file)
    return _Module(name, None) if path.is_dir() else None


def _names_defined(node: ast.stmt) -> list[str]:
    """Empty for a statement that may do more than define them."""
    if isinstance(node, ast.FunctionDef):
        # A decorator with arguments, such as numba's `overload(f)`, may register it for another name.
        return [] if any(isinstance(each, ast.Call) for each in node.decorator_list) else [node.name]
    if isinstance(node, ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Assign | ast.AnnAssign):
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        flat = [each for target in targets for each in getattr(target, "elts", [target])]
        names = [each.id for each in flat if isinstance(each, ast.Name)]
        return names if len(names) == len(flat) else []
    return []


def _is_docstring(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _dotted(node: ast.AST) -> str | None:
    if isinstance(node, ast.Attribute):
        owner = _dotted(node.value)
        return owner and f"{owner}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else None
