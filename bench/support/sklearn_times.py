"""Prints the ms that scikit-learn takes on a file of float64 scores followed by uint8 labels."""
import json
import sys
import timeit

import numpy as np
from sklearn.calibration import _sigmoid_calibration
from sklearn.isotonic import IsotonicRegression
from sklearn.metrics import roc_auc_score

data = open(sys.argv[1], "rb").read()
rows = len(data) // 9
scores = np.frombuffer(data, np.float64, rows)
labels = np.frombuffer(data, np.uint8, rows, rows * 8).astype(int)
tasks = {
    "isotonic": lambda: IsotonicRegression(out_of_bounds="clip").fit(scores, labels),
    "platt": lambda: _sigmoid_calibration(scores, labels),
    "auc": lambda: roc_auc_score(labels, scores),
}
times = {name: timeit.repeat(task, number=1, repeat=5) for name, task in tasks.items()}
print(json.dumps({name: 1000 * np.median(runs) for name, runs in times.items()}))
