"""Build the examples: `python setup.py build_ext --inplace`. The flag for OpenMP is GCC's and Clang's."""

from Cython.Build import cythonize
from setuptools import Extension, setup

import editgraph

include = [editgraph.get_include()]
openmp = {"extra_compile_args": ["-fopenmp"], "extra_link_args": ["-fopenmp"]}

setup(
    name="editgraph-examples",
    py_modules=["from_numba"],
    ext_modules=[
        Extension("from_c", ["from_c.c"], include_dirs=include),
        *cythonize(Extension("from_cython", ["from_cython.pyx"], include_dirs=include, **openmp)),
    ],
)
