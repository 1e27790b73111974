"""Imports point one way, counting those inside functions and those for type checkers.

The command, at the top, gets its answers from the public interface.
"""

import ast
import re
from pathlib import Path

import pytest

SOURCE = Path(__file__).parent.parent / "src"
PACKAGE = SOURCE / "editgraph"

# Lowest first. Each may import only those before it.
LAYERS = [
    "_kernels",
    "_files",
    "_models",
    "_inputs",
    "_alignment",
    "_engine",
    "dna",
    "graphs",
    "_pairwise",
    "_batch",
    "_writers",
    "_multiple",
    "_error_rate",
    "_learning",
    "dask",
    "polars",
    "capi",
    "_embedding",
    "__init__",
    "_cli",
    "__main__",
]
KERNEL_LAYERS = ["base", "vector", "reference", "pair", "text", "many", "measures", "profiles"]
# A model is learnt by aligning, so these methods import `_learning` when they are called.
LEARNING_METHODS = {"fit", "train", "from_confusions", "from_alignments", "from_alignment"}

# Beside the public names, the command may use the readers and the writers.
OPEN_TO_THE_COMMAND = {"__init__", "dna", "graphs", "_cli", "_files", "_writers"}
# None of these computes an answer. They stay private because the library must be free to change them.
PRIVATE_NAMES_IN_THE_COMMAND = {
    "judge the look of the input, for a default preset or a warning, as the library does": [
        "_inputs.kinds.Guess",
        "_inputs.kinds.guess_kind",
        "_inputs.residues.residues_of",
        "_models.symbols.AMBIGUITY_CODES",
        "_models.symbols.NUCLEOTIDES",
    ],
    "draw a finished result for a terminal, or as a web page": [
        "_alignment.views.display.lay_out",
        "_alignment.views.labels.display_width",
        "_alignment.views.labels.label",
        "_multiple.views.text.as_page",
        "_multiple.views.text.as_text",
    ],
    "tell the format that a file's name asks of the writer, before the work": [
        "_multiple.files.writing.chosen_format"
    ],
    "only annotate": ["_models.hints.Mode", "_multiple.views.colours.Colour"],
}
# These are public in the standard library.
STANDARD_ATTRIBUTES = {"_replace", "_asdict", "_exit"}

CYTHON_IMPORT = re.compile(
    r"^[ \t]*(?:from +(?P<module>[\w.]+) +c?import +(?P<names>\([^)]*\)|.*)|c?import +(?P<modules>.*))", re.M
)
CYTHON_INCLUDE = re.compile(r'^[ \t]*include +"(.*)"', re.M)


def python_imports(node, function=None):
    """Yield each imported dotted name, with the function that imports it."""
    if isinstance(node, ast.Import):
        yield from ((alias.name, function) for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        prefix = "." * node.level + (f"{node.module}." if node.module else "")
        yield from ((prefix + alias.name, function) for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from python_imports(child, node.name if isinstance(node, ast.FunctionDef) else function)


def cython_imports(text):
    for found in CYTHON_IMPORT.finditer(re.sub(r"#.*", "", text)):
        module = found["module"] or ""
        prefix = module if module.endswith(".") or not module else module + "."
        for item in (found["names"] or found["modules"] or "").strip("()").split(","):
            yield from ((prefix + name, None) for name in item.split()[:1])


def imports_of(path, text):
    """Yield what a file imports from the package, as names below `editgraph`."""
    folder = path.relative_to(SOURCE).parts[:-1]
    is_python = path.suffix in (".py", ".pyi")
    for name, function in python_imports(ast.parse(text)) if is_python else cython_imports(text):
        level = len(name) - len(name.lstrip("."))
        parts = (*(folder[: len(folder) - level + 1] if level else ()), *name.lstrip(".").split("."))
        if parts[0] == "editgraph":
            yield parts[1:], function
    for name in () if is_python else CYTHON_INCLUDE.findall(text):
        yield (path.parent / name).resolve().relative_to(PACKAGE.resolve()).with_suffix("").parts, None


def layer_of(parts):
    """A name that is no layer is one of the public names."""
    return parts[0] if parts and parts[0] in LAYERS else "__init__"


def points_up(importer, imported):
    if importer[0] == "_kernels" == layer_of(imported):
        rooms = importer[1:2] + imported[1:2]
        ranks = [KERNEL_LAYERS.index(room) for room in rooms if room in KERNEL_LAYERS]
        return len(ranks) == 2 and ranks[0] < ranks[1]
    return LAYERS.index(layer_of(importer)) < LAYERS.index(layer_of(imported))


def upward_imports(path, text):
    own = path.relative_to(PACKAGE).with_suffix("").parts
    return [
        ".".join(imported)
        for imported, function in imports_of(path, text)
        if points_up(own, imported)
        and not (own[0] == "_models" and function in LEARNING_METHODS and imported[0] == "_learning")
    ]


def private_uses(path, text):
    """Yield the library's private names that a file of the command imports, and the private attributes it uses."""
    for imported, _ in imports_of(path, text):
        is_private = imported and imported[-1].startswith("_") and layer_of(imported) != "_cli"
        if layer_of(imported) not in OPEN_TO_THE_COMMAND or is_private:
            yield ".".join(imported)
    for node in ast.walk(ast.parse(text)):
        names = []
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self":
            names = [node.attr]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("attr", "attrgetter", "caller")):
            texts = [each.value for each in node.args if isinstance(each, ast.Constant)]
            names = ".".join(map(str, texts)).split(".")
        yield from (
            f".{name}" for name in names if re.match("_[^_]", name) and name not in STANDARD_ATTRIBUTES
        )


def source_files():
    return [path for path in PACKAGE.rglob("*") if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".pxi")]


def test_every_package_and_module_has_a_layer():
    places = [path.relative_to(PACKAGE).with_suffix("").parts for path in source_files()]
    assert {parts[0] for parts in places} <= set(LAYERS)
    assert {parts[1] for parts in places if parts[0] == "_kernels" and len(parts) > 2} <= set(KERNEL_LAYERS)


def test_only_the_vector_loops_are_included():
    included = [path.relative_to(PACKAGE).parts[:2] for path in source_files() if path.suffix == ".pxi"]
    assert set(included) == {("_kernels", "vector")}


def test_no_import_points_up():
    found = {str(path): upward_imports(path, path.read_text("utf-8")) for path in source_files()}
    assert found
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("file", "text", "expected"),
    [
        ("_models/x.py", "def f():\n    from editgraph._engine import pair", ["_engine.pair"]),
        ("_models/x.py", "if TYPE_CHECKING:\n    from editgraph import Alignment", ["Alignment"]),
        ("_models/x.py", "import editgraph._batch.hit", ["_batch.hit"]),
        ("_models/x.py", "from .. import dna", ["dna"]),
        ("_models/x.py", "def train():\n    from editgraph._learning import examples", []),
        ("_models/x.py", "def load():\n    from editgraph._learning import examples", ["_learning.examples"]),
        ("_engine/x.py", "from editgraph._models import Costs", []),
        ("_kernels/x.pyx", "from editgraph._models import Costs", ["_models.Costs"]),
        ("_kernels/base/x.pxd", "from ..pair.y cimport (\n    z,  # why\n)", ["_kernels.pair.y.z"]),
        ("_kernels/base/x.pyx", "cimport editgraph._kernels.many.y as y", ["_kernels.many.y"]),
        ("_kernels/pair/x.pyx", 'include "../text/y.pxi"', ["_kernels.text.y"]),
        ("_kernels/many/x.pxi", "from ..pair.y cimport z\nfrom . cimport y", []),
    ],
)
def test_each_way_to_import_is_seen(file, text, expected):
    assert upward_imports(PACKAGE / file, text) == expected


def test_the_command_uses_only_the_listed_private_names():
    paths = (PACKAGE / "_cli").rglob("*.py")
    found = {name for path in paths for name in private_uses(path, path.read_text("utf-8"))}
    assert found == {name for names in PRIVATE_NAMES_IN_THE_COMMAND.values() for name in names}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("def f():\n    from editgraph._pairwise.find import Search", ["_pairwise.find.Search"]),
        ("from .._batch import matches", ["_batch.matches"]),
        ("from editgraph import _C_API", ["_C_API"]),
        ("import editgraph as eg\neg._engine.pair", ["._engine"]),
        ("match._pattern, self.model._rules", ["._pattern", "._rules"]),
        ("getattr(match, '_runs'), operator.attrgetter('alignment._a_start')", ["._runs", "._a_start"]),
        ("from editgraph import Costs, dna\nfrom editgraph._files.text import TextFile", []),
        ("self._job, entry._replace(), match.pattern, rows.__getitem__", []),
    ],
)
def test_each_private_use_is_seen(text, expected):
    assert list(private_uses(PACKAGE / "_cli" / "x.py", text)) == expected
