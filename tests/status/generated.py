"""Small random Coq projects, made of the features that a build tool can get wrong."""

import random
from dataclasses import dataclass, field

PROOF = "Proof. exact I. Qed."
FOLDERS = ["th", "th/sub", "th/_old", "th/link"]
# Each layout, and the name that it gives `th/sub`.
LAYOUTS = {
    "-Q th P": "P.sub",
    "-R th P": "P.sub",
    "-R th P -Q th/sub Inner": "P.sub",
    "-Q th/sub Inner -R th P": "P.sub",
    "-Q th P -R th/sub Inner": "Inner",
    "-R th/sub Inner -Q th P": "Inner",
}
OPTIONS = ["", '-arg "-async-proofs-tac-j 1"', '-arg "-w -all"', '-arg "-rifrom Coq Bool"']
# `{l}` is a new name, and `{old}` an earlier lemma. The last line of each states `{l}`.
FEATURES = {
    "proved": f"Lemma {{l}} : True. {PROOF}",
    "use": "Lemma {l} : True. Proof. pose proof {old} as H. exact H. Qed.",
    "admitted": "Lemma {l} : True. Admitted.",
    "axiom": "Axiom {l}_ax : True.\nLemma {l} : True. Proof. exact {l}_ax. Qed.",
    "reset": f"Lemma {{l}} : False. Admitted.\nReset {{l}}.\nLemma {{l}} : True. {PROOF}",
    "reset to a hole": f"Lemma {{l}} : True. {PROOF}\nReset {{l}}.\nLemma {{l}} : True. Admitted.",
    "undo": "Lemma {l} : True. Proof. pose proof {old}. Undo. idtac. Restart. exact I. Qed.",
    "obligation": "From Coq Require Program.Tactics.\n"
    "Program Definition {l}_p : {{n | n < 0}} := exist _ 0 _. Admit Obligations.\n"
    "Lemma {l} : True. Proof. exact (let _ := {l}_p in I). Qed.",
    "let": "Section S{l}. Let h{l} : True. Admitted.\n"
    "Lemma {l} : True. Proof. exact h{l}. Qed. End S{l}.",
    "load": 'Module L{l}. Load "inc/header". End L{l}.\n'
    "Lemma {l} : True. Proof. exact L{l}.header. Qed.",
    "extraction": 'Require Extraction. Extraction "ml/{l}.ml" Nat.add.\n'
    f"Lemma {{l}} : True. {PROOF}",
    "cd": 'Require Extraction. Cd "ml". Extraction "{l}.ml" nat. Cd "..".\n'
    f"Lemma {{l}} : True. {PROOF}",
    "extra": f'From P Extra Dependency "data.txt" as d{{l}}.\nLemma {{l}} : True. {PROOF}',
    "primitive": "From Coq Require PrimInt63.\n"
    "Lemma {l} : True. Proof. exact (let _ := PrimInt63.add in I). Qed.",
    "broken": "Lemma {l} : True. Proof. exact 0. Qed.",
}
WEIGHTS = {"proved": 3, "use": 5, "broken": 0.3}


@dataclass
class Project:
    """`lemmas` maps each Coq file to the line on which each of its lemmas is stated."""

    files: dict[str, str]
    lemmas: dict[str, dict[str, int]] = field(default_factory=dict)
    features: set[str] = field(default_factory=set)

    def write(self, folder, appendix=lambda lemmas: ""):
        for name in ("th", "real"):
            (folder / name).mkdir(parents=True, exist_ok=True)
        if not (folder / "th/link").exists():
            (folder / "th/link").symlink_to("../real")
        for path, text in self.files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text + appendix(self.lemmas.get(path, {})), "utf-8")

    def admit_something(self, chance):
        provable = [path for path, text in self.files.items() if PROOF in text]
        path = chance.choice(provable)
        self.files[path] = self.files[path].replace(PROOF, "Admitted.")


def generate(chance: random.Random) -> Project:
    layout, sub = chance.choice(list(LAYOUTS.items()))
    others = {
        "inc/header.v": f"Lemma header : True. {PROOF}\n",
        "ml/main.ml": "",
        "th/data.txt": "",
    }
    project = Project({**others, "th/sub/notes.txt": ""})
    earlier: list[tuple[str, str]] = []
    for number in range(chance.randint(3, 5)):
        folder = chance.choice(FOLDERS)
        module = f"{sub if folder == 'th/sub' else 'P' + folder[2:].replace('/', '.')}.F{number}"
        path = f"{folder}/F{number}.v"
        _add_file(project, path, earlier, chance)
        earlier += [(module, f"F{number}.{lemma}") for lemma in project.lemmas[path]]
    if chance.random() < 0.5:
        layout = f"-Q one Twin -Q two Twin {layout}"
        for folder in ("one", "two"):
            _add_file(project, f"{folder}/Same.v", earlier, chance)
        project.features.add("namesakes")
    listed = chance.sample(list(project.lemmas), len(project.lemmas))
    project.files["_CoqProject"] = "\n".join([layout, chance.choice(OPTIONS), *listed, ""])
    return project


def _add_file(project, path, earlier, chance):
    used = chance.sample(earlier, min(len(earlier), 2))
    text = "".join(f"Require {module}.\n" for module, _ in used)
    usable = [name for _, name in used] or ["I"]
    project.lemmas[path] = {}
    weights = [WEIGHTS.get(feature, 1) for feature in FEATURES]
    for number, feature in enumerate(chance.choices(list(FEATURES), weights, k=4)):
        lemma = f"l{number}"
        text += FEATURES[feature].format(l=lemma, old=chance.choice(usable)) + "\n"
        project.lemmas[path][lemma] = text.count("\n")
        project.features.add(feature)
        usable.append(lemma)
    project.files[path] = text
