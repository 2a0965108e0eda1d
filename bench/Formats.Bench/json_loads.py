"""Prints the seconds that the fastest of several json.loads passes over a file's lines took."""

import json
import sys
import time

with open(sys.argv[1], encoding="utf-8") as log:
    lines = [line for line in log if line.strip()]

passes = []
for _ in range(5):
    start = time.process_time()
    for line in lines:
        json.loads(line)
    passes.append(time.process_time() - start)

print(min(passes))
