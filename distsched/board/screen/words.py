"""The command line's messages, for somebody who has only the board."""

import re

REWORDINGS = {
    r"The plan, row \d+: ": "",
    r"--now is": "The time now is",
    r"--now": "the time now",
    r"Give a later time, or an older plan\.": "Give a later time, or undo.",
    r"give --actuals": "book the real times",
    r"--actuals can give its end": "Book it to give its end",
    r"a row in --actuals": "a booking",
    r'give the status "done"': "book it again with the pieces left blank",
    r"with --mt(bf|tr) or in": "in",
    r"Replan without --mend-only, or add shifts\.": "Add shifts to the input.",
}


def in_plain_words(message: str) -> str:
    for pattern, words in REWORDINGS.items():
        message = re.sub(pattern, words, message)
    return message
