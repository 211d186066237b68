"""Builds the Cython modules, and puts configs/ inside the installed package."""

import multiprocessing
import os
from pathlib import Path

import numpy
from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py

# Fused multiply-adds would make training differ from one CPU to the next.
FLAGS = ["-O3", "-g0", "-fno-wrapv", "-ffp-contract=off", "-fno-math-errno"]
UNROLLED = (".extractor", ".network_scorer")  # elsewhere it only slows the build


class BuildExtensions(build_ext):
    def build_extensions(self):
        if self.compiler.compiler_type != "msvc":
            for extension in self.extensions:
                unrolled = extension.name.endswith(UNROLLED)
                extension.extra_compile_args = FLAGS + ["-funroll-loops"] * unrolled
        self.parallel = os.cpu_count()
        super().build_extensions()


class BuildWithConfigs(build_py):
    def run(self):
        super().run()
        self.copy_tree("configs", str(Path(self.build_lib, "spacy_nivre", "configs")))


package = Path("spacy_nivre")
headers = sorted(package.rglob("*.h"))
extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=[numpy.get_include(), *sorted({str(header.parent) for header in headers})],
        define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
        depends=[str(header) for header in headers],
    )
    for source in sorted(package.rglob("*.pyx"))
]

setup(
    packages=find_packages(include=["spacy_nivre*"]),
    include_package_data=False,
    package_data={
        "": ["py.typed", "*.pyi", "models/*"],
        "spacy_nivre.included": ["*/*.nivre", "*/*.json", "*/*.npy", "notices/*.txt"],
    },
    ext_modules=cythonize(
        extensions,
        build_dir="build/cython",
        # A worker that is not forked would run this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        compiler_directives={
            "language_level": 3,
            "cdivision": True,
            "auto_pickle": False,
            "annotation_typing": False,
        },
    ),
    cmdclass={"build_ext": BuildExtensions, "build_py": BuildWithConfigs},
)
