"""Writes synthetic tables for bench/tables.ts into the folder given."""

import os
import sys

import numpy as np
import pandas as pd

os.chdir(sys.argv[1])
random = np.random.default_rng(1)
score = random.random(1_000_000)
frame = pd.DataFrame(
    {
        "score": score,
        "label": (random.random(score.size) < score).astype(int),
        "site": random.choice(["web", "ios", "android"], score.size),
    }
)
frame.to_csv("1000000.csv", index=False)
frame.to_parquet("1000000.parquet")
frame[:100_000].to_parquet("100000.parquet")
frame[:100_000].to_excel("100000.xlsx", index=False)
frame[:280_000].to_excel("280000.xlsx", index=False)
