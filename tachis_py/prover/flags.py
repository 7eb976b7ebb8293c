"""The options with which Coq reads a file."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from tachis_py.errors import InputError
from tachis_py.prover.sentences import IDENTIFIER

# The options that load a library, with the command that each stands for.
REQUIRING = {
    **dict.fromkeys(["-require", "-load-vernac-object"], "Require {}."),
    **dict.fromkeys(["-require-import", "-ri"], "Require Import {}."),
    **dict.fromkeys(["-require-export", "-re"], "Require Export {}."),
    **dict.fromkeys(["-require-from", "-rfrom"], "From {} Require {}."),
    **dict.fromkeys(["-require-import-from", "-rifrom"], "From {} Require Import {}."),
    **dict.fromkeys(["-require-export-from", "-refrom"], "From {} Require Export {}."),
}
LOADING = ("-l", "-lv", "-load-vernac-source", "-load-vernac-source-verbose")
COMMANDS = REQUIRING | {
    **dict.fromkeys(LOADING, 'Load "{}".'),
    "-w": 'Set Warnings "{}".',
    "-unset": "Unset {}.",
    "-type-in-type": "Unset Universe Checking.",
    "-allow-sprop": "Set Allow StrictProp.",
    "-disallow-sprop": "Unset Allow StrictProp.",
}
# How many arguments an option must have. Any other takes the words up to the next option.
ARITY = {option: command.count("{}") for option, command in COMMANDS.items()}
ARITY |= {"-Q": 2, "-R": 2, "-compat-from": 2}
ARITY |= dict.fromkeys(["-I", "-include", "-set", "-d", "-compat", "-mangle-names"], 1)
# These would skip proofs, accept broken ones, move the output, or only cost time.
IGNORED = re.compile(
    r"-(async-proofs|time|profile|native-output).*"
    r"|-(vos|vok|vio|quick|color|nI|o|verbose|noglob|no-glob|dump-glob|beautify|emacs)"
)
# Whatever Coq accepts with these, it accepts without.
OPTIONAL = {"-q", "-quiet", "-bt", "-d", "-m", "--memory", "-diffs", "-init-file", "-boot"}
OPTIONAL |= {"-native-compiler", "-bytecode-compiler"}


@dataclass(frozen=True, slots=True)
class LoadPath:
    """`-Q folder name`, or `-R folder name`."""

    option: str
    folder: Path
    name: str

    def logical_name(self, file: Path) -> str | None:
        """None unless the file is in a folder that Coq looks in."""
        if self.folder not in file.parents:
            return None
        *folders, stem = file.relative_to(self.folder).with_suffix("").parts
        if not all(map(is_searched, folders)):
            return None
        return ".".join(filter(None, [self.name, *folders, stem]))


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
                load_paths.append(LoadPath(option, within(base, arguments[0]), arguments[1]))
            elif option in ("-I", "-include"):
                plugin_folders.append((base / arguments[0]).resolve())
            elif not IGNORED.fullmatch(option):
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

    def only(self, *names: str) -> list[str]:
        """These options, where they are given, with their arguments."""
        return [word for option in self.options if option[0] in names for word in option]

    def logical_name(self, file: Path) -> str:
        """As Coq names it: by the last load path that holds it, else by its stem."""
        names = (path.logical_name(file) for path in reversed(self.load_paths))
        return next(filter(None, names), file.stem)

    def moved(self, move: Callable[[Path], Path]) -> "Flags":
        paths = tuple(replace(path, folder=move(path.folder)) for path in self.load_paths)
        return replace(self, load_paths=paths)

    def as_sentences(self, server: str, passed: Iterable[str]) -> Iterator[str]:
        """The options as commands, for a server that takes only those `passed` as arguments."""
        needless = OPTIONAL.union(passed)
        # Coq loads files last, wherever those options stand.
        for option, *arguments in sorted(self.options, key=lambda option: option[0] in LOADING):
            if option in COMMANDS:
                yield COMMANDS[option].format(*arguments)
            elif option == "-set":
                name, _, value = arguments[0].partition("=")
                verb = "Unset" if value == "false" else "Set"
                bare = value in ("", "true", "false")
                shown = "" if bare else value if value.isdigit() else f'"{value}"'
                yield f"{verb} {name} {shown}."
            elif option == "-compat" and arguments[0].startswith("8."):
                yield f"Require Import Coq.Compat.Coq{arguments[0].replace('.', '')}."
            elif option == "-mangle-names":
                yield from ("Set Mangle Names.", f'Set Mangle Names Prefix "{arguments[0]}".')
            elif option not in needless:
                raise InputError(
                    f"{server} cannot be given Coq's option {option}: use --backend coqidetop"
                )


def group(words: Iterable[str]) -> Iterator[tuple[str, ...]]:
    """Each word that is not an argument, with its arguments."""
    remaining = list(words)
    while remaining:
        word, *rest = remaining
        following = (count for count, other in enumerate(rest) if other.startswith("-"))
        arity = ARITY.get(word, next(following, len(rest)))
        if len(rest) < arity:
            raise InputError(f"Coq's option {word} needs {arity} arguments")
        yield word, *rest[:arity]
        remaining = rest[arity:]


def within(base: Path, name: str) -> Path:
    """A path from a folder. One that stays under it keeps its links, as those give Coq's names."""
    return (base / name).resolve() if name.startswith("/") or ".." in name else base / name


def is_searched(folder: str) -> bool:
    """Whether Coq looks in a subfolder of this name."""
    return bool(re.fullmatch(IDENTIFIER, folder)) and folder not in ("CVS", "_darcs")
