"""The options with which Coq reads a file."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from tachis_py.errors import InputError

# How many arguments an option takes, for those that take any.
ARITY = {"-Q": 2, "-R": 2, "-rfrom": 2, "-rifrom": 2, "-refrom": 2} | dict.fromkeys(
    [
        *("-I", "-nI", "-w", "-set", "-unset", "-ri", "-re", "-require-import", "-require-export"),
        *("-require", "-native-compiler", "-native-output-dir", "-bytecode-compiler", "-compat"),
        *("-async-proofs", "-async-proofs-j", "-async-proofs-tactic-error-resilience", "-d"),
        *("-async-proofs-command-error-resilience", "-mangle-names", "-color", "-coqlib"),
        *("-diffs", "-exclude-dir", "-l", "-load-vernac-source"),
    ],
    1,
)
# These would skip proofs, accept broken ones, or only cost time.
IGNORED = ("-async-proofs", "-vos", "-vok", "-vio", "-quick", "-time", "-color", "-nI", "-native-o")


@dataclass(frozen=True, slots=True)
class LoadPath:
    """`-Q folder name`, or `-R folder name`."""

    option: str
    folder: Path
    name: str

    def logical_name(self, file: Path) -> str | None:
        if self.folder not in file.parents:
            return None
        return ".".join(
            filter(None, [self.name, *file.relative_to(self.folder).with_suffix("").parts])
        )


@dataclass(frozen=True, slots=True)
class Flags:
    """Folders are absolute. Each of `options` is an option with its arguments."""

    load_paths: tuple[LoadPath, ...] = ()
    plugin_folders: tuple[Path, ...] = ()
    options: tuple[tuple[str, ...], ...] = ()

    @staticmethod
    def parse(words: Iterable[str], base: Path) -> "Flags":
        """Reads coqc's arguments, in which folders are relative to `base`."""
        load_paths, plugin_folders, options = [], [], []
        for option, *arguments in group(words):
            if option in ("-Q", "-R"):
                load_paths.append(LoadPath(option, (base / arguments[0]).resolve(), arguments[1]))
            elif option == "-I":
                plugin_folders.append((base / arguments[0]).resolve())
            elif not option.startswith(IGNORED):
                options.append((option, *arguments))
        return Flags(tuple(load_paths), tuple(plugin_folders), tuple(options))

    @property
    def load_arguments(self) -> list[str]:
        return [word for p in self.load_paths for word in (p.option, str(p.folder), p.name)]

    @property
    def path_arguments(self) -> list[str]:
        return self.load_arguments + [w for f in self.plugin_folders for w in ("-I", str(f))]

    @property
    def arguments(self) -> list[str]:
        return self.path_arguments + [word for option in self.options for word in option]

    def has(self, option: str) -> bool:
        return (option,) in self.options

    def logical_name(self, file: Path) -> str:
        """As Coq names it: by the last load path that holds it, else by its stem."""
        names = (path.logical_name(file) for path in reversed(self.load_paths))
        return next(filter(None, names), file.stem)

    def moved(self, move: Callable[[Path], Path]) -> "Flags":
        paths = tuple(replace(path, folder=move(path.folder)) for path in self.load_paths)
        return replace(self, load_paths=paths)

    def as_sentences(self) -> Iterator[str]:
        """The options as commands, for a server that does not take them as arguments."""
        for option, *arguments in self.options:
            match option:
                case "-w":
                    yield f'Set Warnings "{arguments[0]}".'
                case "-set":
                    name, _, value = arguments[0].partition("=")
                    verb = "Unset" if value == "false" else "Set"
                    bare = value in ("", "true", "false")
                    shown = "" if bare else value if value.isdigit() else f'"{value}"'
                    yield f"{verb} {name} {shown}."
                case "-unset":
                    yield f"Unset {arguments[0]}."
                case "-type-in-type":
                    yield "Unset Universe Checking."
                case "-ri" | "-require-import" | "-re" | "-require-export":
                    yield f"Require Import {arguments[0]}."
                case "-rifrom" | "-refrom":
                    yield f"From {arguments[0]} Require Import {arguments[1]}."


def group(words: Iterable[str]) -> Iterator[tuple[str, ...]]:
    """Each word that is not an argument, with its arguments."""
    remaining = iter(words)
    for word in remaining:
        arity = ARITY.get(word, 0)
        arguments = tuple(islice(remaining, arity))
        if len(arguments) < arity:
            raise InputError(f"Coq's option {word} needs {arity} arguments")
        yield word, *arguments
