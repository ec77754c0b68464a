"""Build the Cython kernels. All metadata is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

KERNELS = Path("jkunit/_cext")
BOUNDS_CHECKS = os.environ.get("JKUNIT_BOUNDSCHECK") == "1"


class BuildKernels(build_ext):
    def build_extensions(self) -> None:
        self.parallel = self.parallel or min(os.cpu_count() or 1, 4)
        if self.compiler.compiler_type != "msvc":
            for extension in self.extensions:
                # Without errno, sqrt is one instruction and vectorises.
                extension.extra_compile_args += [
                    "-O3",
                    "-g0",
                    "-fno-math-errno",
                    "-Wno-psabi",
                ]
        super().build_extensions()


extensions = [
    Extension(
        f"jkunit._cext.{source.stem}",
        [source.as_posix()],
        include_dirs=[KERNELS.as_posix()],
        depends=[header.as_posix() for header in KERNELS.glob("*.h")],
    )
    for source in sorted(KERNELS.glob("*.pyx"))
]

setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if BOUNDS_CHECKS else "build/fast",
        compiler_directives={
            "language_level": 3,
            "boundscheck": BOUNDS_CHECKS,
            "initializedcheck": BOUNDS_CHECKS,
            "wraparound": False,
            "cdivision": True,
        },
    ),
)
