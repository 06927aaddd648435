"""An editor's side of the Language Server Protocol, for tests and benchmarks."""

import json
import subprocess
import sys
from itertools import count


class RefusedError(Exception):
    pass


class Editor:
    def __init__(self, root):
        command = [sys.executable, "-m", "voorschrift", "lsp"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.numbers = count(1)
        self.texts = {}
        self.request("initialize", processId=None, rootUri=root.as_uri(), capabilities={})
        self.notify("initialized")

    def send(self, **message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self, wanted):
        while True:
            headers = dict(line.decode().split(": ") for line in iter(self.process.stdout.readline, b"\r\n"))
            if wanted(message := json.loads(self.process.stdout.read(int(headers["Content-Length"])))):
                return message

    def notify(self, method, **params):
        self.send(method=method, params=params)

    def request(self, method, **params):
        number = next(self.numbers)
        self.send(id=number, method=method, **({"params": params} if params else {}))
        answer = self.receive(lambda message: message.get("id") == number)
        if "error" in answer:
            raise RefusedError(answer["error"]["message"])
        return answer["result"]

    def type(self, path, text):
        """Put this text in the file's buffer, and give the diagnostics that come back."""
        document = {"uri": path.as_uri(), "version": next(self.numbers)}
        if path in self.texts:
            self.notify("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])
        else:
            self.notify("textDocument/didOpen", textDocument=document | {"languageId": "vrs", "text": text})
        self.texts[path] = text
        answer = self.receive(lambda message: message.get("params", {}).get("version") == document["version"])
        return answer["params"]["diagnostics"]

    def close_file(self, path):
        self.notify("textDocument/didClose", textDocument={"uri": path.as_uri()})
        del self.texts[path]

    def diagnostics(self, path, *, present):
        """Wait until the file has some, or has none."""

        def wanted(message):
            told = message.get("params", {})
            return told.get("uri") == path.as_uri() and bool(told["diagnostics"]) == present

        return self.receive(wanted)["params"]["diagnostics"]

    def ask(self, feature, path, at, **params):
        """`at` is a piece of the text, with `|` for the cursor."""
        before = self.texts[path][: self.texts[path].index(at.replace("|", "")) + at.index("|")]
        position = {
            "line": before.count("\n"),
            "character": len(before.rpartition("\n")[2].encode("utf-16-le")) // 2,
        }
        return self.request(
            f"textDocument/{feature}", textDocument={"uri": path.as_uri()}, position=position, **params
        )

    def close(self):
        self.request("shutdown")
        self.notify("exit")
        self.process.communicate(timeout=30)
        return self.process.returncode
