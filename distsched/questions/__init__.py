"""Questions about the plan in force: when an order could be delivered, and what would help."""

from distsched.questions.advising import advise
from distsched.questions.advising.answer import Advice, Remedy
from distsched.questions.promising import promise
from distsched.questions.promising.answer import Promise, Promises

__all__ = ["Advice", "Promise", "Promises", "Remedy", "advise", "promise"]
