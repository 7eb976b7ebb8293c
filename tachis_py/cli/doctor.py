"""What `tachis doctor` says."""

from collections.abc import Iterator
from dataclasses import dataclass

from tachis_py import locations
from tachis_py.errors import ToolchainError
from tachis_py.prover import backends
from tachis_py.prover.library import Library
from tachis_py.prover.toolchain import SUPPORTED, Toolchain, output_of, release_of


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
    yield Part(toolchain.name, f"{toolchain.version}  {toolchain.coqc}")
    yield Part("std++", toolchain.package("stdpp"))
    yield Part("Iris", iris and f"{toolchain.iris}  {iris}")
    yield Part("dune", dune and f"{output_of(dune, '--version')}  {dune}")
    for name in ("coqdep", "coqchk"):
        yield Part(name, _command(toolchain, name))
    servers = {name: backends.installed(toolchain, name) for name in backends.KINDS}
    for name, server in servers.items():
        required = name == "coqidetop" and not any(servers.values())
        yield Part(name, server and server.program, required, backends.KINDS[name].source)
    library = Library(toolchain)
    built = sum(map(library.is_built, library.modules))
    yield Part("library", f"{built} of {len(library.modules)} files built; the rest when needed")
    yield Part("cache", locations.cache_folder())


def unsupported(toolchain: Toolchain) -> str | None:
    """What is wrong with the versions, if anything is."""
    dune = toolchain.find("dune")
    version = (dune and output_of(dune, "--version")) or ""
    least, beyond = ((3, 21), (4, 0)) if toolchain.is_rocq else ((2, 9), (3, 24))
    if release_of(version) and not least <= release_of(version) < beyond:
        return f"dune {version} cannot build for {toolchain.name} {toolchain.version}: {SUPPORTED}"
    return toolchain.caveat


def _command(toolchain: Toolchain, program: str) -> str | None:
    try:
        return " ".join(map(str, toolchain.command(program)))
    except ToolchainError:
        return None
