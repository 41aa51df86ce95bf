"""Which lines of the fingerprinted code no golden cell runs. Run as a script, it lists them.

Coverage tools cannot see into compiled kernels. So this imports the package with a call before
every statement, which sets a flag in memory from Python and from compiled code alike.
"""

import ast
import os
import sys
import tempfile
from importlib.machinery import SourceFileLoader
from pathlib import Path

import numba
import numpy as np
from llvmlite import ir
from numba.extending import lower_builtin, type_callable

PACKAGE = Path(__file__).parents[2] / "src" / "repsys"
EXCUSE = "# No result depends on this"  # on the line of an `if` or a `def`, it excuses the body

statements = []  # the file and the line of each statement that has a flag
flags = np.zeros(100_000, np.uint8)


def reached(number):
    flags[number] = 1


@type_callable(reached)
def _type_of_reached(context):
    return lambda number: numba.types.none


@lower_builtin(reached, numba.types.Integer)
def _compile_reached(context, builder, signature, arguments):
    byte = ir.IntType(8)
    first = builder.inttoptr(ir.IntType(64)(flags.ctypes.data), byte.as_pointer())
    builder.store(byte(1), builder.gep(first, arguments))
    return context.get_dummy_value()


def add_flags(node, path, lines):
    """Put a call of `reached` before each statement below this node, but for those that raise."""
    is_excused = hasattr(node, "lineno") and EXCUSE in lines[node.lineno - 1]
    for field in ("body", "orelse", "finalbody", "handlers"):
        block = getattr(node, field, None)
        if not isinstance(block, list) or (is_excused and field == "body"):
            continue
        flagged = []
        for statement in block:
            add_flags(statement, path, lines)
            is_docstring = isinstance(statement, ast.Expr) and isinstance(
                statement.value, ast.Constant
            )
            is_exempt = isinstance(statement, ast.Raise | ast.ExceptHandler)
            if not (is_docstring or is_exempt or isinstance(node, ast.ClassDef)):
                call = ast.parse(f"_reached({len(statements)})").body[0]
                flagged.append(ast.increment_lineno(call, statement.lineno - 1))
                statements.append((path, statement.lineno))
            flagged.append(statement)
        setattr(node, field, flagged)


def flagged_code(path):
    source = path.read_text(encoding="utf-8")
    tree = ast.parse(source)
    add_flags(tree, path, source.splitlines())
    return compile(tree, path, "exec")


def import_with_flags():
    plain = SourceFileLoader.exec_module

    def exec_module(loader, module):
        if not Path(loader.path).is_relative_to(PACKAGE):
            return plain(loader, module)
        module._reached = reached
        exec(flagged_code(Path(loader.path)), vars(module))

    SourceFileLoader.exec_module = exec_module


def unreached():
    """Each statement that the golden cells leave out, as `path:line: text`."""
    import_with_flags()
    from released import golden

    from repsys.api.cells import cell_from
    from repsys.provenance.fingerprint import dependencies

    modules = set()
    for kind, parameters in golden.CELLS:
        cell = cell_from(kind, parameters)
        cell.seconds(), cell.megabytes(), cell.compute()
        modules.update(*map(dependencies, cell.code().values()))
    missed = [f"{name} is never imported" for name in sorted(modules - sys.modules.keys())]
    paths = {Path(sys.modules[name].__file__) for name in modules & sys.modules.keys()}
    for path, line in sorted(
        place for place, flag in zip(statements, flags, strict=False) if not flag
    ):
        if path in paths:
            text = path.read_text(encoding="utf-8").splitlines()[line - 1].strip()
            missed.append(f"{path.relative_to(PACKAGE)}:{line}: {text}")
    return missed


if __name__ == "__main__":
    sys.path[:1] = [str(PACKAGE.parent), str(Path(__file__).parents[1])]
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache  # The real cache must never hold flagged kernels.
        os.environ["NUMBA_OPT"] = "0"  # Optimising them would take longer than running them.
        sys.exit("\n".join(unreached()) or None)
