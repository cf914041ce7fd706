"""alerts.py RULES PATH...: checks files against a rule set, and goes on after bad records."""
import sys
from pathlib import Path

import barq

rules = barq.compile_rules(Path(sys.argv[1]).read_text())
for match in rules.scan(sys.argv[2:], on_error=lambda error: print(error, file=sys.stderr)):
    print(f"line {match.line}: {match.rule} {match.bindings}")
