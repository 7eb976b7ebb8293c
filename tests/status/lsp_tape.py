"""Stands in for coq-lsp: `lsp_tape.py TAPE` replays, and `lsp_tape.py TAPE SERVER` records.

A request is looked up together with all that came before it, so a client that says anything else
gets no recorded answer.
"""

import hashlib
import json
import re
import subprocess
import sys
from pathlib import Path


def receive(stream):
    header = stream.readline()
    if not header:
        sys.exit()
    while stream.readline().strip():
        pass
    return json.loads(stream.read(int(header.split(b":")[1])))


def send(stream, message):
    body = json.dumps(message, ensure_ascii=False).encode()
    stream.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    stream.flush()


def conversation():
    """Each message of the client, with a name for the conversation up to it."""
    history = hashlib.sha256()
    while True:
        message = receive(sys.stdin.buffer)
        history.update(re.sub(r'file://[^"]*/tachis-lsp-\w+', "", json.dumps(message)).encode())
        yield history.hexdigest()[:12], message


def replay(tape):
    recorded = {entry["key"]: entry for entry in map(json.loads, tape.read_text().splitlines())}
    for key, message in conversation():
        if "id" in message:
            for answer in recorded[key]["answers"]:
                send(sys.stdout.buffer, answer)


def record(tape, program):
    command = ["setpriv", "--pdeathsig", "KILL", program]
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    for key, message in conversation():
        send(server.stdin, message)
        if "id" not in message:
            continue
        answers = [receive(server.stdout)]
        while "id" not in answers[-1]:
            answers.append(receive(server.stdout))
        # The server logs where things are on this machine.
        answers = [a for a in answers if "id" in a or "/" not in json.dumps(a["params"])]
        asked = message["params"].get("tac", message["method"])
        with tape.open("a") as file:
            print(json.dumps({"key": key, "asked": asked, "answers": answers}), file=file)
        for answer in answers:
            send(sys.stdout.buffer, answer)


if len(sys.argv) > 2:
    record(Path(sys.argv[1]), sys.argv[2])
else:
    replay(Path(sys.argv[1]))
