"""Compile every module that has a .pxd beside it, if this machine can compile at all.

INCREMENTAL_REACH_CHECKED=1 builds with bounds checks, for testing.
"""

import os
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

CHECKED = os.environ.get("INCREMENTAL_REACH_CHECKED") == "1"
# Cython's array support, compiled once instead of into every module.
RUNTIME = "incremental_reach.core._cython_runtime"


def has_compiler() -> bool:
    """Look for a compiler without compiling, so that a failed compile is never taken for none."""
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        return False
    if sys.platform == "win32":
        from distutils.ccompiler import new_compiler

        from setuptools.errors import PlatformError

        try:
            new_compiler().initialize()
        except PlatformError:
            return False
        return True
    command = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")
    try:
        return subprocess.run([command[0], "--version"], capture_output=True).returncode == 0
    except OSError:
        return False


def optimisation() -> list[str]:
    """Our flags come last, so they leave room for a build that asks for none."""
    if "-O0" in shlex.split(os.environ.get("CFLAGS", "")):
        return ["-O0"]
    return ["-O1" if CHECKED else "-O3"]


def extensions(build: Path) -> list[Extension]:
    flags = [] if sys.platform == "win32" else [*optimisation(), "-g0"]
    # Cython repeats the declarations of machine.pxd where they have no use.
    flags += [] if sys.platform == "win32" else ["-Wno-attributes", "-Wno-unused-function"]
    flags += ["-fno-plt"] if sys.platform == "linux" else []
    sources = [pxd.with_suffix(".py") for pxd in sorted(Path("incremental_reach").rglob("*.pxd"))]
    sources = [path for path in sources if path.stem != "machine"]  # its .pxd is all of its C
    modules = {".".join(path.with_suffix("").parts): path for path in sources}
    modules[RUNTIME] = Path("_cython_runtime.c")
    return cythonize(
        [Extension(name, [str(path)], extra_compile_args=flags) for name, path in modules.items()],
        build_dir=str(build),
        shared_utility_qualified_name=RUNTIME,
        compiler_directives={
            "language_level": 3,
            "annotation_typing": False,
            "always_allow_keywords": False,
            "auto_pickle": False,
            "binding": False,
            "infer_types": True,
            "cdivision": True,
            "wraparound": False,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "nonecheck": CHECKED,
        },
    )


compiling = has_compiler()
# A folder for each kind of build, so that none picks up another's leftovers.
build = Path("build", "interpreted" if not compiling else "checked" if CHECKED else "compiled")
setup(
    ext_modules=extensions(build) if compiling else [],
    options={"build": {"build_base": str(build)}, "build_ext": {"parallel": os.cpu_count()}},
)
