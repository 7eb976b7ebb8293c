import pytest

GOOD = "from tachis_py import spec\n\n@spec(cost=1)\ndef f():\n    eval('1')\n"


@pytest.mark.parametrize("command", ["check", "infer", "gen"])
@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("broken.py", "tachis: broken.py:2: "),
        ("absent.py", "tachis: absent.py: no such file or folder"),
        ("empty.py", "tachis: nothing to check"),
        ("good.py::g", "tachis: good.py has no function called g"),
    ],
)
def test_bad_input_gives_one_line_and_code_2(tachis, command, path, message):
    tachis.write({"broken.py": "x = 1\ndef (:\n", "empty.py": "", "good.py": GOOD})
    done = tachis(command, path)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(message)
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize("arguments", [["check", "good.py"], ["status", "."], ["doctor"]])
def test_a_missing_coq_gives_code_3_and_says_what_to_install(tachis, arguments):
    tachis.write({"good.py": GOOD})
    done = tachis(*arguments, PATH=str(tachis.folder))
    assert (done.returncode, done.stdout) == (3, "")
    assert done.stderr.startswith("tachis: Coq is not installed")
    assert "apt-get install coq" in done.stderr


def test_doctor_names_the_toolchain(tachis, toolchain):
    done = tachis("doctor")
    assert done.returncode == 0
    assert done.stdout.split()[:2] == [toolchain.name, toolchain.version]


def test_a_folder_is_walked_past_a_broken_file_and_around_what_is_not_source(tachis):
    skipped = ["env/lib/x.py", "build/x.py", ".hidden/x.py", "ignored/x.py"]
    tachis.write(dict.fromkeys(["a/x.py", "b/x.py", *skipped], GOOD))
    tachis.write({"env/pyvenv.cfg": "", "a/broken.py": "def (:", ".gitignore": "ignored/"})
    tachis.write({".git/HEAD": "ref: refs/heads/main", ".git/objects/_": "", ".git/refs/_": ""})
    outcome = tachis.report("check", ".")
    assert [(i["file"], i["status"]) for i in outcome.json["items"]] == [
        ("a/x.py", "unsupported"),
        ("b/x.py", "unsupported"),
    ]
    assert (outcome.code, [error["file"] for error in outcome.json["errors"]]) == (
        2,
        ["a/broken.py"],
    )
