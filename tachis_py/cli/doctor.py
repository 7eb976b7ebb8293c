"""What `tachis doctor` says."""

from collections.abc import Iterator
from dataclasses import dataclass

from tachis_py import locations
from tachis_py.prover import backends
from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import Toolchain, output_of


@dataclass(frozen=True)
class Part:
    """`found` is None if the part is missing."""

    name: str
    found: object
    required: bool = True
    source: str = ""

    def __str__(self) -> str:
        absent = "MISSING" if self.required else f"not installed (optional: {self.source})"
        return f"{self.name:<11}{self.found or absent}"


def parts(toolchain: Toolchain) -> Iterator[Part]:
    iris, dune = toolchain.package("iris"), toolchain.find("dune")
    yield Part("Coq", f"{toolchain.version}  {toolchain.coqc}")
    yield Part("std++", toolchain.package("stdpp"))
    yield Part("Iris", iris and f"{toolchain.iris}  {iris}")
    yield Part("dune", dune and f"{output_of(dune, '--version')}  {dune}")
    for name in ("coqdep", "coqchk"):
        yield Part(name, toolchain.find(name))
    servers = {name: backends.installed(toolchain, name) for name in backends.KINDS}
    for name, server in servers.items():
        required = name == "coqidetop" and not any(servers.values())
        yield Part(name, server and server.program, required, backends.KINDS[name].source)
    library = Library(toolchain)
    built = sum(map(library.is_built, library.modules))
    yield Part("library", f"{built} of {len(library.modules)} files built; the rest when needed")
    yield Part("cache", locations.cache_folder())
