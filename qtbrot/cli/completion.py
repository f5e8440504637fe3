"""The scripts that complete commands, flags and files in a shell."""

from typing import Literal

from cyclopts import App

Shell = Literal["bash", "zsh", "fish", "powershell"]

_MENDS: dict[Shell, dict[str, str]] = {
    # Cyclopts offers only commands as the first word, but that may be a file for the window.
    "bash": {"complete -": "complete -o default -"},
    "zsh": {
        "'command' commands\n": "'command' commands\n      _files\n",
        # zsh loads the function that has the file's name, and the custom is _qtbrot.
        "_cyclopts_qtbrot": "_qtbrot",
    },
}


def completion_script(app: App, shell: Shell) -> str:
    script = app.generate_completion(shell=shell)
    for generated, mended in _MENDS.get(shell, {}).items():
        script = script.replace(generated, mended)
    return f"{script}\n"
