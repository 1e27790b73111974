"""The extension modules; everything else is in pyproject.toml."""

import gc
import os
import platform
import re
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SOURCE = Path("src/editgraph")
INSTRUCTION_SETS = SOURCE / "_kernels/vector/isa"
VECTOR_KERNELS = SOURCE / "_kernels/vector/kernels.pyx"
MSVC = sysconfig.get_platform().startswith("win")
# Turns bounds checks back on and sizes every buffer exactly, for runs under sanitizers.
CHECKED = os.environ.get("EDITGRAPH_CHECKED") == "1"
# One copy of Cython's memoryview code for all modules: compiling it into each takes longer than the kernels do.
CYTHON_RUNTIME = "editgraph._kernels.base.cython_runtime"

AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
AVX512 = [f"-mavx512{part}" for part in ("f", "cd", "dq", "bw", "vl")]

# Kernels read vectors through lane pointers, and floats must round alike on every CPU.
if MSVC:
    FLAGS = ["/O2", "/fp:precise"]
else:
    FLAGS = ["-fno-strict-aliasing", "-ffp-contract=off"]
    # Python's own flags may make signed overflow wrap, which would hide it from the sanitizer.
    FLAGS += ["-O1", "-g1", "-fno-wrapv"] if CHECKED else ["-O2", "-ftree-vectorize", "-g0", "-fwrapv"]
# Only the back ends and these modules are faster for the highest level, which takes two thirds longer to compile.
HIGHEST_LEVEL = [] if MSVC or CHECKED else ["-O3"]
LEVELS = dict.fromkeys(("all_pairs", "join", "sequences", "shortcut", "utterances"), HIGHEST_LEVEL)
# These only set things up, and compile in two thirds of the time at the lowest.
LEVELS |= dict.fromkeys(("model", "scheme", "settings"), [] if MSVC else ["-O1"])
if re.fullmatch(r"mingw_x86_64(?!.*(clang|llvm)).*", sysconfig.get_platform()):
    # On Windows, GCC spills vectors with aligned moves to a stack that it does not align (its bug 54412).
    FLAGS.append("-Wa,-muse-unaligned-vector-move")


def target_cpus() -> str:
    """Return text that names the CPUs to compile for."""
    if "universal" in sysconfig.get_platform() and not os.environ.get("ARCHFLAGS"):
        # A universal Python would compile each file for both CPUs at once, which only the portable source allows.
        os.environ["ARCHFLAGS"] = f"-arch {platform.machine()}"
    return os.environ.get("ARCHFLAGS") or sysconfig.get_platform()


def backends(cpus: str) -> dict[str, list[str]]:
    """Return the back ends to build, with their compiler flags."""
    is_x86 = "x86_64" in cpus or "amd64" in cpus
    is_arm = "aarch64" in cpus or "arm64" in cpus
    if is_x86 == is_arm or sys.maxsize <= 2**32:
        return {"portable": []}
    if is_arm:
        return {"portable": [], "neon": []}
    return {
        "portable": [],
        "avx2": ["/arch:AVX2"] if MSVC else AVX2,
        "avx512": ["/arch:AVX512"] if MSVC else AVX2 + AVX512,
    }


def extension(module: Path, source: Path, flags: list[str]) -> Extension:
    return Extension(
        ".".join(module.with_suffix("").parts[1:]),
        [str(source)],
        include_dirs=[str(SOURCE / "_kernels/base"), str(INSTRUCTION_SETS)],
        define_macros=[("EDITGRAPH_CHECKED", str(int(CHECKED)))],
        extra_compile_args=FLAGS + flags,
        depends=[str(header) for header in sorted(SOURCE.rglob("*.h"))],
    )


def backend(name: str, flags: list[str], generated: Path) -> Extension:
    """The back ends differ only in a header, so Cython writes their C once. A copy gives each its object file."""
    source = shutil.copy2(generated, generated.with_stem(name))
    module = extension(INSTRUCTION_SETS / name, source, HIGHEST_LEVEL + flags)
    module.define_macros += [("EDITGRAPH_ISA", name), (f"PyInit_{generated.stem}", f"PyInit_{name}")]
    return module


def extensions() -> list[Extension]:
    # The vector kernels take longest, so they start first.
    sources = sorted(SOURCE.rglob("*.pyx"), key=lambda source: (source != VECTOR_KERNELS, source))
    modules = [extension(source, source, LEVELS.get(source.stem, [])) for source in sources]
    build_dir = "build/checked" if CHECKED else "build/cython"
    runtime = Extension(CYTHON_RUNTIME, [], extra_compile_args=[] if MSVC else ["-O2", "-g0"])
    gc.disable()  # Cython makes little garbage, and would spend a third of its time looking for it
    kernels, *others = cythonize(
        [*modules, runtime],
        build_dir=build_dir,
        nthreads=os.cpu_count() or 1,
        shared_utility_qualified_name=CYTHON_RUNTIME,
        compiler_directives={
            "language_level": 3,
            "binding": False,  # where Python must see a signature, a file turns it on
            "emit_code_comments": False,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "freethreading_compatible": True,
        },
    )
    return [backend(*each, Path(kernels.sources[0])) for each in backends(target_cpus()).items()] + others


# Where Cython's worker processes are spawned, they import this file.
if __name__ == "__main__":
    setup(
        ext_modules=extensions(),
        options={
            # Apart, or an ordinary build would take the checked modules for its own, already up to date.
            "build": {"build_base": "build/checked" if CHECKED else "build"},
            "build_ext": {"parallel": os.cpu_count()},
        },
    )
