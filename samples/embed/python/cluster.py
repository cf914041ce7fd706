"""cluster.py PATH [SCHEDULER]: counts the errors of each user, on a Dask cluster or else on local threads."""
import sys

import barq
import barq.dask
from distributed import Client

scheduler = Client(sys.argv[2]) if len(sys.argv) > 2 else "threads"
errors = barq.compile('{level: "error", user: {name: $name}}', partial=True)
counts = barq.dask.emit(errors, "[$name, count()]", sys.argv[1], blocksize="64MB")
print(sorted(counts.compute(scheduler=scheduler)))
