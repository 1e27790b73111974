"""The extension modules; everything else is in pyproject.toml."""

import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNELS = Path("src/editgraph/_kernels")
PLATFORM = os.environ.get("ARCHFLAGS") or sysconfig.get_platform()
MSVC = sysconfig.get_platform().startswith("win")
# Turns bounds checks back on and sizes every buffer exactly, for runs under sanitizers.
CHECKED = os.environ.get("EDITGRAPH_CHECKED") == "1"

AVX2 = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
AVX512 = [f"-mavx512{part}" for part in ("f", "cd", "dq", "bw", "vl", "vbmi", "vbmi2", "bitalg", "vpopcntdq")]
BACKENDS = {"portable": []}
IS_X86 = "x86_64" in PLATFORM or "amd64" in PLATFORM
IS_ARM = "aarch64" in PLATFORM or "arm64" in PLATFORM
# A universal macOS build compiles each file for both CPUs at once, which only the portable source allows.
if IS_X86 and not IS_ARM and sys.maxsize > 2**32:
    BACKENDS["avx2"] = ["/arch:AVX2"] if MSVC else AVX2
    BACKENDS["avx512"] = ["/arch:AVX512"] if MSVC else AVX2 + AVX512
elif IS_ARM and not IS_X86 and sys.maxsize > 2**32:
    BACKENDS["neon"] = []

# Kernels read vectors through lane pointers, and floats must round alike on every CPU.
if MSVC:
    FLAGS = ["/O2", "/fp:precise"]
else:
    FLAGS = ["-fno-strict-aliasing", "-ffp-contract=off"]
    # Python's own flags may make signed overflow wrap, which would hide it from the sanitizer.
    FLAGS += ["-O1", "-g1", "-fno-wrapv"] if CHECKED else ["-O3", "-g0", "-fwrapv"]


def extension(source: Path, flags: list[str]) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts[1:]),
        [str(source)],
        include_dirs=[str(KERNELS), str(KERNELS / "vector")],
        define_macros=[("EDITGRAPH_CHECKED", str(int(CHECKED)))],
        extra_compile_args=FLAGS + flags,
        depends=[str(header) for header in sorted(KERNELS.rglob("*.h"))],
    )


setup(
    ext_modules=cythonize(
        [extension(KERNELS / "vector" / f"{name}.pyx", flags) for name, flags in BACKENDS.items()]
        + [extension(source, []) for source in sorted(KERNELS.glob("*.pyx"))],
        build_dir="build/checked" if CHECKED else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "freethreading_compatible": True,
        },
    ),
    options={
        # Apart, or an ordinary build would take the checked modules for its own, already up to date.
        "build": {"build_base": "build/checked" if CHECKED else "build"},
        "build_ext": {"parallel": os.cpu_count()},
    },
)
