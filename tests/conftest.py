import os

# Tests run side by side, and LAPACK's threads would fight each other for the cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
